# @package _global_
evolved: v3  # the shipped rules: v3 from discover, or v2 or v1, which were written by hand
