"""The table type, and the one reader of tables as people save them."""
