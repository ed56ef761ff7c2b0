"""What people call things, a language or two a line.

Case, accents, spacing, punctuation, a plural s and the FILLERS are ignored in every comparison.
"""

FILLERS = """of, the, a, an, in, for, de, del, della, dell, di, da, do, du, des, la, le, el, l, van,
der, im, en, em, w, v, i"""
