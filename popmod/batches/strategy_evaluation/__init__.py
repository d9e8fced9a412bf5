"""Quotas revised every year in replicates: a fast stand-in for refitting and planning again."""
