"""Turns a file's bytes into text."""

import codecs
import re

from solvers.core.errors import InputError, require
from solvers.files.headings.meaning import read_heading

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The commonest first: it wins where the text fits several.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1254", "cp1253", "cp1257", "mac_roman", "cp850"),
    *("cp932", "cp949", "gb18030", "big5"),
)
_SAMPLE = 20_000
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)


def decode(source: str, data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """Return the text with plain line ends, and a warning if its encoding had to be guessed."""
    warnings = []
    try:
        text = data.decode(encoding or _marked_encoding(data))
    except LookupError:
        raise InputError(f"unknown --encoding {encoding!r}; try utf-8 or cp1252") from None
    except UnicodeError:
        require(encoding is None, f"{source}: this is not {encoding} text")
        _refuse_binary(source, data[:_SAMPLE].decode("latin-1"))
        text, guess = _guess(data)
        warnings.append(f"not UTF-8, so read as {guess}; if names look wrong, give --encoding")
    _refuse_binary(source, text[:_SAMPLE])
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    for invisible in "\ufeff\u200b\0":
        text = text.replace(invisible, "")
    if "```" in text:
        text = _FENCE.sub("", text)
    return text, warnings


def _marked_encoding(data: bytes) -> str:
    """Return the encoding that a byte order mark or zero bytes show, or else UTF-8."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 4:
            return encoding
    return "utf-8"


def _refuse_binary(source: str, sample: str) -> None:
    controls = len(re.findall("[\x01-\x08\x0e-\x19\x1c-\x1f]", sample))
    require(
        controls <= 2 + len(sample) / 100 and not sample.startswith("%PDF"),
        f"{source}: this is not text, xlsx, xls or ods; save the jobs as CSV or xlsx",
    )


def _guess(data: bytes) -> tuple[str, str]:
    """Decode bytes that are not UTF-8, and return the text and the encoding that was guessed."""
    text = data.decode("utf-8", "surrogateescape")
    stray = len(_STRAY_BYTE.findall(text))
    well_formed = len(text) - len(text.encode("ascii", "ignore")) - stray  # letters beyond ASCII
    if stray <= well_formed:
        mended = _STRAY_BYTE.sub(
            lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), text
        )
        return mended, "UTF-8 with some cp1252"
    lines = data[: 50 * _SAMPLE].splitlines()
    page = _code_page(b"\n".join([line for line in lines if not line.isascii()][:200]))
    return data.decode(page, "replace"), page


def _code_page(sample: bytes) -> str:
    """Return the code page with the most known headings, and then the least garbled text."""
    from charset_normalizer.md import mess_ratio

    def badness(page: str) -> tuple[bool, int, float]:
        text = sample.decode(page, "replace")
        cells = [cell for cell in re.split("[,;\t|\n]", text[:1000]) if not cell.isascii()]
        headings = [read_heading(cell) for cell in cells if len(cell) > 3 or cell.isalpha()]
        known = sum(heading.role is not None for heading in headings)
        return "\ufffd" in text, -known, round(mess_ratio(text, maximum_threshold=10), 1)

    return min(_CODE_PAGES, key=badness)
