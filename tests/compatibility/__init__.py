"""What a release promised: saved files with their results, and the public names."""
