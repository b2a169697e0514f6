"""Chapter 3 in Firefox and WebKit, where they are installed. All other tests use Chromium."""

import pytest
from selenium.webdriver import Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from capelin_lib import gulland
from capelin_lib.datasets import printed
from tests.small_book import SOLUTION
from tools import other_browsers

pytestmark = pytest.mark.audit

COD = printed.cod_repeat_share()


def where_installed(name):
    """A mark skips before any fixture runs, so the site is not built for nothing."""
    reason = other_browsers.why_absent(name)
    return pytest.param(name, marks=[pytest.mark.skip(reason=reason)] if reason else [])


@pytest.fixture(scope="module", params=[where_installed(name) for name in other_browsers.PROGRAMS])
def other_browser(request, tmp_path_factory):
    with other_browsers.launched(request.param, tmp_path_factory.mktemp(request.param)) as browser:
        yield browser


def find(within, selector):
    return within.find_element(By.CSS_SELECTOR, selector)


def wait_until(browser, condition):
    WebDriverWait(browser, other_browsers.PATIENCE, 0.1).until(lambda _: condition())


def bring_into_view(element):
    """At once, since a click can miss while the page is scrolling smoothly."""
    scroll = "arguments[0].scrollIntoView({block: 'center', behavior: 'instant'})"
    element.parent.execute_script(scroll, element)


def plotted(explorer, series):
    """The values of a series' points, from the labels that Vega gives the marks it drew."""
    labels = explorer.parent.execute_script(
        """const marks = arguments[0].querySelectorAll('svg [aria-roledescription=circle]');
        return [...marks].map(mark => mark.getAttribute('aria-label'))""",
        explorer,
    )
    values = [label.split("; ")[1] for label in labels if label.endswith(f": {series}")]
    return [float(value.rsplit(": ", 1)[1]) for value in values]


def run(editor, code):
    """Type over an editor's code and run it. Gives the verdict, and all the text that it shows."""
    box = find(editor, "textarea")
    bring_into_view(box)
    # As a paste does: the editor would indent typed lines a second time.
    paste = """arguments[0].focus(); arguments[0].select();
        document.execCommand('insertText', false, arguments[1])"""
    editor.parent.execute_script(paste, box, code)
    start, stop, _ = editor.find_elements(By.CSS_SELECTOR, ".capelin-buttons button")
    start.send_keys(Keys.ENTER)
    wait_until(editor.parent, lambda: not stop.is_enabled())
    verdicts = editor.find_elements(By.CSS_SELECTOR, ".capelin-verdict")
    assert verdicts, editor.text
    return verdicts[0].get_dom_attribute("data-right"), editor.text


def test_a_slider_plots_the_librarys_numbers_from_a_folder(other_browser, site):
    other_browser.get((site / "book" / "03-gulland.html").as_uri())
    explorer = find(other_browser, ".capelin-explorer")
    bring_into_view(explorer)
    wait_until(other_browser, lambda: explorer.get_dom_attribute("data-ready") is not None)
    before = plotted(explorer, "With these ratios")
    assert before == pytest.approx(list(gulland.ogive(COD)), rel=1e-4)

    find(explorer, "input[type=range][name=jj]").send_keys(Keys.END)
    wait_until(other_browser, lambda: plotted(explorer, "With these ratios") != before)
    after = plotted(explorer, "With these ratios")
    assert after == pytest.approx(list(gulland.ogive(COD, jj=2)), rel=1e-4)
    assert find(explorer, "svg").rect["width"] > 250


def test_a_wrong_function_fails_and_the_solution_passes(other_browser, python_site):
    other_browser.get(f"{python_site}book/03-gulland.html")
    editor = find(other_browser, ".capelin-write[data-id=gulland-write-it]")
    wait_until(other_browser, lambda: editor.find_elements(By.CSS_SELECTOR, ".code-input_loaded"))
    right, shown = run(editor, "def gulland_ogive(shares):\n    return np.ones(len(shares))")
    assert right == "false" and "Expected: " in shown, shown

    right, shown = run(editor, SOLUTION)
    assert right == "true", shown
