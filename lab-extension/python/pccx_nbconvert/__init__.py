"""`jupyter nbconvert --to pccx`. It hands the notebook to `pccx export`, so both give one page."""

import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from nbconvert.exporters import Exporter
from nbconvert.utils.exceptions import ConversionException
from traitlets import default


def pccx_command() -> list[str]:
    """`pccx install` records how to start it, since a Jupyter server's PATH may not have it."""
    recorded = Path(__file__).with_name("command.json")
    command: list[str] = json.loads(recorded.read_text(encoding="utf-8"))
    return command


class PccxExporter(Exporter):
    export_from_notebook = "pccx page (MyST)"
    output_mimetype = "text/markdown"

    @default("file_extension")
    def markdown_extension(self) -> str:
        return ".md"

    def from_notebook_node(
        self, nb: Any, resources: Any = None, **options: Any
    ) -> tuple[Any, dict[str, Any]]:
        notebook, resources = super().from_notebook_node(nb, resources, **options)
        name = Path(resources.get("unique_key") or resources["metadata"]["name"]).name
        folder = Path(resources["metadata"].get("path") or ".").resolve()
        with tempfile.TemporaryDirectory() as scratch:
            Path(scratch, f"{name}.ipynb").write_text(json.dumps(notebook), encoding="utf-8")
            arguments = ["export", "-o", ".", "--folder", str(folder), "--json", "--"]
            run = subprocess.run(
                [*pccx_command(), *arguments, f"{name}.ipynb"],
                cwd=scratch,
                capture_output=True,
                encoding="utf-8",
            )
            if run.returncode != 0:
                raise ConversionException(run.stderr.strip())
            result = json.loads(run.stdout)
            resources["outputs"] = {
                asset: Path(scratch, asset).read_bytes() for asset in result["assets"]
            }
            return Path(scratch, result["page"]).read_text(encoding="utf-8"), resources
