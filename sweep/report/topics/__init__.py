"""The sections that every report has.

Each module yields the blocks of one section. Begin with `standings`.
"""
