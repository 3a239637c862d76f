"""What holds for a PDF beyond its record: its pages and its signature."""
