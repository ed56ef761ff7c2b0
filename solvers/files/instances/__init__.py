"""From a table to the instance of whichever shop it describes.

Begin with `assembly`, which uses `labels`, `weights` and `setups` in any shop. For a job shop,
`routes` orders the rows, `machines` spreads the choices, and `flexible` builds the instance, with
its `downtime`. `earlier_plan` holds what a previous plan has begun.
"""
