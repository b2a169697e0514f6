import hashlib
from urllib.request import urlopen

import pytest

from capelin_lib.errors import InputError
from capelin_site._pages import bundling, runtime
from capelin_site.cli import main
from tools.browser import served

CONTENT = b"pinned"
FILE = runtime.Pinned("full/a.js", hashlib.sha256(CONTENT).hexdigest(), len(CONTENT))


@pytest.fixture(autouse=True)
def bare_machine(monkeypatch, tmp_path):
    monkeypatch.delenv("CAPELIN_RUNTIME_DIR", raising=False)
    monkeypatch.setenv("CAPELIN_CACHE_DIR", str(tmp_path / "cache"))


@pytest.fixture
def distribution(monkeypatch, tmp_path):
    (tmp_path / "host/full").mkdir(parents=True)
    (tmp_path / "host/index.html").write_text("index")
    with served(tmp_path / "host") as address:
        monkeypatch.setattr(runtime, "BASE_URL", address.rstrip("/"))
        monkeypatch.setenv("CAPELIN_OFFLINE", "0")
        yield tmp_path / "host/full/a.js"


def test_a_download_is_checked_and_cached(distribution):
    distribution.write_bytes(b"forged")
    with pytest.raises(runtime.NoRuntimeError, match="checksum"):
        runtime.locate([FILE])
    distribution.write_bytes(CONTENT)
    (first,) = runtime.locate([FILE])
    distribution.unlink()
    assert runtime.locate([FILE]) == [first]
    assert first.read_bytes() == CONTENT


def test_a_folder_is_checked(monkeypatch, tmp_path):
    monkeypatch.setenv("CAPELIN_RUNTIME_DIR", str(tmp_path))
    (tmp_path / "a.js").write_bytes(CONTENT)
    assert runtime.locate([FILE]) == [tmp_path / "a.js"]
    (tmp_path / "a.js").write_bytes(b"forged")
    with pytest.raises(InputError, match="not the pinned file") as error:
        runtime.locate([FILE])
    assert not isinstance(error.value, runtime.NoRuntimeError)  # so it stops the build


def test_without_a_runtime_the_site_holds_none_unless_it_is_required(tmp_path, capsys):
    (tmp_path / "python").mkdir()
    assert bundling.write_python(tmp_path / "python", book=None) is None
    assert not (tmp_path / "python").exists()
    assert main(["build", "--require-runtime", "--out", str(tmp_path / "site")]) == 1
    assert "runtime for Python in the page is missing" in capsys.readouterr().err


def test_serve_names_what_is_wrong(tmp_path, capsys):
    assert main(["serve", str(tmp_path)]) == 1
    assert "holds no built site" in capsys.readouterr().err
    (tmp_path / "index.html").write_text("index")
    with served(tmp_path) as address:
        assert urlopen(address).read() == b"index"
        assert main(["serve", str(tmp_path), "--port", address.split(":")[2].strip("/")]) == 1
    assert "is in use" in capsys.readouterr().err
