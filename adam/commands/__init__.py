"""The subcommands of `adam`: argument parsing and messages only."""
