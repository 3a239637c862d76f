"""Files of BAZI, the University of Augsburg's program, that ask for a biproportional result."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from django.utils.translation import gettext as _

from allocation.values.fields import MAX_PARTIES
from allocation.values.numerals import write_count
from elections.readers.cells.decoding import decode
from elections.readers.cells.sheet import Sheet
from elections.readers.figures.draft import draft_of
from elections.readers.figures.table import Table
from elections.readers.formats.bazi_meaning import bind_parties_to_minima, join_lists
from elections.readers.limits import MAX_ROWS, check_table_size, too_many_cells
from elections.readers.names import read_text
from elections.readers.outcome import Draft, Options, Question, Refusal, at_line
from elections.wording.counts import shorten, tidy

METHODS = {
    "DivStd": "webster",
    "DivAbr": "jefferson",
    "DivDwn": "jefferson",
    "DivAuf": "adams",
    "DivUp": "adams",
    "DivUpw": "adams",
    "DivGeo": "hill",
    "DivHar": "dean",
    "Webster": "webster",
}
DISTRICT_OPTIONS: dict[str, dict[str, str]] = {
    "biprop": {},
    "nzz": {"votes_per_voter": "district_seats", "voter_numbers": "rounded"},
}
_KEYWORDS = {
    spelling: spellings.split()[0]
    for spellings in (
        "title titel",
        "method methode methods methoden",
        "input eingabe",
        "output ausgabe",
        "ties patts",
        "districtoption distriktoption",
        "district distrikt",
        "seats mandate mandates accuracy genauigkeit",
        "data daten",
        "info",
        "encoding kodierung",
        "end ende",
    )
    for spelling in spellings.split()
}
_BOUND_KINDS = {
    **dict.fromkeys(("min", "minimum", "mindestbedingung"), "min"),
    **dict.fromkeys(("max", "maximum"), "max"),
    "min..max": "min..max",
}
_STATIONARY = re.compile(r"r=(0|1|0?\.[0-9]{1,30}|1\.0{1,30})", re.IGNORECASE)
_KEYWORD_LINE = re.compile(r"=([A-Za-z]+)=(.*)")
_DATA_ROW = re.compile(r'(?:"([^"]*)"|([^"\s]\S*))\s*(\S*)\s*(.*)')
_BOUND = re.compile(r"([0-9]{1,12}|oo|∞)(?:\s*\.\.\s*([0-9]{1,12}|oo|∞))?")


def is_bazi(data: bytes) -> bool:
    start = data[:20_000].replace(b"\0", b"").decode("latin-1")
    found = re.findall(r"(?:^|[\r\n\xbf\xfe\xff])[ \t]*=([A-Za-z]+)=", start)
    return any(word.lower() in _KEYWORDS for word in found)


def read_bazi(data: bytes, options: Options) -> Draft:
    declared = re.search(rb"(?im)^\s*=(?:kodierung|encoding)=\s*utf-?8", data[:20_000])
    try:
        text = decode(data, options.encoding or ("utf-8" if declared else None))
    except Question:
        text = data.decode("latin-1")
    return _Reader(options).read(_sections(text))


@dataclass
class _Section:
    keyword: str
    number: int
    lines: list[tuple[int, str]] = field(default_factory=list)

    @cached_property
    def text(self) -> str:
        return " ".join(line for _number, line in self.lines)


def _sections(text: str) -> list[_Section]:
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise too_many_cells()
    sections = [_Section("info", 0)]  # Whatever precedes the first keyword; it is dropped.
    for number, line in enumerate(map(tidy, re.split(r"\r\n|\r|\n", text)), 1):
        if match := _KEYWORD_LINE.match(line):
            keyword = _KEYWORDS.get(match[1].lower())
            if keyword == "end":
                return sections[1:]
            if keyword or sections[-1].keyword != "info":
                sections.append(_Section(keyword or match[1], number))
                line = match[2].strip()
        if line:
            sections[-1].lines.append((number, line))
    raise Refusal(_("The BAZI file does not end with =END= or =ENDE=. It may be cut short."))


class _Reader:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.table = Table(Sheet(has_columns=False))
        self.settings: dict[str, _Section] = {}
        self.parties: dict[str, int] = {}
        # Each row's party. Several rows share one where their names have a colon.
        self.owners: list[str] = []
        self.bounds: dict[tuple[int, int], dict[str, int]] = {}
        self.passed_over: list[int] = []

    def fault(self, number: int, cause: str) -> None:
        self.table.faults.append(at_line(number, cause))

    def read(self, sections: list[_Section]) -> Draft:
        table = self.table
        districts = self._districts(sections)
        check_table_size(0, len(districts))
        rules = self._district_option(len(districts)) | self._method()
        title = self.settings.get("title", _Section("title", 0)).text
        names = {}
        for parts in districts:
            head = next(iter(parts.values()))
            name = parts["district"].text if "district" in parts else title or _("District")
            names[head.number, 1] = read_text(name.strip('"'))
            table.seats.append(self._seats(parts.get("seats")))
        table.districts = table.distinct_names(names)
        for d, parts in enumerate(districts):
            for number, line in parts["data"].lines if "data" in parts else ():
                self._data_row(d, number, line)
        if not table.parties:
            raise Refusal(*table.faults, _("The BAZI file has no votes under =DATA= or =DATEN=."))
        if self.passed_over:
            if (kind := self._third_kind) in ("", "---"):
                cause = _("=INPUT= gives the third column no meaning, so it was not read.")
            else:
                cause = _("The third column, “%(kind)s”, is no bound, so it was not read.")
            table.warnings.append(at_line(self.passed_over[0], cause % {"kind": shorten(kind)}))
        # Absent lists can hide the parties' order, so our own files give it under =INFO=.
        info = [line for _number, line in self.settings.get("info", _Section("info", 0)).lines]
        owners = dict(zip(table.parties, self.owners, strict=True))
        bounds = [(table.parties[p], table.districts[d], b) for (p, d), b in self.bounds.items()]
        table.restore_order([read_text(line.strip('"')) for line in info[1 : MAX_PARTIES + 1]])
        draft = draft_of(table, self.options)
        draft.document["rules"] = rules
        join_lists(draft, owners, bounds)
        if not self.options.preset:
            chosen = {"method": self.options.method} if self.options.method else {}
            bind_parties_to_minima(draft, rules | chosen)
        if title:
            draft.document["name"] = read_text(title)
        draft.has_rules = True
        return draft

    def _districts(self, sections: list[_Section]) -> list[dict[str, _Section]]:
        districts: list[dict[str, _Section]] = []
        for section in sections:
            keyword = section.keyword
            if keyword in ("district", "seats", "data"):
                if keyword == "district" or not districts:
                    districts.append({})
                known = districts[-1]
            elif keyword in _KEYWORDS:
                known = self.settings
            else:
                cause = _("The keyword =%(keyword)s= is not known.")
                self.fault(section.number, cause % {"keyword": shorten(keyword)})
                continue
            first = known.setdefault(keyword, section)
            repeats = keyword == "info" or (known is self.settings and first.text == section.text)
            if first is not section and not repeats:
                self.table.repeated((section.number, 1), f"={keyword.upper()}=", (first.number, 1))
        return districts

    def _seats(self, section: _Section | None) -> list[tuple[int, int]]:
        if section is None or not section.text:
            return []
        if ".." in section.text or "," in section.text:
            cause = _("“%(text)s” asks for several sizes of parliament. Give one number of seats.")
            self.fault(section.number, cause % {"text": shorten(section.text)})
        self.table.sheet.rows.setdefault(section.number, {})[1] = section.text
        return [(section.number, 1)]

    def _district_option(self, districts: int) -> dict[str, str]:
        section = self.settings.get("districtoption")
        if section and section.text.lower() in DISTRICT_OPTIONS:
            return dict(DISTRICT_OPTIONS[section.text.lower()])
        if section:
            cause = _(
                "The district option “%(text)s” is not biprop or NZZ. Separate districts are "
                "another job than a biproportional allocation."
            )
            self.fault(section.number, cause % {"text": shorten(section.text)})
        elif districts > 1:
            self.table.faults.append(
                _(
                    "Without =DISTRICTOPTION= the districts are separate. Add it, with biprop or "
                    "NZZ, if the allocation is biproportional."
                )
            )
        return {}

    def _method(self) -> dict[str, str]:
        section = self.settings.get("method")
        if section is None or not section.text:
            self.table.warnings.append(_("The BAZI file names no method. Webster’s is assumed."))
            return {}
        known = {name.lower(): method for name, method in METHODS.items()}
        methods = {}
        for name in re.findall(r"[^,;+\s]+", re.sub(r" ?= ?", "=", section.text[:2000]))[:50]:
            if name.lower() in known:
                methods[known[name.lower()]] = name
                continue
            if point := _STATIONARY.fullmatch(name):
                methods[f"stationary:{write_count(Fraction(point[1]))}"] = name
                continue
            cause = (
                _("The divisor method “%(name)s” cannot be read. Use one of %(known)s.")
                if name.lower().startswith(("div", "r="))
                else _("“%(name)s” is a quota method, or unknown. Use one of %(known)s.")
            )
            self.fault(section.number, cause % {"name": shorten(name), "known": ", ".join(METHODS)})
        chosen = self.options.method or self.options.preset
        if len(methods) > 1 and not chosen and not self.table.faults:
            text = at_line(section.number, _("The file names several methods. Which applies?"))
            raise Question("method", text, list(methods.items()))
        return {"method": next(iter(methods), "webster")}

    def _data_row(self, district: int, number: int, line: str) -> None:
        table = self.table
        match = _DATA_ROW.fullmatch(line)
        if line.startswith("+"):
            cause = _("“%(text)s” joins an alliance of lists, which is another job.")
            return self.fault(number, cause % {"text": shorten(line)})
        if match is None or not match[3] or not (name := tidy(match[1] or match[2] or "")):
            cause = _("“%(text)s” is not a name followed by its votes.")
            return self.fault(number, cause % {"text": shorten(line)})
        table.sheet.rows.setdefault(number, {}).update({1: name, 2: match[3]})
        owner = read_text(name.rpartition(":")[2]) or read_text(name)
        name = read_text(name)
        party = self.parties.setdefault(name, len(self.parties))
        if party == len(table.parties):
            table.parties.append(name)
            self.owners.append(owner)
            check_table_size(len(table.parties), 0)
        first = table.votes.setdefault((party, district), (number, 2))
        if first[0] != number:
            table.repeated((number, 1), name, first)
        elif match[4]:
            self._third_column(number, match, (party, district))
        return None

    @cached_property
    def _third_kind(self) -> str:
        items = self.settings.get("input", _Section("input", 0)).text[:500].split(",")
        return items[2].strip() if len(items) > 2 else ""

    def _third_column(self, number: int, row: re.Match[str], cell: tuple[int, int]) -> None:
        kind = _BOUND_KINDS.get(re.sub(r" |\(lo[ck]al\)", "", self._third_kind.lower()), "")
        ends = _BOUND.fullmatch(row[4])
        values = {"text": shorten(row[0]), "kind": shorten(kind)}
        if len(row[3]) <= 3 and re.match("[0-9]{3}", row[4]) and self._third_kind in ("", "---"):
            cause = _(
                "“%(text)s” has two numbers. Write the votes without a space, and a name in quotes."
            )
            self.fault(number, cause % values)
        elif not kind:
            self.passed_over.append(number)
        elif (
            ends is None
            or (ends[2] is None) == (kind == "min..max")
            or (kind != "max" and not ends[1].isdigit())
        ):
            self.fault(
                number, _("“%(text)s” does not end in a bound of the kind %(kind)s.") % values
            )
        else:
            pairs = zip(kind.split(".."), ends.groups(), strict=False)
            self.bounds[cell] = {end: int(text) for end, text in pairs if text.isdigit()}
