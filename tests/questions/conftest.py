import pytest

from mwis.engine.base.meter import Meter
from mwis.engine.postoptimal import removals


@pytest.fixture(params=["regions", "probes", "stopped probes"])
def _each_removal(request, monkeypatch):
    """Run a test with each way to settle what the bounds leave open."""
    monkeypatch.setattr(removals, "_measure", lambda *_: 0 if request.param == "regions" else 10**9)
    if request.param == "stopped probes":
        monkeypatch.setattr(removals, "_PATIENCE", 3e-12)
        monkeypatch.setattr(removals, "_MOST_PROBED", 300)
        monkeypatch.setattr(removals.Allowance, "meter", lambda self: Meter(self.check, 1))
