"""The words with which offices head their rows and columns, in four languages."""

import re
import unicodedata
from difflib import get_close_matches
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
    "collegio collegi comune comuni bundesland wahlgebiet province provincia departement"
)
_SEATS = _set(
    "seats seat mandates magnitude sitze sitz sitzzahl sitzanzahl mandate mandat mandatszahl "
    "wahlkreissitze deputes deputati sieges siege mandats seggi seggio mandati sitzanspruch "
    "mandatsanspruch mandatszahlen members ratssitze landratssitze grossratssitze "
    "kantonsratssitze gemeinderatssitze parlamentssitze"
)
_VOTES = _set(
    "votes vote stimmen stimmenzahl parteistimmen listenstimmen voix suffrages voti suffragi"
)
_TOTAL = _set(
    "total totals totale totali totaux tot sum summe summen somme somma gesamt gesamtsumme "
    "gesamttotal gesamtergebnis gesamtzahl insgesamt subtotal zwischentotal "
    "zwischensumme subtotale stimmentotal gesamtstimmen complessivo overall σ ∑"
)
# Parties have such words in their names, too.
_TOGETHER = _set("zusammen ensemble")
_ALL = _set("all alle tous toutes tutti tutte")
_VOID = _set(
    "blank blanks empty invalid spoilt spoiled void leer leere leerstimmen ungultig ungultige "
    "ungueltig ungueltige blanc blancs nul nuls bianche bianchi bianco nulle nulli rejected"
)
_OTHER = _set(
    "pct share electors registered voters quotient comment comments remark remarks note notes "
    "colour color rank average check difference previous parteistarke wahler wahlende wahlerzahl "
    "wahlerzahlen bemerkung bemerkungen kommentar anmerkung hinweis farbe rang durchschnitt "
    "mittelwert kontrolle differenz vorjahr veranderung pourcent participation electeurs remarque "
    "remarques commentaire moyenne ecart partecipazione elettori divisore osservazioni differenza "
    "population beteiligung abstention abstentions astenuti enthaltungen nichtwahler briefwahler "
    "wahlerinnen waehler waehlende stimmende kandidierende kandidaten candidates candidats "
    "candidati year jahr annee anno plz npa postcode quorum threshold sperrklausel wahlschlussel "
    "auslandschweizer inhabitants ausgezahlt ausgezahlte counted depouille depouillees "
    "scrutinati gewahlte gewahlt elus eletti date datum"
)
# Alone, these may head valid ballots as well as valid votes.
_VALID = _set("valid gultig gultige gueltig gueltige valables exprimes validi elected")
_SHARE = _set("share pct perc proz quota quote part")
_ABSOLUTE = _set("absolut absolute abs absolu assoluti anzahl n nombre count")
# Recognised also when they are cut short or slightly misspelt.
_LONG = _set("stimmberechtigte wahlberechtigte stimmbeteiligung wahlbeteiligung wohnbevolkerung")
# These mark other figures whatever stands beside them, also at the end of a German compound.
_SURELY_OTHER = re.compile(
    r"\b(turnout|electorate|eligible|ballot(s| papers)|percent(age)?|inscrits|votants|bulletins"
    r"|pourcentage|percentuale|affluenza|iscritti|votanti|schede|abitanti|habitants|aventi diritto"
    r"|einwohner(zahl|innen)?|absolute(s mehr| majority)|majorite absolue|maggioranza assoluta"
    r"|(un)?veranderte|ohne (listen)?bezeichnung|sans denomination|senza intestazione"
    r"|(zusatz|kandidaten|panaschier)stimmen|(wahl|stimm) ?beteiligung)\b"
    r"|(berechtigte[nr]?|anteile?|zettel|ausweise|divisor|diviseur|bevolkerung|prozent)\b"
)
_PART = re.compile(r"\W*(davon|darunter|dont|di cui|of which|thereof)\s", re.IGNORECASE)
_FOOTNOTE_MARK = re.compile(r"[⁰¹²³⁴-⁹]+⁾?|(?<=[^\W\d])\s?[(\[]?[0-9][)\]]$")
_BRACKETS = re.compile(r"\([^()]*\)$")
_SEATS_IN_NAME = re.compile(
    r"(?P<name>[^'].{0,200}?)\s*[(\[,\n]\s*"
    r"(?:(?P<before>[0-9]{1,10}) (?P<unit>\w+)|(?P<label>\w+):? (?P<after>[0-9]{1,10}))[)\]]?",
    re.DOTALL,
)
_NUMBER = _set("nr nummer numero number bfs listennummer listennr wahlkreisnummer code")
_NAME = _set("name names nom nome bezeichnung")
_FILLER = _set(
    "of the per in to be no n id number count all valid cast electoral available allocated group "
    "fill filled and anzahl anz zahl der die pro je im zu und alle vergebende vergeben verteilende "
    "gultige gultigen gueltige abgegebene nombre nb de des du d la a par et pourvoir repartir "
    "valables exprimes electorale groupe taux numero di dei del da e assegnare validi valide "
    "elettorale gruppo gruppi groupes nbre elire eleggere elected innen papers resident residente"
)
_NOTE = re.compile(r"[*†¹²³#(]|.*:(\s|$)|.{80}")
_DETAIL = re.compile(
    r"(source|quelle|fonte|stand|status|etat|stato|date|datum|data|as of|year|jahr|annee|anno"
    r"|created|exported|erstellt|page|seite|pagina)( (on|at|am|vom|au|le|al|il))?\s*(:|[0-9]|$)"
)
_YES = _set(
    "yes y true x 1 elected ja j wahr gewahlt gewaehlt oui vrai elu elue si vero eletto eletta"
)
_NO = _set(
    "no n not false 0 unelected substitute nein nicht falsch ersatz ersatzperson non faux "
    "suppleant suppleante falso subentrante"
)
_REST = _set("other others ubrige uebrige andere sonstige diverse autres divers altri altre")


def _words(text: str) -> list[str]:
    spaced = re.sub("(?<=[a-z]{3})(?=[A-Z][a-z])", " ", _FOOTNOTE_MARK.sub("", text))
    plain = unicodedata.normalize("NFKD", spaced.casefold())
    return re.findall(r"[^\W_]+|[%∑#]", "".join(c for c in plain if not unicodedata.combining(c)))


def label_of(value: object) -> Label | None:
    """What a heading says; None for a name."""
    return _label(value) if isinstance(value, str) and len(value) < 80 else None


@lru_cache(maxsize=4096)
def _label(text: str) -> Label | None:
    if text in ("+/-", "+/−", "±"):
        return Label.OTHER
    words = _words(text)
    if not words or text.startswith("'"):
        return None
    core = set(words) - _FILLER
    beside = _PARTY | _DISTRICT | _TOTAL | _VOTES | _NAME
    undated = {word for word in core if not re.fullmatch("(19|20)[0-9]{2}", word)}
    if words[-1] == "%" or words[0] == "%" or text.lower() in ("#", "no.", "n°", "n."):
        # "The 99%" is a name.
        is_name = len(words) > 1 and re.search("[0-9] ?%$", text) and not core & _OTHER
        return None if is_name else Label.OTHER
    if undated & (_OTHER | _NUMBER) and undated <= _OTHER | _NUMBER | beside:
        return Label.OTHER
    if _VALID.issuperset(words):
        return Label.OTHER
    if undated & _VOID and undated <= _VOID | _OTHER | beside:
        return Label.VOID
    if _SURELY_OTHER.search(" ".join(words)) or _PART.match(text) or _resembles_other(words):
        return Label.OTHER
    if undated & _SEATS:
        if undated <= _SEATS | beside | {"min", "max", "neu", "new"}:
            return Label.OTHER if undated & {"min", "max"} else Label.SEATS
        # "Seats (37 in all)"
        bare = _BRACKETS.sub("", text)
        return Label.SEATS if bare != text and _label(bare) is Label.SEATS else None
    if words[0] in _TOTAL or words[-1] in _TOTAL:
        return Label.TOTAL
    if undated and undated <= beside | _TOGETHER | _ALL and (core & _TOGETHER or words[0] in _ALL):
        return Label.TOTAL
    if undated & _VOTES and undated <= beside:
        return Label.VOTES
    # "List A" and "Die Liste" are names, though all but one of their words are fillers.
    is_proper = words[-1] in ("a", "d", "e", "n") or words[0] in ("the", "die", "der", "la")
    if core and core <= _PARTY | _DISTRICT | _NAME and not is_proper:
        if {"id", "no", "number", "numero"} & set(words):
            return Label.OTHER
        if bool(core & _PARTY) == bool(core & _DISTRICT):
            return Label.CORNER
        return Label.PARTY if core & _PARTY else Label.DISTRICT
    return None


def _resembles_other(words: list[str]) -> bool:
    joined = "".join(word for word in words if word not in _FILLER)
    if not joined.startswith(("st", "w")):
        return False
    is_cut_short = len(joined) >= 7 and any(word.startswith(joined) for word in _LONG)
    return is_cut_short or bool(get_close_matches(joined, _LONG, 1, 0.88))


def heads_counts(value: object) -> bool:
    """Whether a heading under a name, and beside "%" or "Seats", stands over the votes."""
    is_absolute = isinstance(value, str) and value.casefold().rstrip(".") in _ABSOLUTE
    return is_absolute or label_of(value) is Label.VOTES


def speaks_of_votes(text: str) -> bool:
    """Whether a name reads like "Postal votes" or "Suffrages nominatifs"."""
    words = _words(text)
    is_english = words[-1:] in (["votes"], ["voters"])
    return is_english or any(w.endswith(("stimmen", "suffrages")) or w == "voti" for w in words)


def heads_lists(value: object) -> bool:
    """Whether a heading says "List": beside "Party", its names may differ between districts."""
    words = _words(str(value))
    return any(w.startswith("list") for w in words) and not any(
        "group" in w or "grupp" in w for w in words
    )


def is_list_number(value: object) -> bool:
    return bool(re.fullmatch(r"list[ea]? (n[or]?\.? ?)?[0-9]+", str(value), re.IGNORECASE))


def is_part(text: str) -> bool:
    """Whether a heading such as "of which by post" or "in %" details the line before it."""
    return _PART.match(text) is not None or "%" in text


def mentions_seats(text: str) -> bool:
    return not _SEATS.isdisjoint(_words(text))


def name_and_seats(text: str) -> tuple[str, str] | None:
    """The two parts of a heading such as "North (7 seats)"."""
    match = _SEATS_IN_NAME.fullmatch(text)
    if match is None or label_of(match["unit"] or match["label"]) is not Label.SEATS:
        return None
    return match["name"], match["before"] or match["after"]


def without_votes(text: str) -> str | None:
    """The name in a heading such as "North votes" or "Stimmen Nord"."""
    return _without(_VOTES, text)


def without_share(text: str) -> str | None:
    return _without(_SHARE, text)


def _without(measure: frozenset[str], text: str) -> str | None:
    words = text.replace("_", " ").split() if "_x" not in text else text.split()
    rest = [word for word in words if word.casefold().strip("():.") not in measure]
    return " ".join(rest) if 0 < len(rest) == len(words) - 1 else None


def is_note(text: str) -> bool:
    return _NOTE.match(text) is not None or is_detail(text)


def is_detail(text: str) -> bool:
    """Whether a text heads a date, a source or the like, which may be a figure."""
    return _DETAIL.match(text.casefold().replace("é", "e")) is not None


def without_footnote(text: str) -> str:
    return _FOOTNOTE_MARK.sub("", text)


def is_remainder(text: str) -> bool:
    """Whether a name stands for several small parties together."""
    return bool(_REST & set(_words(text)[:1]))


def is_yes(text: str) -> bool | None:
    """What a cell says of whether someone is elected; None if it says something else."""
    words = _words(text)
    if not words or words[0] in _NO:
        return False
    return True if len(words) == 1 and words[0] in _YES else None
