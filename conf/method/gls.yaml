# @package _global_
defaults: [gpc, _self_]
method: gls
descent:
  neighbourhood: all  # all pairs, or only the adjacent
