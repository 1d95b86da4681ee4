"""The two forms of a graph in the engine.

Edges go into a `Topology`, which has no weights and works out leaves, neighbour lists and
components. Its core comes out as weighted pieces, which the stages pass to each other.
"""
