"""Biproportional apportionment in exact arithmetic. No Django, no files, no clock."""

from allocation.calculation import allocate
from allocation.election import Election
from allocation.population import Population, apportion
from allocation.result import Result
from allocation.scaling import Fit, Table, fit
from allocation.values.messages import InvalidInput

__all__ = [
    "Election",
    "Fit",
    "InvalidInput",
    "Population",
    "Result",
    "Table",
    "allocate",
    "apportion",
    "fit",
]
