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
import zlib
from collections.abc import Container, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import comb, isqrt, prod
from pathlib import Path
from typing import Any

FORMAT = "seatproof-record/1"
COUNTED_UP_TO = 10_000
LARGEST_RECORD = 64 * 2**20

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
        return self.text % self.values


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


def number(value: Any, field: str) -> Fraction:
    if isinstance(value, str):
        well_formed(len(value) < 10**5 and re.fullmatch(r"[0-9]+([./][0-9]+)?", value), field)
        above, _slash, below = value.partition("/")
        return Fraction(Decimal(above)) / Fraction(Decimal(below or 1))
    return Fraction(whole(value, field))


def squared(divisor: Any) -> Fraction:
    well_formed(isinstance(divisor, str), "divisor")
    root = re.fullmatch(r"sqrt\((.*)\)", divisor)
    square = number(root[1], "divisor") if root else number(divisor, "divisor") ** 2
    well_formed(square > 0, "divisor")
    return square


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
        well_formed(len(self.party) + len(self.district) == len(lines), "name")
        well_formed(0 < len(self.party) <= 200 and 0 < len(self.district) <= 1000, "election")
        self.votes = {
            (i, j): number(0 if count is None else count, "votes")
            for i, row in zip(self.parties, election["votes"], strict=True)
            for j, count in zip(self.districts, row, strict=True)
        }
        total = election.get("total_seats")
        if total is None:
            total = sum(self.span(d["seats"], 0)[0] for d in election["districts"])
        self.total = whole(total, "total_seats")
        self.totals = {
            node: self.span(line["seats"], self.total + 1)
            for node, line in enumerate(lines)
            if "seats" in line
        }
        self.computed = len(self.totals) == len(self.districts)
        well_formed(self.computed or len(self.totals) == len(lines), "seats")
        lots = [lot for lot in election.get("lots", []) if lot["stage"] != "candidates"]
        self.lots = {lot["stage"]: lot["drawn"] for lot in lots}
        well_formed(len(self.lots) == len(lots), "lots")
        self.check_rules()

    def check_rules(self) -> None:
        """A rule that this checker does not know must not pass as if it had been applied."""
        choices: dict[str, list[object]] = {
            "votes_per_voter": ["one", "district_seats"],
            "voter_numbers": ["exact", "rounded"],
            "district_winner": [False, True],
            "candidate_ties": ["lot", "list_order"],
            "quorum.overall_basis": ["voters", "votes"],
            "quorum.combine": ["any", "all"],
        }
        free = {"method", "upper_method", "quorum", "quorum.district", "quorum.overall"}
        quorum = {f"quorum.{key}": value for key, value in self.rules.get("quorum", {}).items()}
        for key, value in (self.rules | quorum).items():
            well_formed(key in free or value in choices.get(key, []), key)
        known = {"format", "name", "date", "language", "parties", "districts", "votes", "rules"}
        known |= {"total_seats", "list_bounds", "lots", "candidates", "communes"}
        well_formed(set(self.election) <= known, "election")
        well_formed(self.computed or not (quorum or self.rules.get("district_winner")), "rules")

    @staticmethod
    def span(seats: Any, no_limit: int) -> Span:
        ends = seats if isinstance(seats, dict) else {"min": seats, "max": seats}
        low = whole(ends.get("min", 0), "seats")
        high = whole(ends.get("max", max(no_limit, low)), "seats")
        well_formed(low <= high and set(ends) <= {"min", "max"}, "seats")
        return low, high

    def arcs(self, entries: list[Json]) -> set[Arc]:
        """The named lists; a party alone stands for the arc that brings it its seats."""
        arcs = {
            (self.party[entry["party"]], self.district[entry["district"]])
            if "district" in entry
            else (self.source, self.party[entry["party"]])
            for entry in entries
        }
        require(len(arcs) == len(entries), _("A party or list is named twice in one place."))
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
        winners = self.district_winners(running)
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
                seats, most = self.totals[j]
                well_formed(seats == most, "votes_per_voter")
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

    def district_winners(self, running: list[int]) -> set[Arc]:
        winners = set[Arc]()
        for j in self.districts if self.rules.get("district_winner") else ():
            most = max(self.votes[i, j] for i in running)
            strongest = [(i, j) for i in running if most and self.votes[i, j] == most]
            winners.update(strongest if len(strongest) <= self.totals[j][0] else [])
        return winners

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
        self.check_tie(stage, network, groups)
        drawn = self.arcs(self.lots.get(stage, []))
        seats |= {arc: spans[arc][(arc in drawn) != (stage == "waiver")] for arc in tied}
        if stage in self.lots:
            chosen = Network(spans | {arc: (seats[arc], seats[arc]) for arc in tied}, network.flow)
            valid = drawn <= tied and not chosen.balance()
            require(valid, _("A lot is not one of its tie’s outcomes."))
            self.confirm(_("The lot drawn for it is one of these outcomes."))
        return seats, stage in self.lots

    def check_tie(self, stage: str, network: Network, groups: list[frozenset[Arc]]) -> None:
        """The record may split a tie into other groups than these, if their outcomes multiply."""
        self.stages.append(stage)
        tie: Json = next((tie for tie in self.result["ties"] if tie["stage"] == stage), {})
        require(tie, _("A tie is left out of the record."))
        tied = sorted(arc for group in groups for arc in group)
        parts = [frozenset(self.arcs(part["between"])) for part in tie["groups"]]
        named = sorted(self.arcs(tie["between"])), sorted(arc for part in parts for arc in part)
        require(named == (tied, tied), _("A tie names the wrong parties or lists."))
        if stage == "parties":
            raised = sum(not network.room(*arc) for arc in tied)
            counts = dict.fromkeys([*groups, *parts], comb(len(tied), raised))
            well_formed(len(counts) == 1, "groups")
        else:
            counts = {group: network.outcomes(group) for group in {*groups, *parts}}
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
        well_formed(len({(c["district"], c["name"]) for c in communes}) == len(communes), "name")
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
    well_formed(whole(entry["position"], "position"), "position")
    return entry["party"], entry["district"], entry["position"]


def checks_in(entries: Iterable[Json]) -> list[tuple[str, str | None, str]]:
    return [(entry["district"], entry["commune"], entry["check"]) for entry in entries]


def candidate_lots(lots: list[Json]) -> list[list[Place]]:
    return [list(map(place, lot["drawn"])) for lot in lots if lot["stage"] == "candidates"]


def count_of(value: Any) -> Count:
    """Whole counts stay integers, which add up far faster than fractions."""
    return value if type(value) is int and value >= 0 else number(value, "votes")


def counts_of(values: list[Any]) -> list[Count]:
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
    orders = candidate_lots(audit.election.get("lots", []))
    for lot in (lot for lot in proceedings["lots"] if not lot["void"]):
        if lot["stage"] == "candidates":
            same = list(map(place, lot["drawn"])) in orders
        else:
            same = audit.arcs(lot["drawn"]) == audit.arcs(audit.lots.get(lot["stage"], []))
        require(same, _("The minutes of a lot differ from the lot that was applied."))
    if status == "certified":
        final = audit.result["status"] in ("unique", "decided")
        require(final, _("The record is marked as certified, but its result is not final."))
        accepted = checks_in(a for a in proceedings.get("accepted_checks", []) if a["reason"])
        failed = set(checks_in(audit.result.get("failed_checks", [])))
        require(failed <= set(accepted), _("A failed check was certified without a reason."))
        well_formed(
            whole(proceedings["version"], "version") and proceedings["certified"], "version"
        )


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
    except (
        ArithmeticError,
        AttributeError,
        LookupError,
        RecursionError,
        TypeError,
        ValueError,
    ) as e:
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


def embedded_record(pdf: bytes) -> bytes:
    found = set[bytes]()
    for piece in pdf.split(b"endstream"):
        stream = re.split(rb"stream\r?\n", piece, maxsplit=1)[-1]
        try:
            if zlib.decompressobj().decompress(stream, 1) == b"{":
                stream = zlib.decompressobj().decompress(stream, LARGEST_RECORD)
        except zlib.error:
            pass  # Not compressed.
        if stream.startswith(b"{"):
            found.add(stream.strip())
            require(len(found) == 1, _("This PDF holds more than one record."))
    return found.pop() if found else b""


def check_file(path: Path) -> str:
    try:
        with path.open("rb") as file:
            record = read_record(file.read(LARGEST_RECORD))
    except OSError as error:
        raise NoRecord("%(cause)s", cause=error.strerror) from error
    return "\n".join(
        [
            *(f"- {finding}" for finding in check(record)),
            "CONFIRMED: the record's result is right for its votes and rules.",
            "Printed pages are not read. Compare this digest with the one that was published:",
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
