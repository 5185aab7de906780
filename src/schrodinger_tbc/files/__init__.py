"""Reading and writing, with errors that name the file."""
