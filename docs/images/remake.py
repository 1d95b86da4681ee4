"""Remake the pictures. From the repository's root, with Chromium: python -m docs.images.remake"""

from io import BytesIO
from pathlib import Path

from PIL import Image

import mwis
from tests.report.support import chromium

_WIDTH = 1200
_MARGIN = 12


def photograph(browser, name, graph, title, *, top, bottom):
    """Save the report with its closest call chosen, from one element's top to another's bottom."""
    page = browser.new_page(viewport={"width": _WIDTH, "height": 1400}, device_scale_factor=1.4)
    page.set_content(mwis.analyze(graph).to_html(title=title))
    page.click("#closest button")
    page.mouse.move(0, 0)
    page.add_style_tag(content="#guide { display: none; }")
    first, last = (page.locator(selector).bounding_box() for selector in (top, bottom))
    start, end = first["y"] - _MARGIN, last["y"] + last["height"] + _MARGIN
    shot = page.screenshot(clip={"x": 0, "y": start, "width": _WIDTH, "height": end - start})
    picture = Image.open(BytesIO(shot)).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    picture.save(Path(__file__).with_name(name), optimize=True)


with chromium() as running:
    sites = mwis.read("examples/turbines.csv", apart="1km", weight="yield")
    photograph(running, "turbines.png", sites, "Turbines", top="#answer", bottom="#graph-card")
    boards = mwis.read("examples/billboards.csv")
    photograph(running, "report.png", boards, "Billboard sites", top="h1", bottom="#ranges")
