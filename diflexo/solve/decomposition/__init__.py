"""Benders decomposition: solve a programme in parts that share only a few columns and rows.

`parts` cuts the matrix, `master` chooses values for the shared columns, and `benders` alternates between
them. Where the parts are solved is left to the caller.
"""
