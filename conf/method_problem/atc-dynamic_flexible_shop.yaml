# @package _global_
defaults: [others-dynamic_flexible_shop, _self_]
