"""Every change to an election: one function checks the role and the state, changes, and logs."""
