"""Tables of edges, parents and vertices, in text, workbooks or Parquet.

A `Source` goes in and becomes a `Table`. Its columns get their roles, and a `Draft` comes out.
"""
