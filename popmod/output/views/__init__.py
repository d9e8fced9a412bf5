"""For each kind of result, the blocks that a person reads."""

from popmod.output.views import age_tables, check, herd, many, planning, reconstruction

__all__ = ["age_tables", "check", "herd", "many", "planning", "reconstruction"]
