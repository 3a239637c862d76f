"""Creating an election, and its set-up."""
