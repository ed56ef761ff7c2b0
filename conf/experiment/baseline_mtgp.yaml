# @package _global_
# One run of MTGP's GP with two trees in the dynamic flexible job shop, with none of our savings.
defaults:
  - _baseline_gp
  - override /problem: dynamic_flexible_shop

name: baseline_mtgp
problem:
  convention: mtgp
gp:
  terminals: [NIQ, raw_WIQ, raw_MWT, raw_PT, raw_NPT, raw_OWT, raw_WKR, NOR, raw_W, raw_TIS]
