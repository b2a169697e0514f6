"""Find a third-party file: in ``CAPELIN_DATA_DIR``, then in the cache, then by download."""

import contextlib
import hashlib
import json
import os
import threading
import time
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_cache_path

from capelin_lib._paths import DATA
from capelin_lib.errors import DataUnavailableError, InputError

BASE_URL = "https://raw.githubusercontent.com"
ANSWER_SECONDS = 4.0  # to learn that there is no network
STALL_SECONDS = 20.0  # of silence within a download
_RETRY_SECONDS = 60.0
_found_unreachable: dict[str, float] = {}


@dataclass(frozen=True)
class Source:
    """A row of ``data/registry.json``."""

    repository: str
    commit: str
    path: str
    sha256: str
    licence: str
    credit: str
    contents: str

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def url(self) -> str:
        return f"{BASE_URL}/{self.repository}/{self.commit}/{self.path}"

    def is_at(self, path: Path) -> bool:
        return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == self.sha256


REGISTRY = {
    source.name: source
    for source in (Source(**row) for row in json.loads((DATA / "registry.json").read_bytes()))
}


def cache_folder() -> Path:
    return Path(os.environ.get("CAPELIN_CACHE_DIR") or user_cache_path("capelin")).expanduser()


def locate(name: str) -> Path:
    """The path of a file whose checksum is right."""
    source = REGISTRY[name]
    if folder := os.environ.get("CAPELIN_DATA_DIR"):
        path = Path(folder).expanduser() / name
        if not path.parent.is_dir():
            raise InputError(
                f"CAPELIN_DATA_DIR is {folder}, which is not a folder. Give the full path of the "
                "folder that holds the data, or unset it."
            )
        if source.is_at(path):
            return path
        if path.exists():  # not a case for a stand-in: the reader believes this file is in use
            raise InputError(
                f"{path} is not the published file: its checksum differs. It may have been edited, "
                f"or saved with other line endings. Move it away, or replace it from {source.url}"
            )
    if not source.is_at(cache_folder() / name):
        _download(source)
    return cache_folder() / name


def fetch_all() -> dict[str, Path | DataUnavailableError]:
    """Each file's path, or the reason that it has none."""
    found: dict[str, Path | DataUnavailableError] = {}
    for name in REGISTRY:
        try:
            found[name] = locate(name)
        except DataUnavailableError as error:
            found[name] = error
    return found


def _download(source: Source) -> None:
    def unavailable(cause: str) -> DataUnavailableError:
        return DataUnavailableError(
            f"{source.name} is not on this machine, and {cause} Or save {source.url} in a folder, "
            "and set CAPELIN_DATA_DIR to that folder."
        )

    if os.environ.get("CAPELIN_OFFLINE", "").lower() not in ("", "0", "false", "no"):
        raise unavailable("downloads are off. Unset CAPELIN_OFFLINE, and run `capelin data`.")

    import pooch
    import requests

    if not _server_answers(source.url):
        raise unavailable("the server does not answer. Connect, and run `capelin data`.")
    downloader = pooch.HTTPDownloader(progressbar=True, timeout=STALL_SECONDS)
    pooch.get_logger().setLevel("WARNING")
    try:
        # pooch writes to a temporary file, and moves it into place only if the checksum holds.
        pooch.retrieve(source.url, source.sha256, source.name, cache_folder(), None, downloader)
    except requests.HTTPError as error:
        status = getattr(error.response, "status_code", "an error")
        raise unavailable(
            f"the server answered {status}. Try later; if it lasts, report that the file has moved."
        ) from None
    except requests.RequestException:
        raise unavailable("the download stalled or was cut. Run `capelin data` again.") from None
    except ValueError:
        raise unavailable(
            "the download had the wrong checksum, so it was discarded. A proxy or a login page "
            "may have changed it: run `capelin data` on another network."
        ) from None
    except OSError as error:
        raise unavailable(
            f"the cache {cache_folder()} cannot be written ({error.strerror or error}). "
            "Set CAPELIN_CACHE_DIR to a folder that can."
        ) from None


def _server_answers(url: str) -> bool:
    """Ask in a thread, as no timeout covers a name lookup. A "no" holds for the other files too."""
    import requests

    if time.monotonic() < _found_unreachable.get(BASE_URL, -_RETRY_SECONDS) + _RETRY_SECONDS:
        return False
    answered = []

    def ask() -> None:
        with contextlib.suppress(requests.RequestException):
            answered.append(requests.head(url, timeout=ANSWER_SECONDS))

    thread = threading.Thread(target=ask, daemon=True)
    thread.start()
    thread.join(ANSWER_SECONDS)
    if not answered:
        _found_unreachable[BASE_URL] = time.monotonic()
    return bool(answered)
