"""The one output layer: terminal, files, charts and pages, from results alone."""
