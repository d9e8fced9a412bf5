"""Life tables, survival regression and projection matrices: arrays in, values out."""
