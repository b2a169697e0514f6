"""Run notebooks, and save them with no output but the plain text of their checkpoint cells."""

import os
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

CHECKPOINT = "nbval-check-output"


def tidy(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, record_timing=False, coalesce_streams=True).execute(cwd=path.parent)
    notebook.metadata = {
        "kernelspec": notebook.metadata.kernelspec,
        "language_info": {"name": "python"},
    }
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        # nbval wants a count beside any output; a constant one keeps the diffs quiet.
        cell.execution_count = 1
        if CHECKPOINT not in cell.metadata.get("tags", []):
            cell.execution_count = None
            cell.outputs = []
        for output in cell.outputs:
            if "data" in output:
                output.data = {"text/plain": output.data["text/plain"]}
            if "execution_count" in output:
                output.execution_count = 1
    nbformat.write(notebook, path)


if __name__ == "__main__":
    os.environ["CAPELIN_OFFLINE"] = "1"
    for name in sys.argv[1:]:
        tidy(Path(name))
