"""Functions, arrays and files in, and one kind of checked source out."""
