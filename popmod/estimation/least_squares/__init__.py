"""The fit by weighted least squares. Its numbers are frozen: a stored scenario gives the same."""
