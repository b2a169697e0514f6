"""Downloads, against a server of our own on loopback."""

import hashlib
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from capelin_lib import datasets
from capelin_lib.cli import main
from capelin_lib.datasets import _fetch
from capelin_lib.errors import DataUnavailableError, InputError

NAME, GOOD = "YERockfish.csv", b"length,age,maturity\n" + b"30,5,Immature\n" * 500


class Handler(BaseHTTPRequestHandler):
    def do_HEAD(self):
        self.server.requests += 1
        if self.server.mode == "hangs":
            self.server.release.wait(10)
            return
        self.send_response(404 if self.server.mode == "missing" else 200)
        self.send_header("Content-Length", str(len(GOOD)))
        self.end_headers()

    def do_GET(self):
        self.do_HEAD()
        mode = self.server.mode
        self.wfile.write({"good": GOOD, "altered": GOOD.upper()}.get(mode, GOOD[:99]))
        if mode == "stalls":
            self.server.release.wait(10)

    def log_message(self, *_):
        pass


@pytest.fixture
def cache(tmp_path):
    return tmp_path / "cache"


@pytest.fixture
def server(monkeypatch, cache):
    served = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    served.mode, served.requests, served.release = "good", 0, threading.Event()
    threading.Thread(target=served.serve_forever, args=[0.01], daemon=True).start()
    monkeypatch.setattr(_fetch, "BASE_URL", f"http://127.0.0.1:{served.server_port}")
    monkeypatch.setattr(_fetch, "_found_unreachable", {})
    for name, source in _fetch.REGISTRY.items():
        digest = hashlib.sha256(GOOD).hexdigest()
        monkeypatch.setitem(_fetch.REGISTRY, name, replace(source, sha256=digest))
    monkeypatch.setenv("CAPELIN_CACHE_DIR", str(cache))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("CAPELIN_OFFLINE")
    monkeypatch.delenv("CAPELIN_DATA_DIR", raising=False)
    yield served
    served.release.set()
    served.shutdown()
    served.server_close()


def test_a_good_file_is_fetched_once_with_a_progress_bar(server, capsys):
    assert len(datasets.rockfish()) == 500
    assert "100%" in capsys.readouterr().err
    before = server.requests
    assert not datasets.is_simulated(datasets.rockfish(allow_simulated=True))
    assert server.requests == before


@pytest.mark.parametrize(
    ("mode", "message"),
    [
        ("altered", "wrong checksum.*another network"),
        ("cut", "was cut. Run `capelin data` again"),
        ("stalls", "stalled"),
        ("missing", "answered 404. Try later"),
        ("hangs", "does not answer. Connect"),
    ],
)
def test_a_failed_download_leaves_nothing_and_says_what_to_do(
    server, cache, monkeypatch, mode, message
):
    server.mode = mode
    monkeypatch.setattr(_fetch, "ANSWER_SECONDS" if mode == "hangs" else "STALL_SECONDS", 1)
    with pytest.raises(DataUnavailableError, match=f"{message}.*CAPELIN_DATA_DIR"):
        datasets.rockfish()
    assert list(cache.rglob("*")) == []


def test_no_network_is_learned_once(server, monkeypatch):
    server.mode = "hangs"
    monkeypatch.setattr(_fetch, "ANSWER_SECONDS", 1)
    assert main(["data"]) == 1
    assert server.requests == 1


def test_a_cache_that_cannot_be_written(server, cache, monkeypatch):
    cache.write_text("a file, so that not even root can make a folder in it")
    monkeypatch.setenv("CAPELIN_CACHE_DIR", str(cache / "inner"))
    with pytest.raises(DataUnavailableError, match=r"cannot be written.*CAPELIN_CACHE_DIR"):
        datasets.rockfish()


def test_a_damaged_cached_file_is_replaced(server, cache):
    cache.mkdir()
    (cache / NAME).write_text("damaged")
    assert _fetch.locate(NAME).read_bytes() == GOOD


def test_the_data_folder_comes_first_and_is_never_changed(server, tmp_path, monkeypatch):
    monkeypatch.setenv("CAPELIN_DATA_DIR", str(tmp_path))
    (tmp_path / NAME).write_bytes(GOOD)
    assert _fetch.locate(NAME) == tmp_path / NAME
    (tmp_path / NAME).write_text("edited")
    with pytest.raises(InputError, match="checksum differs"):
        datasets.rockfish(allow_simulated=True)
    assert ((tmp_path / NAME).read_text(), server.requests) == ("edited", 0)


def test_offline_asks_nobody_and_stands_in_only_when_allowed(server, monkeypatch, capsys):
    monkeypatch.setenv("CAPELIN_OFFLINE", "1")
    with pytest.raises(DataUnavailableError, match="Unset CAPELIN_OFFLINE"):
        datasets.rockfish()
    assert datasets.is_simulated(datasets.rockfish(allow_simulated=True))
    assert main(["build", "--require-data"]) == 1
    assert "are missing" in capsys.readouterr().err
    assert server.requests == 0


def test_the_data_command_fetches_and_lists_all(server, capsys):
    assert main(["data"]) == 0
    assert capsys.readouterr().out.count("present") == len(_fetch.REGISTRY)
