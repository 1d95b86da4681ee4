import pytest

from mwis.engine.base.control import Control
from tests.support.command import PATH_CSV, write


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    """Run each test in a folder of its own, which holds path.csv."""
    monkeypatch.chdir(tmp_path)
    write("path.csv", PATH_CSV)


@pytest.fixture
def stop_after(monkeypatch):
    """Return a function that makes the next run stop after so much work, whatever the clock."""

    def limit(work):
        def once(**options):
            monkeypatch.setattr("mwis.solving.Control", Control)
            return Control(**options | {"workers": 1, "work_limit": work})

        monkeypatch.setattr("mwis.solving.Control", once)

    return limit
