"""Numbers, counts, rules and names as people write and read them."""
