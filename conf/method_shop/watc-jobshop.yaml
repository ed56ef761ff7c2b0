# @package _global_
defaults: [atc-jobshop, _self_]
