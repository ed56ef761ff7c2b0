# @package _global_
defaults: [dynamic-dynamic_shop, _self_]
