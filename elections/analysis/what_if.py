"""A scratch copy's result beside the real one."""

from collections.abc import Iterable
from typing import Any

from allocation import Result
from allocation.analysis.comparisons import outcome_of
from allocation.values.parts import Cell
from elections.analysis.differences import name_of, verdict_sentences
from elections.analysis.methods import Variant, party_rows
from elections.wording.counts import DASH
from elections.wording.formatting import format_number
from elections.wording.rule_texts import rule_sentences

CHANGES_NAMED = 20


def difference_context(real: Result, scratch: Result, changed: Iterable[Cell]) -> dict[str, Any]:
    before, after = outcome_of(real), outcome_of(scratch)
    variants = [Variant(real.election, before, before), Variant(scratch.election, before, after)]

    def count(result: Result, party: int, district: int) -> str:
        return format_number(result.election.votes[party][district]) or DASH

    cells = list(changed)
    real_rules = rule_sentences(real.election)
    return {
        "variants": variants,
        "scratch": variants[1],
        "parties": party_rows(real.election, variants),
        "changed_counts": [
            f"{name_of(real.election, *cell)}: {count(real, *cell)} → {count(scratch, *cell)}"
            for cell in cells[:CHANGES_NAMED]
        ],
        "further_changes": max(len(cells) - CHANGES_NAMED, 0),
        "changed_rules": [s for s in rule_sentences(scratch.election) if s not in real_rules],
        "drops_lots": bool(real.election.lots and not scratch.election.lots),
        "verdict": verdict_sentences(real, scratch),
    }
