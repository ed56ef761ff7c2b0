# @package _global_
routing: end  # a hand-made rule's: the machine that would end first; or the least wiq or niq
