"""From bytes to a `Sheet`: the filled cells, with nothing made of them yet."""
