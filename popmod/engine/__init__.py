"""Steps a batch of herds through the seasons. No files, no YAML, no printing."""
