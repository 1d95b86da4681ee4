"""All the optimal sets at once, as a circuit from which they are counted and drawn.

`optima` builds the circuit from the tied vertices, by the kernels in `builders`.
"""
