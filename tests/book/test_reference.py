import importlib
import inspect
import re

import pytest

from capelin_lib._paths import ROOT

MODULES = re.findall(r"automodule:: (\S+)", (ROOT / "docs" / "reference.md").read_text())


@pytest.mark.parametrize("name", MODULES)
def test_every_public_function_has_an_example(name):
    module = importlib.import_module(name)
    own = [key for key, value in vars(module).items() if getattr(value, "__module__", "") == name]
    public = [getattr(module, key) for key in getattr(module, "__all__", own) if key[0] != "_"]
    assert public
    assert [f.__name__ for f in public if inspect.isfunction(f) and ">>>" not in f.__doc__] == []
