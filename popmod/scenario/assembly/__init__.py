"""From a scenario and a batch of what-if values to the engine's model."""
