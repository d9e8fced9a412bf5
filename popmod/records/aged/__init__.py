"""Aged animals: as samples for a fit, and as kills for a reconstruction."""
