"""The one reader: from a table as it was saved to records, with an account of every cell."""
