"""What every shop shares: compiling, random numbers, the clock and errors.

Begin with `model` and `objective`, and with `compiled` before you write a kernel.
"""
