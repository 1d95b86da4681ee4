"""Finds and proves the optimum of what no polynomial method takes.

A piece goes in, and comes out with its best set marked and a proved bound.
"""
