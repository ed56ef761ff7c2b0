"""Masking passwords in all that is shown or stored."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any
from urllib.parse import unquote_plus

from solvers.core.errors import InputError

MASK = "***"
Span = tuple[int, int]

# Drivers take any character in a password. So it runs to the last @, unless the first is followed
# by a whole address, with any other @ among the values of its query.
_PASSWORD = re.compile(
    r"://[^:/]*:(?:([^@]*)@[\w.:,%\[\]-]*/[^@?]*\?\w+=[^&]*(?:&\w+=[^&]*)*\Z|(.*)@)", re.DOTALL
)
# As in http://hub:8000/user/me@lab/proxy, which holds no password.
_PORT_THEN_PATH = re.compile(r"[^:]*https?://(?:[^:/]*|\[[\w:]*\]):\d+/[^@]*(?:@[\w.-]*/[^@]+)?\Z")
_KEY = re.compile(r"([?&]?)([\w%]+)\s*=")
_NEXT_KEY = re.compile(r"&[\w%]+=|\Z")
_PASSWORD_KEY = re.compile(r"(?:password\d?|passwd|pwd)\Z", re.IGNORECASE)
_TOKEN_KEY = re.compile(r"(?:token|secret|api_?key|pass)\Z", re.IGNORECASE)
# As in ODBC's `odbc_connect=`, whose value is a whole connection string.
_HOLDS_PASSWORD = re.compile(r"(?:password|pwd)\s*=|://[^:/]*:.*@", re.IGNORECASE | re.DOTALL)
_VARIABLE = re.compile(r"\$\{oc\.env:\w+(,[\w.]*)?\}")

_QUOTED = re.compile(r"""(?<!\w)(['"])((?:\\.|(?!\1)[^\\])*)\1(?=[\s:;,.)\]}]|\Z)""")
_MISTYPED = re.compile(r"(?<=\w):(?![/\s]|\*\*\*@).+(?=@)|(?<=\w):/(?!/).+(?=@)")
_CUT_SHORT = re.compile(r"(://[^:/\[]*:)(?!\d*(?:[/?,]|\Z)|\*\*\*)[^@]*\Z")


def masked(value: Any) -> Any:
    """Return a URL, an override or a whole config, with *** for each password.

    Mask before quoting or dumping, while it is still known where each string ends.
    """
    if isinstance(value, Mapping):
        return {key: masked(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [masked(each) for each in value]
    if not isinstance(value, str):
        return value
    parts, done = [], 0
    for start, end in sorted(filter(None, [password_span(value), *query_secrets(value)])):
        # The name of a variable is no secret, and lets a config be repeated.
        variable = _VARIABLE.fullmatch(value, start, end)
        if variable and not variable[1]:
            continue
        if start >= done:
            parts += [value[done:start], MASK]
        done = max(done, end)
    return "".join([*parts, value[done:]])


def password_span(url: str) -> Span | None:
    """Find the password of `scheme://user:password@host`, and return its start and end."""
    plain = _VARIABLE.sub(lambda variable: "0" * len(variable[0]), url)
    found = _PASSWORD.search(plain)
    if not found or _PORT_THEN_PATH.match(plain):
        return None
    start, end = found.span(1 if found[1] is not None else 2)
    return (start, end) if start < end else None


def query_secrets(url: str) -> Iterator[Span]:
    """Yield the start and end of each secret value in a URL, such as that of `password=`."""
    for key in _KEY.finditer(url):
        name, start = unquote_plus(key[2]), key.end()
        following = _NEXT_KEY.search(url, start)
        end = following.start() if following else len(url)
        is_secret = _PASSWORD_KEY.search(name) or (
            key[1]
            and (_TOKEN_KEY.search(name) or _HOLDS_PASSWORD.search(unquote_plus(url[start:end])))
        )
        if is_secret and start < end:
            yield start, end


def without_passwords(message: str) -> str:
    """Mask the passwords in prose that may quote a URL, even a mistyped one.

    In doubt it hides too much.
    """

    def in_quotes(found: re.Match[str]) -> str:
        text = masked(found[2])
        text = (
            _CUT_SHORT.sub(rf"\1{MASK}", text) if "://" in text else _MISTYPED.sub(f":{MASK}", text)
        )
        return f"{found[1]}{text}{found[1]}"

    # What follows a URL that is masked already stays as it is.
    pieces = re.split(
        r"((?<=:)\*\*\*@(?![^\s'\"]*@)|(?<==)\*\*\*(?=[\s:&'\".,]|\Z))",
        _QUOTED.sub(in_quotes, message),
    )
    return "".join(masked(piece) for piece in pieces)


@contextmanager
def errors_without_passwords() -> Iterator[None]:
    """Mask the passwords in any InputError that the `with` block raises.

    Messages quote bad input, whichever key it was given for.
    """
    try:
        yield
    except InputError as error:
        if (safe := without_passwords(str(error))) == str(error):
            raise
        raise InputError(safe) from None
