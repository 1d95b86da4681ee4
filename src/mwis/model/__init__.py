"""The graph with its weights and labels, the three problems, and solutions.

A caller's numbers and labels go in, and are checked once. The engine's integers and vertex
numbers come out; results take the same road back.
"""
