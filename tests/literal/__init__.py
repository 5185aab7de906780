"""The schemes as the paper writes them: the Lobatto basis, Kronecker matrices and sparse LU.

It shares no numerics with the package, for which it is the cross-check and the speed baseline.
"""
