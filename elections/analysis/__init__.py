"""The questions that follow a result, answered in words and tables. No database, no request."""
