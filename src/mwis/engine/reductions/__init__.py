"""Rules that shrink a piece and keep its optimum, and the margins of its protected vertices.

A piece goes in. A smaller one comes out, with the weight that it lacks and a log that lifts its
sets back.
"""
