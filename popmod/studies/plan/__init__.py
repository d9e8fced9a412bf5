"""Quotas that reach an objective, their licenses, and the sustainable yield."""
