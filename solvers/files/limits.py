"""How much a file may hold. Each limit is checked before the work that it would make slow."""

from solvers.core.errors import require

MEGABYTE = 10**6
MAX_FILE_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 300 * MEGABYTE
MAX_CELLS = 20_000_000
MAX_JOBS = 1_000_000
MAX_INSTANCES = 10_000
MAX_MACHINES = 10_000
MAX_FAMILIES = 2_000
MAX_JSON_DEPTH = 32
# A header is looked for in this many rows, or columns where jobs run across.
HEADER_SEARCH = 200


def check_job_count(source: str, count: int) -> None:
    """Refuse more jobs or operations than the limit."""
    require(count <= MAX_JOBS, f"{source}: more than the limit of {MAX_JOBS:,} jobs")


def check_cell_count(source: str, count: int) -> None:
    """Refuse more cells than the limit."""
    require(
        count <= MAX_CELLS,
        f"{source}: spans more than the limit of {MAX_CELLS:,} cells; "
        "delete what lies outside the job list",
    )


def check_instance_count(source: str, count: int) -> None:
    """Refuse more instances than the limit."""
    require(count <= MAX_INSTANCES, f"{source}: more than the limit of {MAX_INSTANCES:,} instances")
