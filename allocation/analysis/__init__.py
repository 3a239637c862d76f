"""What can be said about a result. Nothing here decides a seat."""
