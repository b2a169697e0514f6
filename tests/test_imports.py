import subprocess
import sys


def test_methods_load_no_plotting_or_notebook_code():
    methods = "cpue, cutoff, datasets, gulland, ogives"
    code = f"import sys; from capelin_lib import {methods}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "capelin_lib.gulland" in loaded
    assert not {"matplotlib", "sphinx", "ipywidgets", "IPython"} & set(loaded)
