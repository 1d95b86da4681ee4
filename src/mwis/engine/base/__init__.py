"""What every stage shares: integers in three widths, C types, the meter, limits and scheduling.

A stage takes a `Control` or one of its meters, and counts its work there. The engine as a whole
returns an `Outcome`.
"""
