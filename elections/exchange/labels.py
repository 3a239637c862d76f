"""The words with which offices head their rows and columns, in four languages."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache


class Label(Enum):
    PARTY = auto()
    DISTRICT = auto()
    CORNER = auto()  # "Party / District" or "Name", which says nothing of how the table lies
    SEATS = auto()
    VOTES = auto()
    TOTAL = auto()
    VOID = auto()  # blank or invalid votes, which a total may include
    OTHER = auto()  # figures that are not votes: shares, turnout, numbering


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


# All without accents, in lower case.
_PARTY = _set(
    "party parties list lists partei parteien liste listen listengruppe listengruppen parteiname "
    "listenname listenbezeichnung parteibezeichnung wahlvorschlag parti partis listes partito "
    "partiti lista partida"
)
_DISTRICT = _set(
    "district districts constituency constituencies region wahlkreis wahlkreise wahlkreisname "
    "kreis kreise bezirk bezirke wahlbezirk distrikt gemeinde gemeinden municipality commune "
    "communes circonscription circonscriptions arrondissement arrondissements cercle cercles "
    "circondario circondari circoscrizione circoscrizioni distretto distretti circolo circoli "
    "collegio collegi comune comuni"
)
_SEATS = _set(
    "seats seat mandates magnitude sitze sitz sitzzahl sitzanzahl mandate mandat mandatszahl "
    "wahlkreissitze deputes deputati sieges siege mandats seggi seggio mandati"
)
_VOTES = _set(
    "votes vote stimmen stimmenzahl parteistimmen listenstimmen voix suffrages voti suffragi"
)
_TOTAL = _set(
    "total totals totale totali totaux tot sum summe summen somme somma gesamt gesamtsumme "
    "gesamttotal gesamtergebnis gesamtzahl insgesamt zusammen subtotal zwischentotal "
    "zwischensumme subtotale stimmentotal gesamtstimmen ensemble complessivo overall σ ∑"
)
_VOID = _set(
    "blank blanks empty invalid spoilt spoiled void leer leere leerstimmen ungultig ungultige "
    "ungueltig ungueltige blanc blancs nul nuls bianche bianchi bianco nulle nulli"
)
_OTHER = _set(
    "pct share electors registered voters quotient comment comments remark remarks note notes "
    "colour color rank average check difference previous parteistarke wahler wahlende wahlerzahl "
    "wahlerzahlen bemerkung bemerkungen kommentar anmerkung hinweis farbe rang durchschnitt "
    "mittelwert kontrolle differenz vorjahr veranderung pourcent participation electeurs remarque "
    "remarques commentaire moyenne ecart partecipazione elettori divisore osservazioni differenza"
)
# These mark other figures whatever stands beside them, also at the end of a German compound.
_SURELY_OTHER = re.compile(
    r"\b(turnout|electorate|eligible|ballots|population|percent(age)?|inscrits|votants|bulletins"
    r"|pourcentage|percentuale|affluenza|iscritti|votanti|schede|abitanti|habitants|einwohner\w*)\b"
    r"|(berechtigten?|beteiligung|anteile?|zettel|divisor|diviseur|bevolkerung|prozent)\b"
)
_NUMBER = _set("nr nummer numero number bfs listennummer listennr wahlkreisnummer code")
_NAME = _set("name names nom nome bezeichnung")
_FILLER = _set(
    "of the per in to be no n id number count all valid cast electoral available allocated group "
    "fill filled and anzahl anz zahl der die pro je im zu und alle vergebende vergeben verteilende "
    "gultige gultigen gueltige abgegebene nombre nb de des du d la a par et pourvoir repartir "
    "valables exprimes electorale groupe taux numero di dei del da e assegnare validi valide "
    "elettorale gruppo"
)
_NOTE = re.compile(r"[*†¹²³#(]|.*:(\s|$)|.{80}")
_DETAIL = re.compile(
    r"(source|quelle|fonte|stand|status|etat|stato|date|datum|data|as of|year|jahr|annee|anno"
    r"|created|exported|erstellt|page|seite|pagina)( (on|at|am|vom|au|le|al|il))?\s*(:|[0-9]|$)"
)
_REST = _set("other others ubrige uebrige andere sonstige diverse autres divers altri altre")


def _words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+|[%∑#]", "".join(c for c in plain if not unicodedata.combining(c)))


def label_of(value: object) -> Label | None:
    """What a heading says; None for a name."""
    return _label(value) if isinstance(value, str) and len(value) < 80 else None


@lru_cache(maxsize=4096)
def _label(text: str) -> Label | None:
    words = _words(text)
    if not words or text.startswith("'"):
        return None
    core = set(words) - _FILLER
    beside = _PARTY | _DISTRICT | _TOTAL | _VOTES | _NAME
    undated = {word for word in core if not re.fullmatch("(19|20)[0-9]{2}", word)}
    if words[-1] == "%" or words[0] == "%" or text.lower() in ("#", "no.", "n°", "n."):
        # "The 99%" is a name.
        return None if len(words) > 1 and re.search("[0-9] ?%$", text) else Label.OTHER
    if undated & (_OTHER | _NUMBER) and undated <= _OTHER | _NUMBER | beside:
        return Label.OTHER
    if undated & _VOID and undated <= _VOID | _OTHER | beside:
        return Label.VOID
    if _SURELY_OTHER.search(" ".join(words)):
        return Label.OTHER
    if undated & _SEATS:
        if undated <= _SEATS | beside | {"min", "max"}:
            return Label.OTHER if undated & {"min", "max"} else Label.SEATS
        return None
    if words[0] in _TOTAL or words[-1] in _TOTAL:
        return Label.TOTAL
    if undated & _VOTES and undated <= beside:
        return Label.VOTES
    # "List A" and "Die Liste" are names, though all but one of their words are fillers.
    is_name = words[-1] in ("a", "d", "e", "n") or words[0] in ("the", "die", "der", "la")
    if core and core <= _PARTY | _DISTRICT | _NAME and not is_name:
        if {"id", "no", "number", "numero"} & set(words):
            return Label.OTHER
        if bool(core & _PARTY) == bool(core & _DISTRICT):
            return Label.CORNER
        return Label.PARTY if core & _PARTY else Label.DISTRICT
    return None


def mentions_seats(text: str) -> bool:
    return not _SEATS.isdisjoint(_words(text))


def name_and_seats(text: str) -> tuple[str, str] | None:
    """The two parts of a heading such as "North (7 seats)"."""
    match = re.fullmatch(r"([^'].{0,200}?)\s*\(([0-9]{1,10}) (\w+)\)", text, re.DOTALL)
    return (match[1], match[2]) if match and label_of(match[3]) is Label.SEATS else None


def without_votes(text: str) -> str | None:
    """The name in a heading such as "North votes" or "Stimmen Nord"."""
    words = text.split()
    rest = [word for word in words if word.casefold().strip("():") not in _VOTES]
    return " ".join(rest) if 0 < len(rest) == len(words) - 1 else None


def is_note(text: str) -> bool:
    return _NOTE.match(text) is not None or is_detail(text)


def is_detail(text: str) -> bool:
    """Whether a text heads a date, a source or the like, which may be a figure."""
    return _DETAIL.match(text.casefold().replace("é", "e")) is not None


def is_remainder(text: str) -> bool:
    """Whether a name stands for several small parties together."""
    return bool(_REST & set(_words(text)[:1]))
