import openpyxl
import pytest

from solvers.core.errors import InputError
from solvers.files import read_job_lists


def save(path, content):
    """Text, bytes, or a workbook given as {sheet name: rows, or text with commas}."""
    if isinstance(content, dict):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in content.items():
            sheet = book.create_sheet(title)
            for row in _rows(rows) if isinstance(rows, str) else rows:
                sheet.append(row)
        book.save(path)
    else:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def _rows(text):
    cells = (line.split(",") for line in text.split("\n"))
    return [[int(cell) if cell.isdecimal() else cell or None for cell in row] for row in cells]


@pytest.fixture
def read_all(tmp_path):
    """Read what `save` takes. A flag that names a file is given that file's content."""

    def read_all(content, name="jobs.csv", **options):
        for flag in options.keys() & {"setups", "resources", "downtime", "previous"}:
            options[flag] = options[flag] and save(tmp_path / f"{flag}.csv", options[flag])
        return read_job_lists(save(tmp_path / name, content), **options)

    return read_all


@pytest.fixture
def read(read_all):
    def read(content, **options):
        [jobs] = read_all(content, **options)
        return jobs

    return read


@pytest.fixture
def values(read):
    """The p, d and w that the solvers get, in the file's units."""

    def values(content, **options):
        jobs = read(content, **options).instance
        p, d, w = jobs.p / jobs.time_scale, jobs.d / jobs.time_scale, jobs.w / jobs.weight_scale
        return p.tolist(), d.tolist(), w.tolist()

    return values


@pytest.fixture
def refusal(read_all):
    def refusal(content, **options):
        with pytest.raises(InputError) as caught:
            read_all(content, **options)
        return str(caught.value)

    return refusal


@pytest.fixture
def numbers():
    """The values that an `Exact` holds."""
    return lambda exact: [each / exact.scale for each in exact.multiples]
