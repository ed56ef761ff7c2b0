# @package _global_
defaults: [gpc, /sa/report, _self_]
method: gsa
gp:
  generations: 5
