"""The rules of an election."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from allocation.values.fields import read_choice, read_number, read_object, read_truth, refusal
from allocation.values.messages import _
from allocation.values.methods import WEBSTER, Method, read_method
from allocation.values.numerals import Number, write_count


@dataclass(frozen=True)
class Quorum:
    """Percentages that a party must reach: in one district, overall, or both."""

    district: Number | None = None
    overall: Number | None = None
    overall_basis: str = "voters"
    combine: str = "any"

    @classmethod
    def from_dict(cls, document: object) -> Quorum | None:
        """None if the document sets no percentage."""
        field = "rules.quorum"
        entry = read_object(document, field, optional=QUORUM_FIELDS)
        district, overall = (
            _read_percentage(entry[key], f"{field}.{key}") if key in entry else None
            for key in ("district", "overall")
        )
        basis = entry.get("overall_basis", cls.overall_basis)
        basis = read_choice(basis, f"{field}.overall_basis", ("voters", "votes"))
        combine = read_choice(entry.get("combine", cls.combine), f"{field}.combine", ("any", "all"))
        if district is None and overall is None:
            return None
        return cls(district, overall, basis, combine)

    def to_dict(self) -> dict[str, str]:
        document = {}
        if self.district is not None:
            document["district"] = str(write_count(self.district))
        if self.overall is not None:
            document["overall"] = str(write_count(self.overall))
        if self.overall is not None or self.overall_basis != "voters":
            document["overall_basis"] = self.overall_basis
        if None not in (self.district, self.overall) or self.combine != "any":
            document["combine"] = self.combine
        return document


# Each with its default.
QUORUM_FIELDS = asdict(Quorum())


def _read_percentage(value: object, field: str) -> Number:
    percentage = read_number(value, field)
    if percentage > 100:
        raise refusal(field, _("A percentage is at most 100, not %(value)s."), value)
    return percentage


@dataclass(frozen=True)
class Rules:
    """`upper_method` is None where it follows `method`; `method_for_parties` resolves that."""

    method: Method = WEBSTER
    upper_method: Method | None = None
    votes_per_voter: str = "one"
    voter_numbers: str = "exact"
    quorum: Quorum | None = None
    district_winner: bool = False
    candidate_ties: str = "lot"
    winner_ties: str = "none"

    @property
    def method_for_parties(self) -> Method:
        return self.upper_method or self.method

    @classmethod
    def from_dict(cls, document: object) -> Rules:
        entry = read_object(document, "rules", optional=tuple(cls.__dataclass_fields__))

        def choice(key: str, *choices: str) -> str:
            return read_choice(entry.get(key, choices[0]), f"rules.{key}", choices)

        return cls(
            method=read_method(entry.get("method", "webster"), "rules.method"),
            upper_method=(
                read_method(entry["upper_method"], "rules.upper_method")
                if "upper_method" in entry
                else None
            ),
            votes_per_voter=choice("votes_per_voter", "one", "district_seats"),
            voter_numbers=choice("voter_numbers", "exact", "rounded"),
            quorum=Quorum.from_dict(entry.get("quorum", {})),
            district_winner=read_truth(
                entry.get("district_winner", False), "rules.district_winner"
            ),
            candidate_ties=choice("candidate_ties", "lot", "list_order"),
            winner_ties=choice("winner_ties", "none", "lot"),
        )

    def to_dict(self) -> dict[str, Any]:
        """The method, and each other rule that differs from its default."""
        document: dict[str, Any] = {"method": self.method.name}
        if self.upper_method:
            document["upper_method"] = self.upper_method.name
        if self.votes_per_voter != "one":
            document["votes_per_voter"] = self.votes_per_voter
        if self.voter_numbers != "exact":
            document["voter_numbers"] = self.voter_numbers
        if self.quorum:
            document["quorum"] = self.quorum.to_dict()
        if self.district_winner:
            document["district_winner"] = True
        if self.winner_ties != "none":
            document["winner_ties"] = self.winner_ties
        if self.candidate_ties != "lot":
            document["candidate_ties"] = self.candidate_ties
        return document
