# @package _global_
method: rule
rule: null  # a program's text or file, or a folder of such files, which gives a cell for each
