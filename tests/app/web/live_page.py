"""A lesson on the live page of `demo SB dekker --web`, whose address is the argument."""
import sys

from chromium import Chromium

FITS = """[...document.querySelectorAll('header > *, #code table, #results > *')].every((part) => {
  const { top, left, bottom, right } = part.getBoundingClientRect();
  return top >= 0 && left >= 0 && bottom <= innerHeight && right <= innerWidth; })"""


def fence_switch(page):
    page.wait_for_text("#processors", "can fail")
    assert "both threads read 0" in page.text("#forbidden")
    assert "published machines" in page.text("#processors")
    page.click("#add-fence-0-1")
    page.wait_for_text("#code", "dmb ish")
    page.value("document.getElementById('add-fence-1-1').focus()")
    page.press("Enter")
    page.wait_for_text("#verdict", "guaranteed")
    page.wait_for(lambda: page.text("#count") == "0", "the count did not stop")
    assert page.text("#processors").count("cannot fail") == 3
    page.press("Enter")
    page.wait_for_text("#processors", "can fail")
    page.click("#next-order-0-0")
    page.wait_for_text("#code", "stlr")


def hiding(page):
    page.press("h")
    assert page.text("#results") == "" and "predict" in page.text("#curtain")
    page.press("h")


def why(page):
    page.wait_for_text("#processors", "can fail")
    page.press("w")
    page.wait_for_text("dialog", "P0's buffer")
    for _ in range(10):
        page.press("ArrowRight")
    assert "store buffer" in page.text("#conclusion")
    page.press("Escape")


def scheduler(page):
    def take(*wanted):
        for words in wanted:
            steps = page.value("document.querySelectorAll('.step').length")
            page.value("[...document.querySelectorAll('.options button')]"
                       f".find((button) => button.innerText.includes({words!r})).click()")
            page.wait_for(lambda: page.value("document.querySelectorAll('.step').length") > steps, words)

    page.press("s")
    page.wait_for_text(".options", "store(x")
    take("store(x", "store(y", "fence", "load(y", "load(x")
    assert "no order of steps" in page.text("#conclusion")
    page.click("#model-1")
    page.wait_for_text("dialog", "P1's buffer")
    take("store(y", "load(x", "store(x", "drain x=1", "fence", "load(y", "drain y=1")
    assert "You did it" in page.text("#conclusion")
    page.press("Escape")


def screens(page):
    page.value("const menu = document.getElementById('test'); menu.value = 'dekker';"
               "menu.dispatchEvent(new Event('change'))")
    page.wait_for_text("#forbidden", "critical section")
    page.wait_for_text("#processors", "can fail")
    for size in ((1920, 1080), (1280, 720)):
        page.resize(*size)
        page.wait_for(lambda: page.value(FITS), f"it does not fit {size}")
    light = page.value("getComputedStyle(document.documentElement).backgroundColor")
    page.use_dark_mode()
    assert page.value("getComputedStyle(document.documentElement).backgroundColor") != light


with Chromium() as browser:
    browser.resize(1280, 720)
    browser.call("Page.navigate", url=sys.argv[1])
    for part in (fence_switch, hiding, why, scheduler, screens):
        part(browser)
    assert not browser.errors, browser.errors
