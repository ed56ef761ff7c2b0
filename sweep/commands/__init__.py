"""One module for each subcommand of `tardy`."""
