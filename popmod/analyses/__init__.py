"""From a table of ages or a scenario to l(x), m(x) and a matrix, saying what was assumed."""
