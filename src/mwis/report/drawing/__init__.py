"""Which vertices the report draws, and where.

The findings and the most fragile vertices go in; places in the plane come out.
"""
