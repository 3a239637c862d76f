"""Rules of Swiss parliaments. A preset is a starting point that an office checks against its law.

The statutes were read in a third-party copy; Zurich's rules come from secondary sources.
"""

from dataclasses import dataclass
from typing import Any

from allocation.values.messages import Message, _


@dataclass(frozen=True)
class Preset:
    """`rules` is as in an election document. `vacancy`: what fills a seat without a candidate."""

    title: Message
    rules: dict[str, Any]
    source: str
    note: Message | None = None
    vacancy: Message | None = None


def _swiss(
    title: str,
    source: str,
    note: str | None = None,
    *,
    vacancy: tuple[str, str] | None = None,
    **rules: object,
) -> Preset:
    shared = {"method": "webster", "votes_per_voter": "district_seats"}
    filled = vacancy and Message(vacancy[0], law=vacancy[1])
    return Preset(Message(title), shared | rules, source, Message(note) if note else None, filled)


def _five_or_three(basis: str) -> dict[str, str]:
    return {"district": "5", "overall": "3", "overall_basis": basis, "combine": "any"}


_ZURICH_LAW = "Gesetz über die politischen Rechte"
_NOMINATION = _("The list's signers name a person for the seat (%(law)s).")
_BY_ELECTION = _("The seat is filled in a by-election (%(law)s).")

PRESETS: dict[str, Preset] = {
    "zurich-canton": _swiss(
        _("Canton of Zurich"),
        _ZURICH_LAW,
        _("Earlier elections used rounded voter numbers."),
        quorum=_five_or_three("votes"),
        candidate_ties="list_order",
    ),
    "zurich-city": _swiss(
        _("City of Zurich"),
        _ZURICH_LAW,
        _("The elections of 2006 to 2018 used rounded voter numbers."),
        quorum={"district": "5"},
        candidate_ties="list_order",
    ),
    "aargau": _swiss(
        _("Aargau"),
        "152.100, §§ 12–14b",
        quorum=_five_or_three("voters"),
        candidate_ties="list_order",
        vacancy=(_NOMINATION, "152.100, § 14b"),
    ),
    "basel-landschaft": _swiss(
        _("Basel-Landschaft"),
        "120, §§ 39a–49",
        _("These rules apply from the election of 2027."),
        vacancy=(_NOMINATION, "120, § 43"),
        quorum=_five_or_three("voters"),
    ),
    "grisons": _swiss(
        _("Grisons"),
        "150.400, Art. 25–28",
        vacancy=(
            _("The seat passes to the list's signers themselves (%(law)s)."),
            "150.400, Art. 30",
        ),
        quorum={"overall": "3", "overall_basis": "voters"},
        district_winner=True,
    ),
    "nidwalden": _swiss(
        _("Nidwalden"),
        "132.1, Art. 22–29",
        candidate_ties="list_order",
        vacancy=(_NOMINATION, "132.1, Art. 25"),
    ),
    "schaffhausen": _swiss(
        _("Schaffhausen"),
        "160.100, Art. 2b–2e",
        _("The guarantee holds only for parties with a seat; for others it is shown as waived."),
        vacancy=(_NOMINATION, "160.100, Art. 2e"),
        district_winner=True,
    ),
    "schwyz": _swiss(
        _("Schwyz"),
        "120.200, §§ 16–22",
        quorum={"overall": "1", "overall_basis": "voters"},
        candidate_ties="list_order",
        vacancy=(
            _(
                "The list's signers name a person for the seat. If it still cannot be filled, "
                "it goes to a plurality election (%(law)s)."
            ),
            "120.200, §§ 19–20",
        ),
    ),
    "uri": _swiss(
        _("Uri"),
        "2.1205, Art. 22–30",
        candidate_ties="list_order",
        vacancy=(_BY_ELECTION, "2.1205, Art. 26"),
    ),
    "valais": _swiss(
        _("Valais"),
        "160.1, Art. 153–160",
        _(
            "Set up one election per arrondissement. The statute does not say how a voter number "
            "of exactly one half is rounded; here it is rounded up."
        ),
        voter_numbers="rounded",
        quorum={"district": "8"},
        vacancy=(
            _("The seat goes to the list's substitute deputies (%(law)s)."),
            "160.1, Art. 157",
        ),
    ),
    "zug": _swiss(
        _("Zug"),
        "131.1, §§ 52a–52g",
        quorum=_five_or_three("voters"),
        district_winner=True,
        candidate_ties="list_order",
        vacancy=(_BY_ELECTION, "131.1, § 52f"),
    ),
}
