"""The solver: integer arrays in, integer arrays out. It knows no labels, files or number types.

Read `pipeline` first. The paper's direct and inverse moves are in `forests.moves`.
"""
