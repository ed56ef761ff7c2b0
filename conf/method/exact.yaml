# @package _global_
method: exact
time_limit: 300
