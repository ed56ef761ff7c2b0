# @package _global_
defaults: [dynamic-job_shop, _self_]
