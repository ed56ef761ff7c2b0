# @package _global_
# Nothing is known of the costs' scale, and there may be no baseline to divide by.
gp:
  fitness: absolute
  relative_floor: 0.000001
