"""The `fairlot` command: one module for each subcommand."""
