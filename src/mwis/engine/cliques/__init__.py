"""The clique problem. A dense graph is complemented; a sparse one has a search of its own.

A topology and weights go in, and the complement or an `Outcome` comes out.
"""
