"""Rules of Swiss parliaments. A preset is a starting point that an office checks against its law.

The statutes were read in a third-party copy; Zurich's rules come from secondary sources.
"""

from dataclasses import dataclass
from typing import Any

from allocation.values.messages import Message, _


@dataclass(frozen=True)
class Preset:
    """`rules` is the `rules` object of an election document."""

    title: Message
    rules: dict[str, Any]
    source: str
    note: Message | None = None


def _swiss(title: str, source: str, note: str | None = None, **rules: object) -> Preset:
    shared = {"method": "webster", "votes_per_voter": "district_seats"}
    return Preset(Message(title), shared | rules, source, Message(note) if note else None)


def _five_or_three(basis: str) -> dict[str, str]:
    return {"district": "5", "overall": "3", "overall_basis": basis, "combine": "any"}


_ZURICH_LAW = "Gesetz über die politischen Rechte"

PRESETS: dict[str, Preset] = {
    "zurich-canton": _swiss(
        _("Canton of Zurich"),
        _ZURICH_LAW,
        _("Earlier elections used rounded voter numbers."),
        quorum=_five_or_three("votes"),
    ),
    "zurich-city": _swiss(
        _("City of Zurich"),
        _ZURICH_LAW,
        _("The elections of 2006 to 2018 used rounded voter numbers."),
        quorum={"district": "5"},
    ),
    "aargau": _swiss(_("Aargau"), "152.100, §§ 12–14b", quorum=_five_or_three("voters")),
    "basel-landschaft": _swiss(
        _("Basel-Landschaft"),
        "120, §§ 39a–49",
        _("These rules apply from the election of 2027."),
        quorum=_five_or_three("voters"),
    ),
    "grisons": _swiss(
        _("Grisons"),
        "150.400, Art. 25–28",
        quorum={"overall": "3", "overall_basis": "voters"},
        district_winner=True,
    ),
    "nidwalden": _swiss(_("Nidwalden"), "132.1, Art. 22–29"),
    "schaffhausen": _swiss(
        _("Schaffhausen"),
        "160.100, Art. 2b–2e",
        _("The guarantee holds only for parties with a seat; for others it is shown as waived."),
        district_winner=True,
    ),
    "schwyz": _swiss(
        _("Schwyz"), "120.200, §§ 16–22", quorum={"overall": "1", "overall_basis": "voters"}
    ),
    "uri": _swiss(_("Uri"), "2.1205, Art. 22–30"),
    "valais": _swiss(
        _("Valais"),
        "160.1, Art. 153–160",
        _(
            "Set up one election per arrondissement. The statute does not say how a voter number "
            "of exactly one half is rounded; here it is rounded up."
        ),
        voter_numbers="rounded",
        quorum={"district": "8"},
    ),
    "zug": _swiss(
        _("Zug"), "131.1, §§ 52a–52g", quorum=_five_or_three("voters"), district_winner=True
    ),
}
