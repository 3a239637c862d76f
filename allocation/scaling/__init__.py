"""Real-valued scaling: the fair shares that seats are measured against."""

from allocation.scaling.fitting import Fit, fit
from allocation.scaling.rounding import Rounding, round_table
from allocation.scaling.shares import fair_shares
from allocation.scaling.table import Table

__all__ = ["Fit", "Rounding", "Table", "fair_shares", "fit", "round_table"]
