"""Life tables, which are columns side by side and no records."""
