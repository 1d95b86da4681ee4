"""The paper: every margin of a forest in linear time, by a direct and an inverse move (`moves`).

Weights and a parent array go in; the optimum and the margins come out. `top_tree` keeps both
current while weights change.
"""
