"""The tables that a scenario points to: recorded harvest and surveys."""
