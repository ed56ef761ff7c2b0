# @package _global_
# With two trees and many candidates a decision is dear, but noisy passes soon tell what helps.
defaults: [discover-dynamic_shop, _self_]
discover:
  budget: 90
  rounds: 14
  gradient: noisy
