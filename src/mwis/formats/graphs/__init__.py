"""The formats made for graphs, one to a module.

Each `read` takes a `Source` and the options, and returns a `Draft`.
"""
