"""The questions asked of an analysis, one to a module.

`Findings` holds what the engine proved. A question takes those, or their `Optimum`, with the
caller's labels and numbers, and answers in the same terms.
"""
