# @package _global_
active: false  # true: a machine may also wait for a job on its way (Giffler and Thompson)
