"""Good sets without a proof, by local search.

A piece and a first set go in. A better set comes out, or bounds from above on the tolerances.
"""
