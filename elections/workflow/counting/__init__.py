"""The ways in which figures come in, and the checks on them."""
