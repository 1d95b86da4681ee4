"""Intervals on a line, solved without their edges.

A `Timeline` and weights go in; the best set, every tolerance and each flip come out.
"""
