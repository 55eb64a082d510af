"""The `fairlot-proofs` command: one module for each subcommand."""
