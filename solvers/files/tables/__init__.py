"""From grids to tables: where the jobs are, and which column plays which role."""
