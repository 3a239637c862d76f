"""Rules of Swiss parliaments. A preset is a starting point that an office checks against its law.

The statutes were read in a third-party copy; Zurich's rules come from secondary sources.
"""

from dataclasses import dataclass, field
from typing import Any

from allocation.values.messages import Message, _


@dataclass(frozen=True)
class Preset:
    """`rules` is as in an election document. `vacancy`: what fills a seat without a candidate.

    `caveat` is a doubt or a borrowing that a report must state. `ways_out` holds what the statute
    says of a situation: see elections/reports/statute.py. `population` is the method and the
    minimum by which the districts get their seats.
    """

    title: Message
    rules: dict[str, Any]
    source: str
    note: Message | None = None
    vacancy: Message | None = None
    caveat: Message | None = None
    ways_out: dict[str, Message] = field(default_factory=dict)
    population: tuple[str, int] | None = None


def _swiss(
    title: str,
    source: str,
    note: str | None = None,
    *,
    vacancy: tuple[str, str] | None = None,
    caveat: str | None = None,
    ways_out: dict[str, Message] | None = None,
    population: tuple[str, int] | None = None,
    **rules: object,
) -> Preset:
    return Preset(
        Message(title),
        {"method": "webster", "votes_per_voter": "district_seats"} | rules,
        source,
        Message(note) if note else None,
        vacancy and Message(vacancy[0], law=vacancy[1]),
        Message(caveat) if caveat else None,
        ways_out or {},
        population,
    )


def _five_or_three(basis: str) -> dict[str, str]:
    return {"district": "5", "overall": "3", "overall_basis": basis, "combine": "any"}


_ZURICH_LAW = "Gesetz über die politischen Rechte"
_NOMINATION = _("The list's signers name a person for the seat (%(law)s).")
_BY_ELECTION = _("The seat is filled in a by-election (%(law)s).")
_PLURALITY = _(
    "A commune without lists leaves this calculation, and elects by plurality (%(law)s). Remove it "
    "from the set-up, with its seats."
)
_UNFILLABLE = _("A seat that cannot be filled by lists goes to a plurality election (%(law)s).")
_NO_CLAUSE_ON_LOTS = Message(
    _("No clause on such a tie was found in the statute. The lot is borrowed from other cantons.")
)
_FEW_LISTS = Message(
    _(
        "A district with no list, or only one, stays out of this calculation (%(law)s). Remove it "
        "from the set-up, with its seats."
    ),
    law="160.1, Art. 158–159",
)
_WEBSTER, _STAGED = ("webster", 0), "largest-remainder-staged"

PRESETS: dict[str, Preset] = {
    "zurich-canton": _swiss(
        _("Canton of Zurich"),
        _ZURICH_LAW,
        _("Earlier elections used rounded voter numbers."),
        caveat=_(
            "The quorum of 3%% is taken of all votes, as the canton's counting software did in "
            "April 2026. Bill 5951 would change that basis, apparently to voter numbers; whether "
            "it has passed is not known here."
        ),
        population=_WEBSTER,
        quorum=_five_or_three("votes"),
        candidate_ties="list_order",
    ),
    "zurich-city": _swiss(
        _("City of Zurich"),
        _ZURICH_LAW,
        _("The elections of 2006 to 2018 used rounded voter numbers."),
        population=_WEBSTER,
        quorum={"district": "5"},
        candidate_ties="list_order",
    ),
    "aargau": _swiss(
        _("Aargau"),
        "152.100, §§ 12–14b",
        population=_WEBSTER,
        quorum=_five_or_three("voters"),
        candidate_ties="list_order",
        vacancy=(_NOMINATION, "152.100, § 14b"),
    ),
    "basel-landschaft": _swiss(
        _("Basel-Landschaft"),
        "120, §§ 39a–49",
        _("These rules apply from the election of 2027."),
        vacancy=(_NOMINATION, "120, § 43"),
        population=("adams", 1),
        quorum=_five_or_three("voters"),
    ),
    "grisons": _swiss(
        _("Grisons"),
        "150.400, Art. 25–28",
        vacancy=(
            _("The seat passes to the list's signers themselves (%(law)s)."),
            "150.400, Art. 30",
        ),
        ways_out={
            "equal_leaders": Message(
                _(
                    "The statute says nothing of lists that tie for strongest. The seats published "
                    "for Rheinwald in 2022 agree with giving none of them a guarantee."
                )
            )
        },
        population=(_STAGED, 1),
        quorum={"overall": "3", "overall_basis": "voters"},
        district_winner=True,
    ),
    "nidwalden": _swiss(
        _("Nidwalden"),
        "132.1, Art. 22–29",
        population=("largest-remainder", 2),
        candidate_ties="list_order",
        vacancy=(_NOMINATION, "132.1, Art. 25"),
    ),
    "schaffhausen": _swiss(
        _("Schaffhausen"),
        "160.100, Art. 2b–2e",
        _("The guarantee holds only for parties with a seat; for others it is shown as waived."),
        vacancy=(_NOMINATION, "160.100, Art. 2e"),
        caveat=_(
            "The statute says nothing of a party that wins more districts than it has seats. The "
            "rule of the fewest waivers is borrowed from Grisons and Zug."
        ),
        ways_out={"tie": _NO_CLAUSE_ON_LOTS},
        population=_WEBSTER,
        district_winner=True,
    ),
    "schwyz": _swiss(
        _("Schwyz"),
        "120.200, §§ 16–22",
        ways_out={
            "no_list": Message(_PLURALITY, law="120.200, § 20"),
            "no_result": Message(_UNFILLABLE, law="120.200, § 20"),
        },
        population=(_STAGED, 1),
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
        ways_out={
            "no_list": Message(_PLURALITY, law="2.1205, Art. 27"),
            "no_result": Message(_UNFILLABLE, law="2.1205, Art. 27"),
            "under_five_seats": Message(
                _(
                    "Only communes with five or more seats take part in this calculation "
                    "(constitution, Art. 88). Remove the others from the set-up."
                )
            ),
        },
        candidate_ties="list_order",
        vacancy=(_BY_ELECTION, "2.1205, Art. 26"),
    ),
    "valais": _swiss(
        _("Valais"),
        "160.1, Art. 153–160",
        _(
            "In each arrondissement, set up one election for deputies and one for their "
            "substitutes."
        ),
        caveat=_(
            "The statute does not say which way it rounds. Here it is to the nearest whole number, "
            "and a voter number of exactly one half is rounded up."
        ),
        ways_out={"no_list": _FEW_LISTS, "one_list": _FEW_LISTS, "tie": _NO_CLAUSE_ON_LOTS},
        population=("largest-remainder", 0),
        voter_numbers="rounded",
        quorum={"district": "8"},
        vacancy=(
            _("The seat goes to the list's substitute deputies (%(law)s)."),
            "160.1, Art. 157",
        ),
    ),
    "zug": _swiss(
        _("Zug"),
        "131.1, §§ 52a–52g; 131.2, § 51a",
        ways_out={
            "no_result": Message(
                _(
                    "If no biproportional result exists, each district is allocated on its own by "
                    "the federal rules (131.1, § 52g). Seatproof does not certify such a result."
                )
            )
        },
        population=(_STAGED, 2),
        winner_ties="lot",
        quorum=_five_or_three("voters"),
        district_winner=True,
        candidate_ties="list_order",
        vacancy=(_BY_ELECTION, "131.1, § 52f"),
    ),
    "commune": _swiss(
        _("A communal parliament without a quorum"),
        "",
        _(
            "As in Winterthur, Uster and Wetzikon, and in the communes of Aargau (131.731, § 27), "
            "Basel-Landschaft and Schaffhausen. In the cantons of Zurich and Aargau, adjust it: "
            "there the order of the list decides between equal candidates."
        ),
    ),
}
