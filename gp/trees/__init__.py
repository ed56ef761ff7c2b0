"""What programs are made of: functions, terminals, constants and users' plugins.

A tree has three forms. `expression` has the nested and the flat one, which Python code uses, and
`genome` has the array of numbers that kernels use. Begin with `expression`.
"""
