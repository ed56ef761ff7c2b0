# @package _global_
defaults: [/sa/report, _self_]
method: sa
