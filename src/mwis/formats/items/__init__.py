"""Tables whose rows are items, and the formats that hold only such tables.

A `Table` and the caller's `Rules` go in. Its columns are read exactly, with a message for each bad
cell, and handed to `mwis.rules`; a `Draft` comes out, with a record of the items.
"""
