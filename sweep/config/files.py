"""Where conf/ is installed, and which choices it offers."""

from importlib.resources import files
from pathlib import Path

CONF = Path(str(files("tardy_conf")))
# Folders of a method's defaults in one shop and on one problem, as in dynamic-parallel.yaml.
# others-SHOP.yaml and others-PROBLEM.yaml serve the methods that have no file in method/.
BY_SHOP, BY_PROBLEM = "method_shop", "method_problem"


def options_in(group: str) -> list[str]:
    """List the built-in files of a config group, such as "method"."""
    return sorted(path.stem for path in (CONF / group).glob("[!_]*.yaml"))


def has_own_file(method: str) -> bool:
    """Return whether the method has a file in conf/method/."""
    return (CONF / "method" / f"{method}.yaml").exists()


def has_settings(method: str, shop: str) -> bool:
    """Return whether a built-in method has defaults of its own in this shop."""
    return has_own_file(method) or (CONF / BY_SHOP / f"{method}-{shop}.yaml").exists()
