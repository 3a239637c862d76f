"""Reports: a record as HTML and as PDF."""
