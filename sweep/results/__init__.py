"""Results gathered from the journal: their measures, statistical tests and tables.

Begin with `cells`. `rankings` compares methods instance by instance, and `learners` run by run in
each of the `scenarios`. Both use `measures` and `statistics`. `findings` puts the outcome into
words, `tables` and `programs` write the files, and `frames` reads them back for `sweep.api`.
"""
