"""The `gvrp` command: one module a subcommand, each a thin layer over the library."""
