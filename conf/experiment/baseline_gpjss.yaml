# @package _global_
# One run of GPJSS's tree GP in the dynamic job shop, with its 16 terminals and none of our savings.
defaults:
  - _baseline_gp
  - override /problem: dynamic_shop

name: baseline_gpjss
gp:
  terminals: [raw_PT, raw_NPT, raw_WKR, NOR, NIQ, raw_WIQ, NINQ, raw_WINQ, raw_OWT, raw_TIS, raw_W,
    raw_rDD, raw_SL, raw_rFDD, raw_NWT, raw_MWT]
