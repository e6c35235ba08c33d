"""The board of `serve`, whose address is the argument, with one device on it."""
import sys

from chromium import Chromium

CELL_COLOUR = "getComputedStyle(document.querySelector('button.cell')).color"
FITS = "document.documentElement.scrollHeight <= innerHeight && document.documentElement.scrollWidth <= innerWidth"

with Chromium() as page:
    page.resize(1280, 720)
    page.call("Page.navigate", url=sys.argv[1])
    page.wait_for_text("#join", "1 device has reported")
    assert page.value(CELL_COLOUR) == "rgba(0, 0, 0, 0)" and "never on" not in page.text("main")
    page.press("r")
    assert page.value(CELL_COLOUR) != "rgba(0, 0, 0, 0)"
    assert page.value(FITS)
    page.use_dark_mode()
    assert page.value("getComputedStyle(document.documentElement).backgroundColor") != "rgb(255, 255, 255)"
