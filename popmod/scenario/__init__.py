"""YAML → a validated scenario → the engine's arrays."""
