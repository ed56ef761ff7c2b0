from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
# What each must end up showing.
CLAIMS = {
    "bin-packing": "assert tested.total_gap.iloc[0] < 0.8 * tested.total_gap.iloc[1]",
    "sweep-and-plot": "assert (gaps.gls < gaps.gpc).all() and gaps.shape == (3, 4)",
    "your-own-heuristic": "assert tuned.summary.mado[1] < tuned.summary.mado[0]",
    "evolve-and-read": "assert found.summary[found.summary.split == 'test'].mado.diff().min() > 0",
}


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_runs_and_shows_its_progress(path):
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(CLAIMS[path.stem]))
    NotebookClient(notebook, timeout=600, startup_timeout=300).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    bars = [html for each in outputs if "<progress" in (html := str(each.get("data")))]
    assert bars and all("done" in bar for bar in bars)
    assert not [each for each in outputs if "warning" in each.get("text", "").lower()]
