"""The colours of parties that have not chosen one."""

import colorsys
import re
from collections.abc import Iterable

from allocation import Election

# Dark and light take turns, so that neighbours stay apart in grey.
PALETTE = (
    "#1f3b6e", "#f2c14e", "#b8453a", "#5fb7a5", "#6b3f8f", "#d9e6a5",
    "#4d8fd1", "#3b2a20", "#f0a3b8", "#2f7048", "#c98a3c", "#b9d9f0",
)  # fmt: skip
_SWISS_PARTIES = {
    "glp|pvl|gr(ü|ue)nliberale?|vert.?libéraux|verdi liberali": "#b4c92b",
    "sp|ps|spgb|sozialdemokratische|parti socialiste|partito socialista": "#e0262d",
    "svp|udc|schweizerische volkspartei": "#2f6b2a",
    "fdp|plr|pld|liberalen|freisinnig-demokratische|libéraux-radicaux": "#1b5fb4",
    "mitte|centre|centro|cvp|pdc|ppd": "#f28c1c",
    "gr(ü|ue)nen?|gps|gp|alg|verte?s|vert.e.s|verdi": "#6fb536",
    "evp|pev|evangelische volkspartei": "#f0d520",
    "edu|udf": "#8c5a9e",
    "al|alternative liste|pda|pop": "#9c1c4b",
    "bdp|pbd": "#c9a400",
    "csp|cspo|pcs": "#2aa3ad",
}
# static/js/setup.js uses these patterns too. The first that matches holds.
USUAL_COLOURS = [
    (f"(^|[ .,/&+(–-])({names})($|[ .,/&+)–-])", colour) for names, colour in _SWISS_PARTIES.items()
]


def default_colour(position: int) -> str:
    if position < len(PALETTE):
        return PALETTE[position]
    # Steps of the golden ratio keep neighbouring hues apart however many there are.
    channels = colorsys.hls_to_rgb(position * 0.618034 % 1, (0.25, 0.75)[position % 2], 0.55)
    return "#" + "".join(f"{round(channel * 255):02x}" for channel in channels)


def proposed_colours(names: Iterable[str]) -> list[str]:
    """A well-known Swiss party's usual colour goes to the first that bears its name."""
    colours: list[str] = []
    for position, name in enumerate(names):
        usual = next((c for pattern, c in USUAL_COLOURS if re.search(pattern, name.lower())), "")
        colours.append(usual if usual and usual not in colours else default_colour(position))
    return colours


def party_colours(election: Election) -> list[str]:
    proposed = proposed_colours(f"{p.name} {p.short_name or ''}" for p in election.parties)
    return [p.colour or colour for p, colour in zip(election.parties, proposed, strict=True)]
