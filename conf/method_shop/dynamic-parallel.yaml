# @package _global_
gp:
  max_depth: 12
  max_size: 60
  cut_off: 0.2  # most children are plainly worse after a few instances
