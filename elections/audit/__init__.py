"""The audit log: writing its hash chain, checking it, and reading it in words."""
