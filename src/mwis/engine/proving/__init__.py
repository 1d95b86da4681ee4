"""The optimum of a hard piece and its proof, by giving each method turns of growing length.

A connected piece goes in. Its best set comes out, with a bound that holds whenever the work stops.
`turns` has the choice of methods.
"""
