# @package _global_
# Only sweeps need this file: it makes their folders say which rules they were run with.
evolved: v2  # the shipped rules: v2, or the earlier v1
