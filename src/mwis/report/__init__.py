"""The HTML report, the Matplotlib chart and the notebook summary.

The `Findings` of an analysis go in; a page or an axes comes out.
"""
