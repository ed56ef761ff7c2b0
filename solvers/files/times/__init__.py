"""From columns to times: in one unit, and counted from one start.

Begin with `columns`. It leaves dates to `calendar`, and times per piece to `piecework`. `working`
makes a calendar of working time from `hours` and `holidays`.
"""
