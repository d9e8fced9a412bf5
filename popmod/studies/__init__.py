"""One question each, from validated input to named tables."""
