"""From the figures to a certified result."""
