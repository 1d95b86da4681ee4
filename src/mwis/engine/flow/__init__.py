"""Bipartite graphs by a minimum cut.

A piece goes in; an optimum and every tolerance come out. For other pieces the same cut gives the
vertices that the relaxation by edges takes.
"""
