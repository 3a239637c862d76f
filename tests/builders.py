"""Accounts and elections for tests, made through the same functions that the site calls."""

import io
import time
from dataclasses import replace
from functools import cache, partial
from types import SimpleNamespace

from django.contrib.auth.hashers import make_password
from django.utils import timezone
from pypdf import PdfWriter

from allocation import Election
from allocation.values.parts import Commune
from elections.models import EntryMode, Role, User
from elections.workflow.administration import roles
from elections.workflow.changes.errors import ChecksFail
from elections.workflow.changes.figures import DOES_NOT_STAND
from elections.workflow.changes.lines import Lines
from elections.workflow.counting import entry, grid, imports
from elections.workflow.counting.checks import Excuse
from elections.workflow.outcome import lots
from elections.workflow.preparation import setup

PASSWORD = "a long test password"

SMALL = {
    "format": "seatproof-election/1",
    "name": "Example",
    "parties": [{"name": "A"}, {"name": "B"}],
    "districts": [{"name": "North", "seats": 7}, {"name": "South", "seats": 5}],
    "votes": [[5100, 980], [6000, 4400]],
    "rules": {"method": "webster"},
}

# Each party wins one seat, and the two ways to place them are equally good.
TIED = {
    "format": "seatproof-election/1",
    "name": "Tied",
    "parties": [{"name": "A"}, {"name": "B"}],
    "districts": [{"name": "North", "seats": 1}, {"name": "South", "seats": 1}],
    "votes": [[100, 100], [100, 100]],
    "rules": {"method": "webster"},
}
TIED_OUTCOME = [{"party": "A", "district": "North"}, {"party": "B", "district": "South"}]


# North has two communes and South has none. A's first and third candidate in North are tied.
DETAILED = {
    "format": "seatproof-election/1",
    "name": "Detailed",
    "parties": [{"name": "A", "number": "01"}, {"name": "B", "short_name": "b"}],
    "districts": [{"name": "North", "seats": 3}, {"name": "South", "seats": 2}],
    "votes": [[2000, 300], [1000, 500]],
    "rules": {"method": "webster", "votes_per_voter": "district_seats"},
    "candidates": [
        {"party": party, "district": district, "position": position, "name": name, "votes": votes}
        for party, district, position, name, votes in [
            ("A", "North", 1, "Candidate 1", 600),
            ("A", "North", 2, "Candidate 2", 700),
            ("A", "North", 3, "Candidate 3", 600),
            ("B", "North", 1, "Candidate 4", 500),
            ("B", "North", 2, "Candidate 5", 400),
            ("A", "South", 1, "Candidate 6", 280),
            ("B", "South", 1, "Candidate 7", 200),
            ("B", "South", 2, "Candidate 8", 260),
        ]
    ],
    "communes": [
        {"name": "Hill", "district": "North", "id": "101", "eligible": 900, "received": 612}
        | {"blank": 2, "invalid": 5, "empty_votes": 15, "votes": [1200, 600]}
        | {"candidate_votes": [350, 420, 370, 310, 240]},
        {"name": "Lake", "district": "North", "eligible": 700, "received": 410}
        | {"blank": 1, "invalid": 4, "empty_votes": 15, "votes": [800, 400]}
        | {"candidate_votes": [250, 280, 230, 190, 160]},
    ],
}
# Its paper protocols, line by line.
PAPERS = {
    "Hill": [900, 612, 2, 5, 350, 420, 370, 60, 1200, 310, 240, 50, 600, 15],
    "Lake": [700, 410, 1, 4, 250, 280, 230, 40, 800, 190, 160, 50, 400, 15],
    "South": [800, 408, 1, 2, 280, 20, 300, 200, 260, 40, 500, 10],
}
DETAILED_LOT = [{"party": "A", "district": "North", "position": n} for n in (3, 1)]


def in_communes(document):
    """With the votes of the first district in one commune."""
    votes = [row[0] for row in document["votes"]]
    commune = {"name": "Hill", "district": document["districts"][0]["name"], "votes": votes}
    return document | {"communes": [commune]}


def blank_pdf(record):
    """Stands in for the slow rendering where only the certification is tested."""
    writer, file = PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    writer.write(file)
    return file.getvalue()


@cache
def _password_hash():
    return make_password(PASSWORD)


def make_user(name, administrator=False):
    """The account of that name, which is created if need be."""
    defaults = {"password": _password_hash(), "is_administrator": administrator}
    return User.objects.get_or_create(username=name, defaults=defaults)[0]


def make_contest(document=SMALL, four_eyes=False, entered=True):
    """Created by "admin". Under four eyes, entered figures are a first entry."""
    election = Election.from_dict(document)
    if not entered:
        absent = (None,) * len(election.parties)
        communes = (
            Commune(c.name, c.district, absent, counted=False, id=c.id) for c in election.communes
        )
        candidates = (replace(each, votes=0) for each in election.candidates)
        election = replace(election, communes=tuple(communes), candidates=tuple(candidates))
    cells = {(p, d) for p in range(len(election.parties)) for d in range(len(election.districts))}
    upload = imports.Upload(election, not_entered=() if entered else cells)
    mode = EntryMode.FOUR_EYES if four_eyes else EntryMode.SINGLE
    return imports.import_new(make_user("admin", administrator=True), upload, mode)


def make_team(contest):
    team = SimpleNamespace(admin=make_user("admin", administrator=True))
    for name, role in [
        ("officer", Role.OFFICER),
        ("clerk1", Role.CLERK),
        ("clerk2", Role.CLERK),
        ("observer", Role.OBSERVER),
    ]:
        setattr(team, name, make_user(name))
        roles.set_role(team.admin, contest, getattr(team, name), role)
    return team


def enter(user, contest, district, votes, revision=None, **options):
    """Enter a district, by name: a count per party, or None for "does not stand"."""
    if revision is None:
        contest.refresh_from_db()
        revision = contest.revision
    figures = {
        party.pk: DOES_NOT_STAND if count is None else count
        for party, count in zip(contest.parties.all(), votes, strict=True)
    }
    row = contest.districts.get(name=district)
    return entry.submit_entry(user, contest, row, figures, revision, **options)


def draw_lot(user, contest, drawn=TIED_OUTCOME, stage="lists"):
    contest.refresh_from_db()
    minutes = lots.Minutes(timezone.now(), "Slips from an urn", "Returning officer", ["Witness 1"])
    return lots.record_lot(user, contest, stage, drawn, minutes, contest.revision)


def table(contest):
    """The stored figures as text, a row per party."""
    districts = list(contest.districts.all())
    return [[d.figures.get(str(p.pk), "") for d in districts] for p in contest.parties.all()]


def states(contest):
    return list(contest.districts.values_list("state", flat=True))


def type_in_grid(user, contest, figures, revision=None, **options):
    """Save cells given as {(party's name, district's name): figure}."""
    if revision is None:
        contest.refresh_from_db()
        revision = contest.revision
    cells = {
        (contest.parties.get(name=party).pk, contest.districts.get(name=district).pk): figure
        for (party, district), figure in figures.items()
    }
    return grid.save_grid(user, contest, cells, revision, **options)


def change_setup(user, contest, **fields):
    contest.refresh_from_db()
    setup.save_setup(user, contest, replace(setup_of(contest), **fields), contest.revision)


def arrival(response, **options):
    """The page or file at which a browser arrives, once the progress pages have refreshed."""
    while "Refresh" in response:
        time.sleep(0.05)
        address = response["Refresh"].partition("url=")[2]
        response = response.client.get(address, follow=True, **options)
    return response


def setup_of(contest):
    return setup.assemble(contest, list(contest.parties.all()), list(contest.districts.all()))


def protocol_named(contest, name):
    return contest.communes.filter(name=name).first() or contest.districts.get(name=name)


def enter_protocol(user, contest, name, typed, reason=""):
    """Enter a commune or district: a figure for each line, or None to leave it empty."""
    contest.refresh_from_db()
    protocol = protocol_named(contest, name)
    lines = Lines(protocol, list(contest.parties.all())).all
    figures = {line.key: n for line, n in zip(lines, typed, strict=True) if n is not None}
    submit = partial(entry.submit_entry, user, contest, protocol, figures, contest.revision)
    try:
        return submit()
    except ChecksFail as failed:
        return submit(excuse=Excuse(failed.token, reason))
