"""The environment variables that give the numerical libraries their numbers of threads."""

GENERAL_VARIABLES = "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"
"""OpenBLAS and MKL fall back on the first, so their own variables still override it."""
POOL_VARIABLES = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"
"""Those of the libraries whose threads can be limited while they run. Apple's cannot be."""
THREAD_VARIABLES = (*dict.fromkeys(GENERAL_VARIABLES + POOL_VARIABLES),)
