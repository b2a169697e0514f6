import json

import pytest

from capelin_lib._paths import BOOK
from capelin_site.cli import main

CHAPTER = "03-gulland.ipynb"


def test_lab_copies_what_is_missing_and_keeps_edits(tmp_path, capsys):
    (tmp_path / CHAPTER).write_text("my work")
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    assert (tmp_path / CHAPTER).read_text() == "my work"
    copy, own = (json.loads((place / "04-cpue.ipynb").read_bytes()) for place in (tmp_path, BOOK))
    for copied, cell in zip(copy["cells"], own["cells"], strict=True):
        assert cell["cell_type"] != "code" or copied["source"] == cell["source"]
    assert not list(tmp_path.glob("*.csv"))
    assert (tmp_path / "examples/template-fish.csv").exists()
    assert f"Kept your own {CHAPTER}" in capsys.readouterr().out


@pytest.mark.parametrize("command", [["lab"], ["build", "--out"]])
def test_a_file_for_a_folder_is_a_plain_error(tmp_path, capsys, command):
    (tmp_path / "file").write_text("mine")
    assert main([*command, str(tmp_path / "file")]) == 1
    assert "is a file" in capsys.readouterr().err


def test_an_options_value_is_not_taken_for_the_folder(capsys):
    with pytest.raises(SystemExit):
        main(["lab", "--port", "8889"])
    assert "put DIR before" in capsys.readouterr().err
