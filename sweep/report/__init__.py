"""report.html with its tables and figures, for any sweep.

Begin with `write_report` in `sections`. A page is made of `blocks`, which the `topics` supply, and
`paper` too for a reproduction. `page` renders them, and `exports` saves them as CSV, LaTeX and PDF.
`outcome` holds the finding, which the terminal shows as well.
"""
