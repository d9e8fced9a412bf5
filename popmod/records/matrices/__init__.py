"""Stage matrices, which are squares of cells and no records."""
