"""Studies of a biologist's own table of ages."""
