"""The URL of a store as the user gave it, made fit for its driver."""

import os
import re
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import quote, unquote

from solvers.core.errors import InputError, require
from sweep.common.passwords import MASK, masked, password_span, query_secrets, without_passwords

_SQLITE = "sqlite:///"
_HOST = re.compile(r"[\w+]+://(?:[^/]*@)?(?:\[[^/?]+\]|[\w.,%~\\-]*)(?::\d*)?(?:[/?#]|\Z)")
_ESCAPES = "In a user name or password, write @ as %40, / as %2F and ? as %3F"


def checked_url(key: str, url: str) -> str:
    """Check a URL, and return it in a form that every library reads alike.

    No library can then take a password for a host, and quote it. `key` names the URL in errors.
    """
    if url.startswith("sqlite"):
        return url
    url = re.sub(r"^postgres(?=[+:])", "postgresql", url)  # libpq takes either name
    if span := password_span(url):
        start, end = span
        is_clear = not re.search(r"@.*[/?]", url[start:end], re.DOTALL) and not any(
            first <= end < last and "/" in url[start:first] for first, last in query_secrets(url)
        )
        require(is_clear, f"{key}: it is unclear which @ ends the password. {_ESCAPES}")
        url = url[:start] + quote(url[start:end], "%*", errors="surrogateescape") + url[end:]
    require(_HOST.match(url), f"{key} must give one host, and a number as its port. {_ESCAPES}")
    return url


def with_password(key: str, url: str) -> str:
    """Restore the password of a URL that was masked in a config.yaml.

    It comes from the environment, or is left for the driver to find in its usual places.
    """
    span = password_span(url)
    in_user = span is not None and url[slice(*span)] == MASK
    if not in_user and all(url[slice(*each)] != MASK for each in query_secrets(url)):
        return url
    usual = os.environ.get("MLFLOW_TRACKING_URI", "")
    if usual != url and masked(usual) == url:
        return checked_url(key, usual)
    bare = re.sub(r"(?<=[?&])[\w%]+=\*\*\*(&|\Z)", "", url).rstrip("?&")
    variable, others, files = _usual_places(url)
    if span and in_user and (password := os.environ.get(variable)):
        return bare.replace(f":{MASK}@", f":{quote(password, '', errors='surrogateescape')}@", 1)
    if any(map(os.environ.get, [variable, *others])) or any(map(_exists, files)):
        return without_user(bare) if is_http(url) else bare.replace(f":{MASK}@", "@", 1)
    places = f", set {variable}, or put it in {files[0]}" if files else ""
    raise InputError(f"the password in {key} is masked. Give {key}=URL again with it{places}")


def without_user(url: str) -> str:
    """Return the URL without its user and password."""
    return re.sub(r"(?<=://)[^/]*@", "", url, count=1)


def with_driver(url: str) -> str:
    """Make a PostgreSQL URL name a driver that is installed, or raise InputError.

    SQLAlchemy takes psycopg for `postgresql://`, even where only psycopg2 is installed.
    """
    scheme, _, rest = url.partition("://")
    if scheme not in ("postgresql", "postgresql+psycopg") or find_spec("psycopg"):
        return url
    require(
        scheme == "postgresql" and find_spec("psycopg2"),
        "PostgreSQL needs a driver: pip install 'tardy-sweep[postgres]'",
    )
    return f"postgresql+psycopg2://{rest}"


def is_http(url: str) -> bool:
    """Return whether the URL is that of an MLflow server, and not of a database."""
    return url.startswith("http")


def sqlite_file(url: str) -> Path | None:
    """Return the file of an SQLite URL, or None for any other URL."""
    if not url.startswith(_SQLITE):
        return None
    return _path(url.removesuffix(sqlite_options(url)))


def sqlite_options(url: str) -> str:
    """Return the end of a URL such as sqlite:///team.db?timeout=60, from its question mark on."""
    _, mark, options = url.partition("?")
    # Earlier releases took that for part of the name, and their file still counts.
    return "" if _path(url).exists() else mark + options


def _path(url: str) -> Path:
    return Path(unquote(url.removeprefix(_SQLITE))).expanduser().absolute()


def sqlite_url(file: Path) -> str:
    """Return the URL of an SQLite file, with its special characters escaped."""
    return _SQLITE + str(file).replace("%", "%25").replace("?", "%3F")


def root_cause(error: BaseException) -> str:
    """Return a short reason why a store failed, from the innermost exception.

    Each library that the error crossed has wrapped it in a paragraph.
    """
    while not isinstance(error, InputError) and (inner := error.__cause__ or error.__context__):
        error = inner
    text = without_passwords(str(getattr(error, "strerror", None) or error))
    # psycopg goes on to list each address that it tried.
    return " ".join(text.partition("Multiple connection attempts")[0].split())[:300]


def _usual_places(url: str) -> tuple[str, list[str], list[str]]:
    """Return the password's variable, and the other variables and files that drivers read."""
    if is_http(url):
        others = ["MLFLOW_TRACKING_TOKEN", "NETRC"]
        return "MLFLOW_TRACKING_PASSWORD", others, ["~/.mlflow/credentials", "~/.netrc"]
    if url.startswith("postgresql"):
        files = ["~/.pgpass", "~/AppData/Roaming/postgresql/pgpass.conf"]
        return "PGPASSWORD", ["PGPASSFILE", "PGSERVICE"], files
    return "", [], []


def _exists(file: str) -> bool:
    return Path(file).expanduser().exists()
