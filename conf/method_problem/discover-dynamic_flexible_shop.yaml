# @package _global_
defaults: [discover-dynamic_shop, _self_]
