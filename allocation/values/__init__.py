"""Exact numbers, methods, divisors and messages, and how each is read from a document."""
