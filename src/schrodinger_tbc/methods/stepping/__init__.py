"""The paper's ten schemes: a boundary family, in a file of its own, times a time scheme."""
