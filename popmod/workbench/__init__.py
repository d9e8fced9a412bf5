"""The local page on which to try a hunt and take it back."""
