"""From columns to times: in one unit, and counted from one start."""
