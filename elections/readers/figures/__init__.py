"""From a layout to a `Draft`: the counts and seats, read exactly and checked."""
