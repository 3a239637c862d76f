"""From a `Sheet` to a layout: guessing where the table lies, and the role of each line."""
