"""From bytes to columns: compression, encodings, cells, numbers, ids and the usual names.

A file goes in as a `Source`. Readers cut it into `Cells`, which come out as exact weights or as
vertex numbers and labels.
"""
