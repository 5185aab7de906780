"""The table of methods, the contract that their solvers keep, and the two solvers."""
