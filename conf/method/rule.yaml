# @package _global_
method: rule
rule: null  # a program's text or file
