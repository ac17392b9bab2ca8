"""Runs the notebook in argv[1] and writes it to argv[2], also when a cell fails."""

import json
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

source, target = map(Path, sys.argv[1:3])
notebook = nbformat.reads(source.read_text(encoding="utf-8"), as_version=4)


def announce(cell: object, cell_index: int) -> None:
    print(f"cell {cell_index}", flush=True)


kernel = notebook.metadata.get("kernelspec", {}).get("name", "pccx")
try:
    NotebookClient(notebook, kernel_name=kernel, timeout=None, on_cell_start=announce).execute()
except CellExecutionError:
    # The error is in the cell's outputs, where the caller reports it from.
    pass
target.write_text(json.dumps(notebook), encoding="utf-8")
