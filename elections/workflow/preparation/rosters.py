"""The set-up's communes and candidates. Figures hang on ids, so only a removal takes any."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext as _

from allocation.values.fields import MAX_SEATS
from allocation.values.parts import name_key
from elections.models import (
    Candidate,
    Commune,
    Contest,
    District,
    DistrictState,
    User,
    districts_of,
)
from elections.wording.formatting import enumeration, format_number
from elections.workflow.changes import access, texts
from elections.workflow.changes.change import Change, changing
from elections.workflow.changes.errors import Refused
from elections.workflow.changes.protocols import erase
from elections.workflow.preparation import renaming
from elections.workflow.preparation.setup import fit_figures, refuse_if_overtaken

MAX_COMMUNES = 2_000
MAX_CANDIDATES = 20_000
MAX_CANDIDATES_IN_A_DISTRICT = 2_000
# The counts of lists and candidates in all communes together.
MAX_COMMUNE_COUNTS = 300_000


@dataclass(frozen=True)
class Member:
    """A commune, or with `party` (an id) and `place` a candidate. One without an id is new."""

    name: str
    code: str = ""
    party: int = 0
    place: int = 0
    details: str = ""
    id: int | None = None

    @classmethod
    def of(cls, row: Commune | Candidate) -> "Member":
        if isinstance(row, Commune):
            return cls(row.name, row.code, id=row.pk)
        return cls(row.name, row.code, row.party_id, row.place, row.details, row.pk)


# By a district's id: all its communes in their order, or all its candidates.
Roster = Mapping[int, Sequence[Member]]


class WouldDelete(Refused):
    """The change takes entered figures away. `token` confirms this loss, and no other."""

    def __init__(self, names: Sequence[str], figures: int) -> None:
        sentence = _("This deletes entered figures (%(number)s) of %(names)s. The log keeps them.")
        super().__init__(sentence % {"number": format_number(figures), "names": enumeration(names)})
        self.token = f"{len(names)}-{figures}"


def rows_of(district: District, kind: str) -> Sequence[Commune | Candidate]:
    return district.own_communes if kind == "communes" else district.own_candidates


def save_roster(
    user: User, contest: Contest, kind: str, roster: Roster, revision: int, loss: str = ""
) -> None:
    """`kind` is "communes" or "candidates". Districts outside the roster stay as they are."""
    with changing(user, contest, access.OFFICERS) as change:
        refuse_if_overtaken(change.contest, revision, lambda figure: False)
        protocols = [each for district in change.districts for each in district.protocols]
        before = [(each, _typed_lines(each)) for each in protocols]
        names = renaming.names_of(change)
        arrange(change, **{kind: roster})
        renaming.note_passed_names(change, names)
        fit_figures(change)
        kept = {each for district in change.districts for each in district.protocols}
        lost = [(p.name, len(had - (_typed_lines(p) if p in kept else set()))) for p, had in before]
        deletion = WouldDelete([name for name, n in lost if n], sum(n for _name, n in lost))
        if any(n for _name, n in lost) and loss != deletion.token:
            raise deletion
        change.log("setup.changed")


def _typed_lines(protocol: Any) -> set[str]:
    is_summed = isinstance(protocol, District) and protocol.has_communes
    return {line for line in protocol.figures if not (is_summed and line.isdigit())}


def arrange(
    change: Change, communes: Roster | None = None, candidates: Roster | None = None
) -> None:
    """Give districts these communes and candidates. `fit_figures` must follow."""
    communes, candidates = communes or {}, candidates or {}
    districts, parties = change.districts, {party.pk: party.name for party in change.parties}
    check_size(
        len(parties),
        [
            (len(communes.get(d.pk, d.own_communes)), len(candidates.get(d.pk, d.own_candidates)))
            for d in districts
        ],
    )
    for district in districts:
        if (members := communes.get(district.pk)) is not None:
            _check_communes(district, members)
            had_communes = district.has_communes
            district.own_communes = _rows(change, district, Commune, district.own_communes, members)
            change.track(district).has_communes = bool(members)
            if had_communes != bool(members):
                erase(district)
                district.candidates_apart = False
                change.contest.drafts.filter(form=district.audit_key).delete()
        if (members := candidates.get(district.pk)) is not None:
            _check_candidates(district, members, parties)
            members = sorted(members, key=lambda member: member.place)
            stored = district.own_candidates
            district.own_candidates = _rows(change, district, Candidate, stored, members)
            change.track(district).has_candidates = bool(members)


def check_size(parties: int, districts: Sequence[tuple[int, int]]) -> None:
    """`districts` has each one's number of communes and of candidates."""
    communes, candidates = ([each[side] for each in districts] for side in (0, 1))
    counts = sum(n * (parties + persons) for n, persons in districts)
    for found, limit, what in (
        (sum(communes), MAX_COMMUNES, _("Communes")),
        (sum(candidates), MAX_CANDIDATES, _("Candidates")),
        (max(candidates, default=0), MAX_CANDIDATES_IN_A_DISTRICT, _("Candidates in one district")),
        (counts, MAX_COMMUNE_COUNTS, _("Counts of lists and candidates in all communes")),
    ):
        if found > limit:
            values = {"what": what, "found": format_number(found), "limit": format_number(limit)}
            raise Refused(_("%(what)s: %(found)s. The site takes at most %(limit)s.") % values)


def _check_texts(district: District, member: Member) -> None:
    blank = _("A name is missing in %(district)s.") % {"district": district}
    texts.required(member.name, "", blank)
    texts.storable(member.code, "")
    texts.storable(member.details, "")


def _check_communes(district: District, members: Iterable[Member]) -> None:
    seen = set()
    for member in members:
        _check_texts(district, member)
        if (key := name_key(member.name)) in seen:
            sentence = _("%(district)s has two communes called “%(name)s”.")
            raise Refused(sentence % {"district": district, "name": member.name})
        seen.add(key)


def _check_candidates(
    district: District, members: Iterable[Member], parties: Mapping[int, str]
) -> None:
    seen: dict[tuple[int, int], str] = {}
    for member in members:
        _check_texts(district, member)
        if member.party not in parties or not 1 <= member.place <= MAX_SEATS:
            raise Refused(_("“%(name)s” needs a list and a position from 1.") % vars(member))
        if (other := seen.get((member.party, member.place))) is not None:
            sentence = _(
                "%(party)s in %(district)s has both “%(other)s” and “%(name)s” "
                "at position %(place)s."
            )
            names = {"party": parties[member.party], "district": district, "other": other}
            raise Refused(sentence % (vars(member) | names))
        seen[member.party, member.place] = member.name


def _rows(
    change: Change, district: District, model: Any, stored: Sequence[Any], members: Iterable[Member]
) -> list[Any]:
    left, rows = {row.pk: row for row in stored}, []
    for position, member in enumerate(members):
        if member.id in left:
            row = change.track(left.pop(member.id))
        else:
            row = model(contest=change.contest, district=district)
        row.name, row.code = member.name, member.code
        if model is Commune:
            row.position = position
        else:
            row.party_id = row.party_id or member.party
            row.place, row.details = member.place, member.details
        rows.append(row)
    change.add_all([row for row in rows if row.pk is None])
    for row in left.values():
        change.remove(row)
    change.contest.drafts.filter(form__in=[row.audit_key for row in left.values()]).delete()
    return rows


def matched(stored: Sequence[Member], incoming: Sequence[Member]) -> list[Member]:
    """Each incoming member with the id of the stored one that it is: by number, name or position.

    What it leaves out, it keeps of the stored one.
    """
    found = list(incoming)
    for key in (
        lambda each: each.code and (each.party, each.code, name_key(each.name)),
        lambda each: each.details and (each.party, name_key(each.name), name_key(each.details)),
        lambda each: (each.party, name_key(each.name), each.place),
        lambda each: (each.party, name_key(each.name)),
        lambda each: each.code and (each.party, each.code),
        lambda each: each.place and (each.party, each.place),
    ):
        taken = {each.id for each in found}
        free: dict[object, list[Member]] = {}
        for each in stored:
            if each.id not in taken and key(each):
                free.setdefault(key(each), []).append(each)
        for index, each in enumerate(found):
            if each.id is None and (same := free.get(key(each))):
                old = same.pop(0)
                found[index] = replace(
                    each,
                    id=old.id,
                    code=each.code or old.code,
                    place=each.place or old.place,
                    details=each.details or old.details,
                )
    return found


def merged(stored: Sequence[Member], incoming: Sequence[Member]) -> list[Member]:
    """The stored members as `matched` ones update them, then the new. These go last on a list."""
    updates = {each.id: each for each in incoming}
    members = [updates.get(each.id, each) for each in stored]
    members += [each for each in incoming if each.id is None]
    last: dict[int, int] = {}
    for each in members:
        last[each.party] = max(last.get(each.party, 0), each.place)
    for index, each in enumerate(members):
        if each.party and not each.place:
            last[each.party] += 1
            members[index] = replace(each, place=last[each.party])
    return members


def add_to_roster(
    user: User, contest: Contest, kind: str, incoming: Roster, revision: int, loss: str = ""
) -> tuple[list[str], int]:
    """Add what is new and update what is known. Returns the new names, and how many were known."""
    roster, new = {}, []
    for district in districts_of(contest):
        if members := incoming.get(district.pk):
            stored = {row.pk: Member.of(row) for row in rows_of(district, kind)}
            found = matched(list(stored.values()), members)
            _refuse_renaming(district, stored, found)
            roster[district.pk] = merged(list(stored.values()), found)
            new += [each.name for each in found if each.id is None]
    save_roster(user, contest, kind, roster, revision, loss)
    return new, sum(map(len, incoming.values())) - len(new)


def _refuse_renaming(district: District, stored: Mapping[Any, Member], found: list[Member]) -> None:
    """In a long list, another name at a known place could take over entered votes unnoticed."""
    names = Counter((each.party, name_key(each.name)) for each in stored.values())

    def identity(member: Member) -> str:
        has_namesake = names[member.party, name_key(member.name)] > 1
        return f"{member.name}, {member.details}" if has_namesake else member.name

    for each in found if district.state != DistrictState.EMPTY else ():
        if each.id and name_key(old := identity(stored[each.id])) != name_key(identity(each)):
            sentence = _(
                "“%(new)s” has the number or position of “%(old)s” in %(district)s, where figures "
                "have been entered. If it is a correction, make it on that district’s page."
            )
            raise Refused(sentence % {"new": identity(each), "old": old, "district": district})
