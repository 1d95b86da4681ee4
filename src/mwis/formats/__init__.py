"""Graphs from files, and results to files. Each reader is imported when it is first needed.

A path and options go into `reading`, and a graph comes out. `results` writes what a command found.
"""
