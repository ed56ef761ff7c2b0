# @package _global_
active: false  # in a stream, a machine never stands idle before a queue
