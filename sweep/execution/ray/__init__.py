"""Running batches on Ray, and running its nodes. No other package knows Ray."""
