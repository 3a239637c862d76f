"""How many votes more or fewer for one list would change a seat or open a tie."""

from allocation.margins.search import ListMargins, Margin, Move, margins

__all__ = ["ListMargins", "Margin", "Move", "margins"]
