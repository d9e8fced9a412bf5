"""The processes that a scenario can switch on, a file each. `schema/file.py` registers them."""
