"""A `Draft` from each kind of file."""
