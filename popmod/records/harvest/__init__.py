"""The recorded harvest, the effort behind it, and the share of it that is reported."""
