"""Counts, classifications and marked animals."""
