"""Each page's last run in this build folder, so that new words run no code."""

from pathlib import Path

from sphinx.application import Sphinx

from capelin_lib._book import Page, recording
from capelin_site._recording import kernels


def last_run(app: Sphinx, page: Page) -> recording.Recording:
    """From a new run, unless the page's code and all that it can depend on are as they were."""
    folder, inputs = Path(app.doctreedir).parent / ".runs", vars(app.env)["capelin_fingerprint"]
    kept = folder / f"{page.id}.{inputs[:16]}.json"
    if (last := recording.read(kept)) and last.is_of(page):
        return last
    fresh, _ = kernels.run(page)
    for outdated in folder.glob(f"{page.id}.*json"):
        outdated.unlink()
    fresh.save(kept)
    return fresh
