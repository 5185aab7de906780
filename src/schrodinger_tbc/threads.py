"""The environment variables that give the numerical libraries their numbers of threads."""

GENERAL_VARIABLES = "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"
"""OpenBLAS and MKL fall back on the first, so their own variables still override it."""
THREAD_VARIABLES = *GENERAL_VARIABLES, "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"
