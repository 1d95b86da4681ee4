"""The tolerances of a piece whose optimum is known.

A piece goes in with its optimum marked and the wanted vertices protected. A lower and an upper
bound come out for each, which are equal unless a limit was reached.
"""
