"""Post-optimal analysis: forced vertices, new weights, the next best sets and stability radii.

A proved `Outcome` and a question go in. The answer comes out as a difference from the optimum,
found by running the pipeline on only what can change.
"""
