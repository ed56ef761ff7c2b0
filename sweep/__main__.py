"""`python -m sweep` is `tardy`, for where that is not on the PATH."""

from sweep.cli import main

raise SystemExit(main())
