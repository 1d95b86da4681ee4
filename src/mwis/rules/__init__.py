"""The rules by which rows of a table conflict, one module for each.

Columns of exact numbers, shapes or group numbers go in. `Conflicts` come out: the pairs, and the
cliques that the rule knows. No rule stores more than `conflicts.MAX_PAIRS` pairs.
"""
