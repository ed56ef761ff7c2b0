# @package _global_
active: true  # a machine may also wait for a job on its way (Giffler and Thompson)
