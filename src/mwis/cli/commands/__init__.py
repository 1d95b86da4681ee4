"""One module for each command. It takes a `Run` and its own options, and returns an exit status."""
