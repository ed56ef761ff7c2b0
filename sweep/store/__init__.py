"""The output folder and what is kept in it.

Begin with `journal`, from which all results are derived. `records` gives the types of its entries,
`checkpoints` keeps unfinished runs, and `folder` claims the folder.
"""
