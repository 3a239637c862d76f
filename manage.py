#!/usr/bin/env python
"""Seatproof's commands in a checkout; the installed `seatproof` command is the same."""

from elections.cli import main

if __name__ == "__main__":
    main()
