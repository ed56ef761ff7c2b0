"""From a table to the instance of whichever shop it describes.

Begin with `assembly`. For a job shop, `routes` orders the rows, `machines` spreads the choices, and
`flexible` builds the instance.
"""
