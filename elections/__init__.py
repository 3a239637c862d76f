"""The Seatproof site and its commands."""

__version__ = "0.3.0"
