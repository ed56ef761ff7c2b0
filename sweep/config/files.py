"""Where conf/ is installed, and which choices it offers."""

from importlib.resources import files
from pathlib import Path

CONF = Path(str(files("tardy_conf")))
# Folders of a method's defaults in one shop and on one problem, as in dynamic-parallel.yaml.
# others-SHOP.yaml serves the methods that have no file of their own.
BY_SHOP, BY_PROBLEM = "method_shop", "method_problem"


def options_in(group: str) -> list[str]:
    return sorted(path.stem for path in (CONF / group).glob("[!_]*.yaml"))


def has_settings(method: str, shop: str) -> bool:
    files = f"method/{method}.yaml", f"{BY_SHOP}/{method}-{shop}.yaml"
    texts = [(CONF / file).read_text(encoding="utf-8") for file in files if (CONF / file).exists()]
    return any("# Only sweeps need this file" not in text for text in texts)
