"""From a table to the instance of whichever shop it describes."""
