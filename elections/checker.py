"""Check a Seatproof record, or the one inside a PDF:  python checker.py FILE

This file needs Python 3.11 and nothing else, and shares no code with the solver. It never looks
for divisors: it takes those of the record and proves that they, and so the seats, are right.
All arithmetic is exact. Quotients are squared throughout, because Hill's signposts are roots.

Exit status: 0 confirmed, 1 rejected, 2 not a record.
"""

import hashlib
import json
import re
import sys
import unicodedata
import zlib
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import comb, isqrt, prod
from pathlib import Path
from typing import Any, NamedTuple

FORMAT = "seatproof-record/1"
COUNTED_UP_TO = 10_000
LARGEST_RECORD = 64 * 2**20
RECORD_NAME = "record.json"
MOST_SEATS, MOST_DIGITS = 10**9, 40
# Exact arithmetic takes time with the square of the digits, for each list.
LONGEST_DIVISOR, MOST_DIVISOR_WORK = 20_000, 10**11

MALFORMED = ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError

Json = dict[str, Any]
Span = tuple[int, int]
Arc = tuple[int, int]
Seats = dict[Arc, int]
Count = int | Fraction
# A candidate: party, district and position.
Place = tuple[str, str, int]


def _(text: str) -> str:
    """Mark a sentence that the site translates."""
    return text


class Finding:
    """A sentence about a record, with its figures kept apart so that it can be translated."""

    def __init__(self, text: str, **values: object) -> None:
        self.text, self.values = text, values

    def __str__(self) -> str:
        """A name in a record must not steer the terminal."""
        text = self.text % self.values
        return "".join(sign if sign.isprintable() else ascii(sign)[1:-1] for sign in text)


class Rejected(Finding, Exception):
    """The record is wrong."""


class NoRecord(Rejected):
    """The file holds no record at all."""


def require(holds: object, otherwise: str, **values: object) -> None:
    if not holds:
        raise Rejected(otherwise, **values)


def well_formed(holds: object, field: str) -> None:
    require(holds, _("The record is malformed at “%(field)s”."), field=field)


def whole(value: Any, field: str) -> int:
    well_formed(type(value) is int and value >= 0, field)
    return int(value)


def number(value: Any, field: str, digits: int = MOST_DIGITS) -> Fraction:
    if not isinstance(value, str):
        well_formed(whole(value, field) < 10**digits, field)
        return Fraction(value)
    above, _slash, below = value.partition("/")
    well_formed(max(len(above.replace(".", "")), len(below)) <= digits, field)
    well_formed(re.fullmatch(r"[0-9]+([./][0-9]+)?|[.][0-9]+", value), field)
    return Fraction(Decimal(above)) / Fraction(Decimal(below or 1))


def squared(divisor: Any) -> Fraction:
    well_formed(isinstance(divisor, str), "divisor")
    root = re.fullmatch(r"sqrt\((.*)\)", divisor)
    value = number(root[1] if root else divisor, "divisor", LONGEST_DIVISOR)
    well_formed(value > 0, "divisor")
    return value if root else value**2


def check_keys(entry: Any, field: str, required: str, optional: str = "") -> None:
    well_formed(isinstance(entry, dict) and entry.keys() >= set(required.split()), field)
    for key in entry.keys() - {*required.split(), *optional.split()}:
        well_formed(False, f"{field}.{key[:60]}")


def entries(parent: Json, field: str, most: int, required: str, optional: str = "") -> list[Json]:
    found = parent.get(field, [])
    well_formed(isinstance(found, list) and len(found) <= most, field)
    for entry in found:
        check_keys(entry, field, required, optional)
        for key in entry.keys() & {"name", "short_name", "details", "colour"}:
            well_formed(isinstance(entry[key], str), f"{field}.{key}")
        for key in entry.keys() & {"number", "id"}:
            well_formed(isinstance(entry[key], str) or number(entry[key], key) >= 0, key)
        well_formed(name_key(entry.get("name", "-")), f"{field}.name")
    return list(found)


def name_key(name: str) -> str:
    """Names that differ only in case, outer spaces or Unicode form are the same."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return unicodedata.normalize("NFKC", folded).strip()


def check_form(election: Json) -> None:
    """Refuse what is no election. A key that is not known here must not pass as if applied."""
    optional = "name date language rules total_seats list_bounds lots candidates communes"
    check_keys(election, "election", "format parties districts votes", optional)
    well_formed(election["format"] == "seatproof-election/1", "election.format")
    well_formed(isinstance(election.get("name", ""), str), "name")
    well_formed(election.get("language", "en") in ("en", "de", "fr", "it"), "language")
    day = election.get("date", "2000-01-01")
    well_formed(date.fromisoformat(day).isoformat() == day, "date")
    parties = entries(election, "parties", 200, "name", "seats colour number short_name")
    districts = entries(election, "districts", 1000, "name seats")
    ballots = "eligible received blank invalid empty_votes"
    communes = entries(
        election, "communes", 10_000, "name district votes", f"id counted candidate_votes {ballots}"
    )
    for lines in parties, districts, communes:
        names = Counter((line.get("district"), name_key(line["name"])) for line in lines)
        for (_district, name), count in names.items():
            require(count == 1, _("“%(name)s” appears twice."), name=name)
    well_formed(parties and districts, "election")
    for party in parties:
        well_formed(re.fullmatch("#[0-9a-fA-F]{6}", party.get("colour", "#000000")), "colour")
    candidates = entries(
        election, "candidates", 50_000, "party district position name votes", "number details"
    )
    standing = Counter(candidate["district"] for candidate in candidates)
    known = {district["name"] for district in districts}
    for commune in communes:
        well_formed(commune["district"] in known, "district")
        well_formed(len(commune["votes"]) == len(parties), "communes.votes")
        own = commune.get("candidate_votes", [0] * standing[commune["district"]])
        well_formed(
            None not in own and len(own) == standing[commune["district"]], "candidate_votes"
        )
        if commune.get("counted") is False:  # The others' counts are read when they are added up.
            counts_of(commune["votes"] + own)
            for key in commune.keys() & set(ballots.split()):
                count_of(commune[key])
    entries(election, "list_bounds", 200_000, "party district", "min max")
    for lot in entries(election, "lots", 50_000, "stage drawn"):
        keys = {"parties": "party", "candidates": "party district position"}
        entries(lot, "drawn", 200_000, keys.get(lot["stage"], "party district"))
    well_formed(all(isinstance(row, list) for row in election["votes"]), "votes")


@lru_cache(maxsize=4096)
def signpost(method: str, seats: int) -> Fraction:
    """The square of the quotient at which `seats` turns into one seat more."""
    if method == "hill":
        return Fraction(seats * (seats + 1))
    if method == "dean":
        return (seats * (seats + 1) / (seats + Fraction(1, 2))) ** 2
    named = {"adams": "stationary:0", "webster": "stationary:1/2", "jefferson": "stationary:1"}
    family, offset = named.get(method, method).split(":")
    well_formed(family == "stationary" and number(offset, "method") <= 1, "method")
    return (seats + Fraction(offset)) ** 2


def rounded(method: str, square: Fraction) -> Span:
    """The fewest and the most seats for a positive quotient. They differ only on a signpost."""
    below = isqrt(square.numerator // square.denominator)
    if below and square == signpost(method, below - 1):
        return below - 1, below
    turn = signpost(method, below)
    return below + (square > turn), below + (square >= turn)


class Network:
    """Seats flow along arcs, each within its span. At every node as many leave as arrive.

    Two valid flows differ by cycles along which seats can move, so cycles reveal every tie.
    """

    def __init__(self, spans: dict[Arc, Span], start: Seats) -> None:
        self.spans, self.flow = spans, Seats()
        self.nodes = {node for arc in spans for node in arc}
        self.onward: dict[int, set[int]] = {node: set() for node in self.nodes}
        self.surplus = dict.fromkeys(self.nodes, 0)
        for arc, (low, high) in spans.items():
            self.send(*arc, min(max(start.get(arc, low), low), high))

    def room(self, tail: int, head: int) -> int:
        if (tail, head) in self.spans:
            return self.spans[tail, head][1] - self.flow[tail, head]
        return self.flow[head, tail] - self.spans[head, tail][0]

    def send(self, tail: int, head: int, seats: int) -> None:
        arc, sign = ((tail, head), 1) if (tail, head) in self.spans else ((head, tail), -1)
        self.flow[arc] = self.flow.get(arc, 0) + sign * seats
        self.surplus[tail] -= seats
        self.surplus[head] += seats
        self.allow([arc], True)

    def allow(self, arcs: Iterable[Arc], allowed: bool) -> None:
        """Let seats move on these arcs, either way as far as there is room, or forbid it."""
        for a, b in arcs:
            for tail, head in (a, b), (b, a):
                if allowed and self.room(tail, head):
                    self.onward[tail].add(head)
                else:
                    self.onward[tail].discard(head)

    def search(self, starts: list[int], goals: Container[int]) -> tuple[list[Arc], set[int]]:
        """A shortest path to a goal, last step first; or no path, and all nodes within reach."""
        unseen, before, queue = self.nodes - set(starts), dict[int, int](), list(starts)
        for node in queue:
            for reached in unseen & self.onward[node]:
                unseen.remove(reached)
                before[reached] = node
                queue.append(reached)
                if reached in goals:
                    path = [(node, reached)]
                    while path[-1][0] in before:
                        path.append((before[path[-1][0]], path[-1][0]))
                    return path, set()
        return [], set(queue)

    def balance(self) -> set[int]:
        """Make the flow valid. If none is, return nodes that cannot get rid of their seats."""
        while starts := [node for node, seats in self.surplus.items() if seats > 0]:
            path, stuck = self.search(starts, {n for n, s in self.surplus.items() if s < 0})
            if not path:
                return stuck
            ends = self.surplus[path[-1][0]], -self.surplus[path[0][1]]
            seats = min(*ends, *(self.room(*step) for step in path))
            for step in path:
                self.send(*step, seats)
        return set()

    def move(self, arc: Arc) -> Arc:
        """The one direction in which a seat can move on an arc with two possible values."""
        return arc if self.room(*arc) else (arc[1], arc[0])

    def tied(self, arcs: Iterable[Arc]) -> list[frozenset[Arc]]:
        """Those of these two-valued arcs that lie on a cycle, in independent groups."""
        reach: dict[int, frozenset[int]] = {}
        groups: dict[frozenset[int], list[Arc]] = {}
        for arc in arcs:
            tail, head = self.move(arc)
            if head not in reach:
                reach[head] = frozenset(self.search([head], ())[1])
            if tail in reach[head]:
                groups.setdefault(reach[head], []).append(arc)
        return list(map(frozenset, groups.values()))

    def outcomes(self, group: frozenset[Arc]) -> int:
        """How many values these arcs can take together: exact, or some number above the limit."""
        # Along the longer side of the table, short cycles come first and the count ends sooner.
        is_wide = len({head for _tail, head in group}) > len({tail for tail, _head in group})
        arcs = sorted(group, key=lambda arc: arc[::-1] if is_wide else arc)
        # A shortcut: n cycles that share no arc give at least 2^n outcomes.
        used, least = list[Arc](), 1
        for tail, head in map(self.move, arcs):
            is_free = least <= COUNTED_UP_TO and head in self.onward[tail]
            if is_free and (path := self.search([head], {tail})[0]):
                least, used = 2 * least, [*used, *path, (tail, head)]
                self.allow(used, False)
        self.allow(used, True)
        return least if least > COUNTED_UP_TO else self.count(arcs, 0, {})

    def count(self, arcs: list[Arc], load: int, known: dict[tuple[int, int], int]) -> int:
        """Each other outcome is counted at the last arc on which it differs from this one.

        How many there are depends only on the load that the later arcs put on each node, so it is
        worked out once for each load. A load is one number, with 16 bits for every node.
        """
        loads = [(1 << 16 * head) - (1 << 16 * tail) for tail, head in map(self.move, arcs)]
        load += sum(loads)
        count, dead_end = 1, set[int]()
        self.allow(arcs, False)
        for place, arc in enumerate(arcs):
            load -= loads[place]
            (tail, head), key = self.move(arc), (place, load - loads[place])
            hopeless = head in dead_end and tail not in dead_end
            if count <= COUNTED_UP_TO and not hopeless and key not in known:
                path, dead_end = self.search([head], {tail})
                if path:
                    path.append((tail, head))
                    for step in path:
                        self.send(*step, 1)
                    self.allow([arc], False)
                    known[key] = self.count(arcs[:place], key[1], known)
                    for start, end in path:
                        self.send(end, start, 1)
            if key in known:
                count, dead_end = count + known[key], set()
            self.allow([arc], True)
        return count


class Audit:
    """Follows the steps of the law. Nodes are the parties, then the districts, then two ends."""

    def __init__(self, election: Json, result: Json) -> None:
        check_form(election)
        self.result, self.findings, self.stages = result, list[Finding](), list[str]()
        self.election, self.rules = election, election.get("rules", {})
        self.method = self.rules.get("method", "webster")
        lines = election["parties"] + election["districts"]
        self.names = [line["name"] for line in lines]
        self.parties = range(len(election["parties"]))
        self.districts = range(len(self.parties), len(lines))
        self.source, self.sink = len(lines), len(lines) + 1
        self.party = {self.names[i]: i for i in self.parties}
        self.district = {self.names[j]: j for j in self.districts}
        self.votes = {
            (i, j): number(0 if count is None else count, "votes")
            for i, row in zip(self.parties, election["votes"], strict=True)
            for j, count in zip(self.districts, row, strict=True)
        }
        spans = [self.span(district["seats"], -1) for district in election["districts"]]
        fixed = sum(low for low, _high in spans) if all(a == b for a, b in spans) else None
        self.total = self.span(election.get("total_seats", fixed), 0)[0]
        well_formed(type(election.get("total_seats", 0)) is int, "total_seats")
        well_formed(fixed in (None, self.total), "total_seats")
        self.totals = {
            node: self.span(line["seats"], self.total + 1)
            for node, line in enumerate(lines)
            if "seats" in line
        }
        self.computed = len(self.totals) == len(self.districts)
        well_formed(self.computed or len(self.totals) == len(lines), "seats")
        given = [self.span(party.get("seats", {}), -1) for party in election["parties"]]
        if all(low == high for low, high in given):
            well_formed(sum(low for low, _high in given) == self.total, "parties")
        lots = [lot for lot in election.get("lots", []) if lot["stage"] != "candidates"]
        self.lots = {lot["stage"]: lot["drawn"] for lot in lots}
        well_formed(len(self.lots) == len(lots), "lots")
        self.check_rules()

    def check_rules(self) -> None:
        choices: dict[str, list[object]] = {
            "votes_per_voter": ["one", "district_seats"],
            "voter_numbers": ["exact", "rounded"],
            "district_winner": [False, True],
            "winner_ties": ["none", "lot"],
            "candidate_ties": ["lot", "list_order"],
            "quorum.overall_basis": ["voters", "votes"],
            "quorum.combine": ["any", "all"],
        }
        free = {"method", "upper_method", "quorum", "quorum.district", "quorum.overall"}
        quorum = {f"quorum.{key}": value for key, value in self.rules.get("quorum", {}).items()}
        well_formed(not any("." in key for key in self.rules), "rules")
        for key, value in (self.rules | quorum).items():
            well_formed(key in free or repr(value) in map(repr, choices.get(key, [])), key)
        for key in quorum.keys() & free:
            well_formed(number(quorum[key], key) <= 100, key)
        for key in self.rules.keys() & {"method", "upper_method"}:
            signpost(self.rules[key], 0)
        needs_upper = quorum or self.rules.get("district_winner") or "upper_method" in self.rules
        well_formed(self.computed or not needs_upper, "rules")
        if self.rules.get("votes_per_voter") == "district_seats":
            well_formed(all(len(set(self.totals[j])) == 1 for j in self.districts), "rules")

    @staticmethod
    def span(seats: Any, no_limit: int) -> Span:
        """`no_limit` stands in for a missing maximum. With -1, such a span is never a fixed one."""
        ends = seats if isinstance(seats, dict) else {"min": seats, "max": seats}
        well_formed(set(ends) <= {"min", "max"}, "seats")
        well_formed(all(whole(end, "seats") <= MOST_SEATS for end in ends.values()), "seats")
        low = ends.get("min", 0)
        well_formed(low <= ends.get("max", low), "seats")
        return low, ends["max"] if "max" in ends else -1 if no_limit < 0 else max(no_limit, low)

    def arcs(self, named: list[Json]) -> set[Arc]:
        """The named lists; a party alone stands for the arc that brings it its seats."""
        arcs = {
            (self.party[entry["party"]], self.district[entry["district"]])
            if "district" in entry
            else (self.source, self.party[entry["party"]])
            for entry in named
        }
        require(len(arcs) == len(named), _("A party or list is named twice in one place."))
        return arcs

    def confirm(self, text: str, **values: object) -> None:
        self.findings.append(Finding(text, **values))

    def run(self) -> None:
        status, result = Persons(self).run(self.steps()), self.result
        listed = [tie["stage"] for tie in result["ties"]]
        require(listed == self.stages, _("The record lists a tie where there is none."))
        require(set(self.lots) <= set(self.stages), _("A lot was drawn where there is no tie."))
        require(result["status"] == status, _("The status should be “%(status)s”."), status=status)
        well_formed(status == "infeasible" or result["conflict"] is None, "conflict")
        if status == "unique":
            self.confirm(_("There is no tie: no other allocation obeys the rules."))
        elif status != "infeasible":
            self.confirm(_("No tie is left out."))

    def steps(self) -> str:
        running = self.check_quorum()
        if not self.computed:
            well_formed(self.result["upper"] is None, "upper")
        elif stopped := self.check_upper(running):
            return self.without_seats(stopped, set())
        spans = self.spans()
        if self.check_conflict(spans):
            return self.without_seats("infeasible", set())
        winners, settled = self.district_winners(running)
        if not settled:
            return self.without_seats("tie", set())
        waived, settled = self.check_waivers(spans, winners)
        if not settled:
            return self.without_seats("tie", waived)
        require(self.arcs(self.result["waived"]) == waived, _("The wrong guarantees are waived."))
        spans |= {arc: (max(spans[arc][0], 1), spans[arc][1]) for arc in winners - waived}
        if not self.check_lower(spans):
            return "tie"
        return "decided" if self.stages else "unique"

    def without_seats(self, status: str, waived: set[Arc]) -> str:
        empty = self.result["seats"] is None and self.result["divisors"] is None
        require(empty, _("The record gives seats to lists, although none can be allocated yet."))
        require(self.arcs(self.result["waived"]) == waived, _("The wrong guarantees are waived."))
        return status

    def voter_numbers(self) -> list[Fraction]:
        voters = [Fraction() for _party in self.parties]
        for (i, j), count in self.votes.items():
            if self.rules.get("votes_per_voter") == "district_seats":
                seats = self.totals[j][0]
                count = count / seats if seats else Fraction()
                if self.rules.get("voter_numbers") == "rounded":
                    count = Fraction((2 * count + 1) // 2)
            voters[i] += count
        return voters

    def check_quorum(self) -> list[int]:
        quorum, verdicts = self.rules.get("quorum", {}), list[set[int]]()
        if "district" in quorum:
            share = number(quorum["district"], "quorum") / 100
            bar = {j: share * sum(self.votes[i, j] for i in self.parties) for j in self.districts}
            verdicts.append({i for (i, j), n in self.votes.items() if n and n >= bar[j]})
        if "overall" in quorum:
            support = self.voter_numbers()
            if quorum.get("overall_basis") == "votes":
                support = [
                    Fraction(sum(self.votes[i, j] for j in self.districts)) for i in self.parties
                ]
            needed = number(quorum["overall"], "quorum") / 100 * sum(support)
            verdicts.append({i for i in self.parties if support[i] >= needed})
        combine = all if quorum.get("combine") == "all" or not verdicts else any
        running = [i for i in self.parties if combine(i in passed for passed in verdicts)]
        excluded = [self.names[i] for i in self.parties if i not in running]
        require(self.result["excluded"] == excluded, _("The quorum excludes other parties."))
        if verdicts:
            text = _("The quorum is applied correctly. Parties that pass: %(count)s of %(all)s.")
            self.confirm(text, count=len(running), all=len(self.parties))
        return running

    def check_upper(self, running: list[int]) -> str | None:
        """Fix the party totals, or return the status at which the calculation stops."""
        method, upper = self.rules.get("upper_method", self.method), self.result["upper"]
        voters = {i: n for i, n in enumerate(self.voter_numbers()) if n and i in running}
        if not voters or (signpost(method, 0) == 0 and len(voters) > self.total):
            named = {self.party[name] for name in self.result["conflict"]["parties"]}
            named_enough = not voters or len(named & set(voters)) > self.total
            require(upper is None and named_enough, _("The contradiction named is not one."))
            self.confirm(_("No upper apportionment exists for these votes and rules."))
            return "infeasible"
        divisor, spans = squared(upper["divisor"]), dict[Arc, Span]()
        spans[self.sink, self.source] = self.total, self.total
        for i in self.parties:
            span = rounded(method, voters[i] ** 2 / divisor) if i in voters else (0, 0)
            spans[self.source, i] = spans[i, self.sink] = span
        network = Network(spans, {})
        require(not network.balance(), _("The upper divisor gives the wrong number of seats."))
        text = _("Upper apportionment: the voter numbers and the divisor %(divisor)s are right.")
        self.confirm(text, divisor=upper["divisor"])
        seats, settled = self.settle("parties", network, [(self.source, i) for i in self.parties])
        text = _("The upper apportionment gives %(party)s another number of seats: %(seats)s.")
        for i, claimed in zip(self.parties, upper["seats"], strict=True):
            due = seats[self.source, i]
            require(whole(claimed, "upper") == due, text, party=self.names[i], seats=due)
            self.totals[i] = due, due
        return None if settled else "tie"

    def spans(self) -> dict[Arc, Span]:
        """What the totals, the bounds and the method allow, whatever the size of the counts."""
        spans = {(self.sink, self.source): (self.total, self.total)}
        spans |= {(self.source, i): self.totals[i] for i in self.parties}
        spans |= {(j, self.sink): self.totals[j] for j in self.districts}
        bounds: dict[Arc, Span] = {}
        for bound in self.election.get("list_bounds", []):
            arc = self.party[bound["party"]], self.district[bound["district"]]
            well_formed(arc not in bounds, "list_bounds")
            ends = {end: bound[end] for end in bound.keys() - {"party", "district"}}
            bounds[arc] = self.span(ends, self.total + 1)
        least = int(signpost(self.method, 0) == 0)
        for (i, j), count in self.votes.items():
            low, high = bounds.get((i, j), (0, self.total + 1))
            takes_part = count and high and self.totals[i][1] and self.totals[j][1]
            spans[i, j] = (max(low, least), high) if takes_part else (low, 0)
        return spans

    def check_conflict(self, spans: dict[Arc, Span]) -> bool:
        """Whether the record proves that no table of seats exists (Hoffman's condition)."""
        conflict = self.result["conflict"]
        if self.result["status"] != "infeasible":
            possible = all(low <= high for low, high in spans.values())
            text = _("No allocation can meet these totals, but the record does not say so.")
            require(possible and not Network(spans, self.claimed_seats()).balance(), text)
            return False
        named = {self.party[name] for name in conflict["parties"]}
        proven = any(low > high and i in named for (i, _j), (low, high) in spans.items())
        named |= {self.district[name] for name in conflict["districts"]}
        for ends in [], [self.source], [self.sink], [self.source, self.sink]:
            inside = named.union(ends)
            fewest = most = 0
            for (tail, head), (low, high) in spans.items():
                if head in inside and tail not in inside:
                    fewest, most = fewest + low, most + high
                elif tail in inside and head not in inside:
                    fewest, most = fewest - high, most - low
            proven = proven or not fewest <= 0 <= most
        require(proven, _("The contradiction named is not one."))
        self.confirm(_("No allocation exists: the parties and districts named prove it."))
        return True

    def claimed_seats(self) -> Seats:
        if self.result["seats"] is None:
            return {}
        return {
            (i, j): whole(seats, "seats")
            for i, row in zip(self.parties, self.result["seats"], strict=True)
            for j, seats in zip(self.districts, row, strict=True)
        }

    def district_winners(self, running: list[int]) -> tuple[set[Arc], bool]:
        """The lists that count as strongest, and whether no lot is owed for that."""
        winners, crowded = set[Arc](), dict[frozenset[Arc], int]()
        for j in self.districts if self.rules.get("district_winner") else ():
            most, seats = max(self.votes[i, j] for i in running), self.totals[j][0]
            strongest = frozenset((i, j) for i in running if most and self.votes[i, j] == most)
            if len(strongest) <= seats:
                winners |= strongest
            elif seats and self.rules.get("winner_ties") == "lot":
                crowded[strongest] = seats
        if not crowded:
            return winners, True
        self.check_tie("winners", list(crowded), lambda group: comb(len(group), crowded[group]))
        if "winners" not in self.lots:
            return winners, False
        drawn = self.arcs(self.lots["winners"])
        fills = all(len(drawn & group) == seats for group, seats in crowded.items())
        self.check_lot(fills and len(drawn) == sum(crowded.values()))
        return winners | drawn, True

    def check_lot(self, is_valid: bool) -> None:
        require(is_valid, _("A lot is not one of its tie’s outcomes."))
        self.confirm(_("The lot drawn for it is one of these outcomes."))

    def check_waivers(self, spans: dict[Arc, Span], winners: set[Arc]) -> tuple[set[Arc], bool]:
        """The guarantees that must give way, and whether no lot is owed for them.

        This is a minimum-cost flow in which each waiver costs 1. Nodes that cannot get rid of
        their seats are lifted, until a flow fits the spans that the heights allow. Then the flows
        within those spans are exactly the ones with the fewest waivers.
        """
        if not winners:
            return set(), True
        heights, flow = dict.fromkeys(range(self.sink + 1), 0), self.claimed_seats()
        while True:
            allowed = {}
            for (tail, head), (low, high) in spans.items():
                wanted = min(max(low, int((tail, head) in winners)), high)
                by_rise = {-1: (high, high), 0: (wanted, high), 1: (low, wanted), 2: (low, low)}
                allowed[tail, head] = by_rise[min(max(heights[head] - heights[tail], -1), 2)]
            network = Network(allowed, flow)
            stuck, flow = network.balance(), network.flow
            if not stuck:
                break
            heights |= {node: heights[node] + 1 for node in stuck}
        text = _("Guarantees of district winners: %(all)s. Fewest that must be waived: %(count)s.")
        self.confirm(text, all=len(winners), count=sum(not flow[arc] for arc in winners))
        at_risk = [arc for arc in winners if allowed[arc][0] == 0]
        seats, settled = self.settle("waiver", network, at_risk)
        return {arc for arc in at_risk if not seats[arc]}, settled

    def check_lower(self, spans: dict[Arc, Span]) -> bool:
        """Narrow every span to what the divisors allow. The flows left are all valid results."""
        given = self.result["divisors"]
        rows, columns = ([len(d or "") for d in given[key]] for key in ("parties", "districts"))
        work = sum((len(given["overall"]) + a + b) ** 2 for a in rows for b in columns)
        require(work <= MOST_DIVISOR_WORK, _("The divisors are too long to be checked."))
        overall, divisors = squared(given["overall"]), dict[int, Fraction]()
        for nodes, key in (self.parties, "parties"), (self.districts, "districts"):
            for node, divisor in zip(nodes, given[key], strict=True):
                if divisor is not None:
                    well_formed(self.totals[node][1], "divisors")
                    divisors[node] = squared(divisor)
                    arc = (self.source, node) if key == "parties" else (node, self.sink)
                    low, high = spans[arc]
                    if divisors[node] != 1:
                        spans[arc] = (high, high) if divisors[node] > 1 else (low, low)
        taking_part = [arc for arc in self.votes if spans[arc][1]]
        for i, j in taking_part:
            well_formed(i in divisors and j in divisors, "divisors")
            square = self.votes[i, j] ** 2 / (overall * divisors[i] * divisors[j])
            low, high = spans[i, j]
            down, up = (min(max(seats, low), high) for seats in rounded(self.method, square))
            spans[i, j] = down, up
        claimed = self.claimed_seats()
        network = Network(spans, claimed)
        require(not network.balance(), _("The divisors do not give the required totals."))
        self.confirm(_("The divisors give every party and every district its total."))
        seats, settled = self.settle("lists", network, self.votes)
        text = _("The divisors give %(party)s in %(district)s another number of seats: %(seats)s.")
        for (i, j), due in seats.items():
            names = {"party": self.names[i], "district": self.names[j]}
            require(claimed[i, j] == due, text, seats=due, **names)
        text = _("Every quotient is rounded correctly. Lists checked: %(count)s.")
        self.confirm(text, count=len(taking_part))
        return settled

    def settle(self, stage: str, network: Network, arcs: Iterable[Arc]) -> tuple[Seats, bool]:
        """The seats on these arcs after any lot, and whether no lot is owed.

        A lot names who gains a seat, or at the stage "waiver" who loses one.
        """
        spans, seats = network.spans, {arc: network.flow[arc] for arc in arcs}
        groups = network.tied(arc for arc in seats if spans[arc][0] < spans[arc][1])
        if not groups:
            return seats, True
        tied = set[Arc]().union(*groups)
        counts = {g: comb(len(g), sum(not network.room(*arc) for arc in g)) for g in groups}
        self.check_tie(
            stage, groups, counts.__getitem__ if stage == "parties" else network.outcomes
        )
        drawn = self.arcs(self.lots.get(stage, []))
        seats |= {arc: spans[arc][(arc in drawn) != (stage == "waiver")] for arc in tied}
        if stage in self.lots:
            chosen = Network(spans | {arc: (seats[arc], seats[arc]) for arc in tied}, network.flow)
            self.check_lot(drawn <= tied and not chosen.balance())
        return seats, stage in self.lots

    def check_tie(
        self, stage: str, groups: list[frozenset[Arc]], outcomes: Callable[[frozenset[Arc]], int]
    ) -> None:
        """The record may split a tie into other groups than these, if their outcomes multiply."""
        self.stages.append(stage)
        tie: Json = next((tie for tie in self.result["ties"] if tie["stage"] == stage), {})
        require(tie, _("A tie is left out of the record."))
        tied = sorted(arc for group in groups for arc in group)
        parts = [frozenset(self.arcs(part["between"])) for part in tie["groups"]]
        named = sorted(self.arcs(tie["between"])), sorted(arc for part in parts for arc in part)
        require(named == (tied, tied), _("A tie names the wrong parties or lists."))
        counts = {group: outcomes(group) for group in {*groups, *parts}}
        total = prod(counts[group] for group in groups)
        found = [total, prod(counts[part] for part in parts), *(counts[part] for part in parts)]
        claimed = [entry["outcomes"] for entry in (tie, tie, *tie["groups"])]
        right = claimed == [count if count <= COUNTED_UP_TO else None for count in found]
        require(right, _("A tie has another number of outcomes than the record says."))
        text = _("A tie is stated completely. Tied: %(count)s. Outcomes: %(outcomes)s.")
        if total > COUNTED_UP_TO:
            text = _("A tie is stated completely. Tied: %(count)s. Outcomes: over %(outcomes)s.")
        self.confirm(text, count=len(tied), outcomes=min(total, COUNTED_UP_TO))


class Persons:
    """The steps after the seats: the communes' sums, their protocols, and who is elected."""

    def __init__(self, audit: Audit) -> None:
        self.audit, self.result = audit, audit.result
        self.candidates = audit.election.get("candidates", [])
        self.places = list(map(place, self.candidates))
        self.votes = {
            at: count_of(c["votes"]) for at, c in zip(self.places, self.candidates, strict=True)
        }
        well_formed(len(self.votes) == len(self.places), "candidates")
        self.standing: dict[str, list[Place]] = {name: [] for name in audit.district}
        for at in self.places:
            row = audit.election["votes"][audit.party[at[0]]]
            well_formed(row[audit.district[at[1]] - len(audit.party)] is not None, "candidates")
            self.standing[at[1]].append(at)
        self.orders = candidate_lots(audit.election.get("lots", []))

    def run(self, status: str) -> str:
        """Given the status of the seats, return that of the whole result."""
        self.check_communes()
        if not self.places or status in ("tie", "infeasible"):
            empty = self.result.get("candidates") is None and not self.result.get("unfilled")
            require(empty, _("The record places candidates, although none can be placed yet."))
            require(not self.orders, _("A lot was drawn where there is no tie."))
            return status
        ties = self.check_ranks()
        if ties:
            self.check_ties(ties)
        is_open = not ties.keys() <= set(map(frozenset, self.orders))
        return "tie" if is_open else "decided" if ties else status

    def check_communes(self) -> None:
        audit, communes = self.audit, self.audit.election.get("communes", [])
        counted: dict[str, list[Json]] = {commune["district"]: [] for commune in communes}
        failed = []
        for commune in communes:
            well_formed(type(commune.get("counted", True)) is bool, "counted")
            if commune.get("counted", True):
                counted[commune["district"]].append(commune)
                failed += [(commune["district"], commune["name"], c) for c in self.gaps(commune)]
        for name, j in audit.district.items():
            lists, members = [audit.votes[i, j] for i in audit.parties], counted.get(name, [])
            persons = [self.votes[at] for at in self.standing[name]]
            by_commune = any("candidate_votes" in commune for commune in members)
            for key, stated in ("votes", lists), ("candidate_votes", persons):
                if name in counted and stated and (key == "votes" or by_commune):
                    columns = zip(stated, *(counts_of(c[key]) for c in members), strict=True)
                    text = _("The communes of %(district)s do not add up to its votes.")
                    require(all(due == sum(rest) for due, *rest in columns), text, district=name)
            if not by_commune and self.exceed(name, lists, persons):
                failed.append((name, None, "candidates"))
        text = _("The record does not list the failed checks of the protocols.")
        require(checks_in(self.result.get("failed_checks", [])) == failed, text)
        if communes:
            text = _("The communes add up. Counted: %(count)s of %(all)s.")
            audit.confirm(text, count=sum(map(len, counted.values())), all=len(communes))
        if communes or failed:
            text = _("The protocols are checked. Failed checks, all of them stated: %(count)s.")
            audit.confirm(text, count=len(failed))

    def gaps(self, commune: Json) -> Iterable[str]:
        keys = "eligible", "received", "blank", "invalid", "empty_votes"
        n = {key: count_of(commune[key]) for key in keys if key in commune}
        lists, audit = counts_of(commune["votes"]), self.audit
        if "eligible" in n and "received" in n and n["received"] > n["eligible"]:
            yield "turnout"
        seats = audit.totals[audit.district[commune["district"]]][0]
        lines = seats if audit.rules.get("votes_per_voter") == "district_seats" else 1
        if n.keys() >= set(keys[1:]):
            valid = n["received"] - n["blank"] - n["invalid"]
            yield from ["ballots"] * (valid * lines != sum(lists) + n["empty_votes"])
        if self.exceed(commune["district"], lists, counts_of(commune.get("candidate_votes", []))):
            yield "candidates"

    def exceed(self, district: str, lists: Sequence[Count], persons: Sequence[Count]) -> bool:
        """Whether some list's candidates have more votes than the list."""
        left = dict(zip(self.audit.party, lists, strict=True))
        for at, votes in zip(self.standing[district], persons, strict=False):
            left[at[0]] -= votes
        return min(left.values()) < 0

    def check_ranks(self) -> dict[frozenset[Place], int]:
        """Returns each set of equals that a list's last seat splits, with its outcomes."""
        audit, by_order = self.audit, self.audit.rules.get("candidate_ties") == "list_order"
        seats = {(audit.names[i], audit.names[j]): n for (i, j), n in audit.claimed_seats().items()}
        equals: dict[tuple[str, str, Count], list[Place]] = {}
        for at in sorted(self.places):
            equals.setdefault((*at[:2], -self.votes[at]), []).append(at)
        unused = {frozenset(order): order for order in self.orders}
        well_formed(sum(map(len, unused)) == sum(map(len, self.orders)), "lots")
        ahead, due, ties = dict.fromkeys(seats, 0), {}, {}
        for (party, district, _votes), group in sorted(equals.items()):
            before, won = ahead[party, district], seats[party, district]
            order = group if by_order or len(group) == 1 else unused.pop(frozenset(group), None)
            if not by_order and before < won < before + len(group):
                ties[frozenset(group)] = comb(len(group), won - before)
            for step, at in enumerate(order or group):
                # Without an order, any of them could come last.
                best, worst = (step, step) if order else (0, len(group) - 1)
                outcome = (
                    "elected" if before + worst < won else "tie" if before + best < won else ""
                )
                due[at] = before + best + 1, outcome or ("substitute" if won else "unelected")
            ahead[party, district] += len(group)
        require(not unused, _("A lot is not one of its tie’s outcomes."))
        text = _("The votes give %(name)s another rank or outcome: %(rank)s, %(outcome)s.")
        for at, each, claimed in zip(
            self.places, self.candidates, self.result["candidates"], strict=True
        ):
            (rank, outcome), stated = due[at], (whole(claimed["rank"], "rank"), claimed["outcome"])
            is_right = (place(claimed), stated) == (at, due[at])
            require(is_right, text, name=each["name"], rank=rank, outcome=outcome)
        unfilled = [(*key, n - ahead[key]) for key, n in seats.items() if n > ahead[key]]
        listed = [(e["party"], e["district"], e["seats"]) for e in self.result["unfilled"]]
        require(listed == unfilled, _("The record does not list the seats without a candidate."))
        text = _("Every candidate’s rank and outcome is right. Checked: %(count)s.")
        audit.confirm(text, count=len(due))
        if self.orders:
            text = _(
                "Each lot between candidates orders all who have the same votes. Lots: %(count)s."
            )
            audit.confirm(text, count=len(self.orders))
        return ties

    def check_ties(self, ties: dict[frozenset[Place], int]) -> None:
        self.audit.stages.append("candidates")
        tie: Json = next((t for t in self.result["ties"] if t["stage"] == "candidates"), {})
        require(tie, _("A tie is left out of the record."))
        due = [(sorted(group), count) for group, count in ties.items()]
        due.append((sorted(at for group in ties for at in group), prod(ties.values())))
        stated = [(sorted(map(place, e["between"])), e["outcomes"]) for e in (*tie["groups"], tie)]
        capped = [(group, count if count <= COUNTED_UP_TO else None) for group, count in due]
        is_right = stated[-1] == capped[-1] and sorted(stated[:-1]) == sorted(capped[:-1])
        require(is_right, _("A tie between candidates is stated wrongly."))
        text = _("The ties between candidates are stated completely. Lists: %(count)s.")
        self.audit.confirm(text, count=len(ties))


def place(entry: Json) -> Place:
    well_formed(0 < whole(entry["position"], "position") <= MOST_SEATS, "position")
    return entry["party"], entry["district"], entry["position"]


def checks_in(failed: Iterable[Json]) -> list[tuple[str, str | None, str]]:
    return [(entry["district"], entry["commune"], entry["check"]) for entry in failed]


def candidate_lots(lots: list[Json]) -> list[list[Place]]:
    return [list(map(place, lot["drawn"])) for lot in lots if lot["stage"] == "candidates"]


def count_of(value: Any) -> Count:
    """Whole counts stay integers, which add up far faster than fractions."""
    return value if type(value) is int and 0 <= value < 10**9 else number(value, "votes")


def counts_of(values: list[Any]) -> list[Count]:
    well_formed(isinstance(values, list), "votes")
    return [0 if value is None else count_of(value) for value in values]


def check_proceedings(proceedings: Json, audit: Audit) -> None:
    """What people did cannot be proven from a record, but it must not contradict the result."""
    status = proceedings["status"]
    well_formed(status in ("provisional", "uncertified", "certified"), "status")
    well_formed(status == "provisional" or not proceedings["missing"], "status")
    uncounted = {
        c["district"] for c in audit.election.get("communes", []) if not c.get("counted", True)
    }
    text = _("A district is called final, although one of its communes is not counted.")
    require(uncounted <= {entry["district"] for entry in proceedings["missing"]}, text)
    if proceedings.get("rehearsal"):
        audit.confirm(_("This is a rehearsal. It elects nobody."))
    flags = [proceedings["four_eyes"], *(lot["void"] for lot in proceedings["lots"])]
    well_formed(all(type(flag) is bool for flag in flags), "proceedings")

    def outcome(lot: Json) -> object:
        if lot["stage"] == "candidates":
            return tuple(map(place, lot["drawn"]))
        return lot["stage"], frozenset(audit.arcs(lot["drawn"]))

    applied = set(map(outcome, audit.election.get("lots", [])))
    standing = {outcome(lot) for lot in proceedings["lots"] if not lot["void"]}
    require(standing <= applied, _("The minutes of a lot differ from the lot that was applied."))
    # A calculation from a file has no minutes at all.
    if proceedings["lots"] or status == "certified":
        require(applied <= standing, _("A lot was applied whose minutes are void or missing."))
    if status == "certified":
        acts = [proceedings["certified"], *[proceedings["confirmed"]] * proceedings["four_eyes"]]
        text = _("The record is marked as certified, but lacks who certified or who confirmed it.")
        require(all(act and act["by"].strip() and act["at"] for act in acts), text)
        final = audit.result["status"] in ("unique", "decided")
        require(final, _("The record is marked as certified, but its result is not final."))
        accepted = checks_in(a for a in proceedings.get("accepted_checks", []) if a["reason"])
        failed = set(checks_in(audit.result.get("failed_checks", [])))
        require(failed <= set(accepted), _("A failed check was certified without a reason."))
        well_formed(whole(proceedings["version"], "version"), "version")


def check(record: Json) -> list[Finding]:
    """What was confirmed, in words. Raises Rejected at the first fault."""
    try:
        well_formed(record["format"] == FORMAT, "format")
        content = {key: value for key, value in record.items() if key != "digest"}
        canonical = json.dumps(content, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
        digest = hashlib.sha256(canonical.encode()).hexdigest()
        text = _("The digest does not match: the record was changed after it was written.")
        require(record.get("digest") == digest, text)
        audit = Audit(record["election"], record["result"])
        audit.confirm(_("The digest matches the content of the record."))
        audit.run()
        check_proceedings(record["proceedings"], audit)
    except MALFORMED as e:
        text = _("The record is incomplete or malformed (%(fault)s).")
        raise Rejected(text, fault=f"{type(e).__name__}: {str(e)[:100]}") from e
    return audit.findings


def read_record(data: bytes) -> Json:
    """The record in a JSON file, or the one embedded in a PDF."""

    def unambiguous(pairs: list[tuple[str, Any]]) -> Json:
        well_formed(len(dict(pairs)) == len(pairs), "JSON")
        return dict(pairs)

    try:
        text = embedded_record(data) if is_pdf(data) else data
        record = json.loads(text, object_pairs_hook=unambiguous)
    except (RecursionError, ValueError):
        record = None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise NoRecord(_("This file is neither a Seatproof record nor a PDF that holds one."))
    return record


def is_pdf(data: bytes) -> bool:
    return data.lstrip().startswith(b"%PDF-")


class Reference(NamedTuple):
    number: int


class Pdf:
    """As much of ISO 32000 as leads a viewer to the attachments. Names are str, strings bytes."""

    TOKEN = re.compile(
        rb"(?:[\0\s]++|%[^\r\n]*+)*+"
        rb"(\d++\s++\d++\s++R\b|<<|>>|<[^>]*+>|[][(]|/?[^][\0\s()<>/%]++|/)"
    )

    def __init__(self, data: bytes) -> None:
        self.data, self.budget = data, 4 * LARGEST_RECORD
        # Where each object lies: (1, offset), (2, its object stream), or (0, 0) once deleted.
        self.places: dict[int, tuple[int, int]] = {}
        self.packed: dict[int, dict[int, Any]] = {}
        self.trailer: Json = {}
        # The latest revision comes first, and what it says holds.
        sections = [self.parse(data, data.rindex(b"startxref") + 9)[0]]
        for offset in sections:
            trailer = self.read_section(offset)
            self.trailer = self.trailer or trailer
            sections += [trailer[key] for key in ("XRefStm", "Prev") if key in trailer]
            if len(sections) > 1000 or "Encrypt" in trailer:
                raise ValueError("unreadable")

    def parse(self, data: bytes, at: int) -> tuple[Any, int]:
        """The object that begins here, and where it ends. A keyword is a set of one."""
        match: Any = self.TOKEN.match(data, at)
        token, at = match[1], match.end()
        if token in (b"<<", b"["):
            items, last = [], {b"]" if token == b"[" else b">>"}
            while (found := self.parse(data, at))[0] != last:
                items.append(found[0])
                at = found[1]
            pairs = dict(zip(items[::2], items[1::2], strict=True)) if token == b"<<" else None
            if pairs and 2 * len(pairs) < len(items):
                raise ValueError("ambiguous")
            return items if pairs is None else pairs, found[1]
        if token == b"(":
            depth = 1
            for sign in re.compile(rb"\\.|[()]", re.DOTALL).finditer(data, at):
                depth += {b"(": 1, b")": -1}.get(sign[0], 0)
                if not depth:
                    text = data[at : sign.start()]
                    octal = re.compile(rb"\\([0-3]?[0-7]{1,2})")
                    return octal.sub(lambda code: bytes([int(code[1], 8)]), text), sign.end()
            raise ValueError("unterminated")
        if token.startswith(b"<"):
            digits = b"".join(token[1:-1].split()).decode()
            return bytes.fromhex(digits + "0" * (len(digits) % 2)), at
        if token.startswith(b"/"):
            name = token[1:].decode("latin-1")
            return re.sub("#([0-9a-fA-F]{2})", lambda code: chr(int(code[1], 16)), name), at
        if token.endswith(b"R") and token[:1].isdigit():
            return Reference(int(token.split()[0])), at
        return int(token) if token.isdigit() else {token}, at

    def read_section(self, at: int) -> Json:
        word, after = self.parse(self.data, at)
        if word == {b"xref"}:
            end = self.data.index(b"trailer", after)
            words = iter(self.data[after:end].split())
            for first in words:
                for number in range(int(first), int(first) + int(next(words))):
                    offset, _generation, kind = next(words), next(words), next(words)
                    self.places.setdefault(number, (int(kind == b"n"), int(offset)))
            return dict(self.parse(self.data, end + 7)[0])
        table = self.object_at(at)
        rows, (a, b, c) = self.content(table), table["W"]
        index = table.get("Index", [0, table["Size"]])
        runs = zip(index[::2], index[1::2], strict=True)
        numbers = (n for first, count in runs for n in range(first, first + count))
        for start, number in zip(range(0, len(rows), a + b + c), numbers, strict=False):
            place = int.from_bytes(rows[start + a : start + a + b])
            self.places.setdefault(
                number, (int.from_bytes(rows[start : start + a] or b"\1"), place)
            )
        return dict(table)

    def object_at(self, at: int) -> Any:
        """A stream is its dictionary, with the start of its bytes under the key 0."""
        value, end = self.parse(self.data, self.data.index(b"obj", at, at + 40) + 3)
        if stream := re.compile(rb"\s*stream\r?\n").match(self.data, end):
            value[0] = stream.end()
        return value

    def get(self, value: Any, *keys: str) -> Any:
        """The value itself, or what it refers to; and from there on along these keys."""
        if isinstance(value, Reference):
            kind, place = self.places.get(value.number, (0, 0))
            if kind == 2 and place not in self.packed:
                holder = self.get(Reference(place))
                data, first = self.content(holder), holder["First"]
                index = list(map(int, data[:first].split()))
                pairs = zip(index[::2], index[1::2], strict=True)
                self.packed[place] = {number: (data, first + at) for number, at in pairs}
            if kind == 2:
                value = self.parse(*self.packed[place][value.number])[0]
            else:
                value = self.object_at(place) if kind == 1 else None
        return self.get(value.get(keys[0]), *keys[1:]) if keys and value else value

    def content(self, stream: dict[Any, Any]) -> bytes:
        data = self.data[stream[0] : stream[0] + self.get(stream, "Length")]
        filters = self.get(stream, "Filter") or []
        if filters in ("FlateDecode", ["FlateDecode"]):
            data = zlib.decompressobj().decompress(data, LARGEST_RECORD)
        elif filters:
            raise ValueError("unknown filter")
        self.budget -= len(data)
        if self.budget < 0:
            raise ValueError("too large")
        if (self.get(stream, "DecodeParms", "Predictor") or 1) == 1:
            return data
        # Tables of objects store each row as it is (0), or as its difference to the one above (2).
        width = self.get(stream, "DecodeParms", "Columns")
        rows = [bytes(min(width, len(data)))]
        for at in range(0, len(data), width + 1):
            above = {0: rows[0], 2: rows[-1]}[data[at]]
            row = data[at + 1 : at + 1 + width]
            rows.append(bytes((x + y) % 256 for x, y in zip(row, above, strict=True)))
        return b"".join(rows[1:])

    def tree(self, root: Any) -> Iterator[Json]:
        nodes, seen = [root], set()
        for node in nodes:
            yield self.get(node) or {}
            kids = [kid for kid in self.get(node, "Kids") or () if kid not in seen]
            seen.update(kids)
            nodes += kids

    def attachments(self) -> Iterator[tuple[bool, bytes]]:
        """Each file, with whether it bears the record's name: in the list, or pinned to a page."""
        root = self.get(self.trailer, "Root")
        files = list(self.get(root, "AF") or ())
        for node in self.tree(self.get(root, "Names", "EmbeddedFiles")):
            files += (self.get(node, "Names") or [])[1::2]
        for page in self.tree(self.get(root, "Pages")):
            files += [self.get(note, "FS") for note in self.get(page, "Annots") or ()]
        for file in filter(None, files):
            names = [self.get(file, key) or b"" for key in ("F", "UF")]
            is_named = any(n.replace(b"\0", b"").endswith(RECORD_NAME.encode()) for n in names)
            for stream in (self.get(file, "EF") or {}).values():
                yield is_named, self.content(self.get(stream))


def embedded_record(pdf: bytes) -> bytes:
    """The attachment that a viewer shows. No other may pass for a record."""
    try:
        found = {
            content
            for is_named, content in Pdf(pdf).attachments()
            if is_named or (content.lstrip().startswith(b"{") and FORMAT.encode() in content)
        }
    except (*MALFORMED, RuntimeError, StopIteration, zlib.error):
        raise NoRecord(_("This PDF is damaged or encrypted, so it cannot be checked.")) from None
    require(len(found) < 2, _("This PDF holds more than one record."))
    return found.pop() if found else b""


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_RECORD + 1)
    except OSError as error:
        raise NoRecord("%(cause)s", cause=error.strerror) from error
    if len(data) > LARGEST_RECORD:
        raise NoRecord("The file is larger than 64 MB.")
    return data


def check_file(path: Path) -> str:
    record = read_record(read_file(path))
    return "\n".join(
        [
            *(f"- {finding}" for finding in check(record)),
            "CONFIRMED: the record's result is right for its votes and rules.",
            "Pages and signature are not checked here; `seatproof verify` does that.",
            "Compare this digest with the one that was published, and with that on each page:",
            " ".join(re.findall("....", record["digest"])),
        ]
    )


if __name__ == "__main__":
    try:
        if len(sys.argv) != 2:
            raise NoRecord("Usage: python checker.py FILE")
        print(check_file(Path(sys.argv[1])))
    except NoRecord as fault:
        print(fault, file=sys.stderr)
        sys.exit(2)
    except Rejected as fault:
        sys.exit(f"REJECTED. {fault}")
