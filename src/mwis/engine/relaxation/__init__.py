"""The linear relaxation of a piece, by cliques and local cuts.

A piece goes in. A bound comes out, with a price on each row and a reduced cost for each vertex.
Floating point only proposes rows and prices: every limit and bound is worked out in integers.
"""
