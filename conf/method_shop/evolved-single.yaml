# @package _global_
evolved: v2  # the shipped rules: v2, or the earlier v1
