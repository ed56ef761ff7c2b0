"""A numbering of all real constants with five significant digits, so that one fits into a node.

The number encodes the sign, the digits and the exponent. A genome therefore carries its constants
with it, and a program's text shows them exactly.
"""

import math

from solvers.core.compiled import kernel

_LEAST_DIGITS, _DIGIT_CHOICES = 10_000, 90_000
# Powers of ten are exact up to 1e22, so each constant is the very float that its text reads as.
_LEAST_EXPONENT = -20
LARGEST = 1e15


@kernel
def real_value(number: int) -> float:
    """Return the value of the constant with this number."""
    if number == 0:
        return 0.0
    place = (number - 1) // 2
    digits = float(_LEAST_DIGITS + place % _DIGIT_CHOICES)
    exponent = _LEAST_EXPONENT + place // _DIGIT_CHOICES
    power = 1.0
    for _ in range(abs(exponent)):
        power *= 10.0
    size = digits * power if exponent >= 0 else digits / power
    return size if number % 2 else -size


@kernel
def real_number(value: float) -> int:
    """Return the number of the constant that is nearest to a finite value."""
    size = min(abs(value), LARGEST)
    if size < _LEAST_DIGITS * 10.0**_LEAST_EXPONENT:
        return 0
    exponent = max(math.floor(math.log10(size)) - 4, _LEAST_EXPONENT)
    # Digits that round up to 100,000 run on into the next exponent, as they should.
    digits = round(size / 10.0**exponent)
    place = (exponent - _LEAST_EXPONENT) * _DIGIT_CHOICES + digits - _LEAST_DIGITS
    return 2 * place + (1 if value > 0 else 2)
