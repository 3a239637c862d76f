"""Accounts and elections for tests, made through the same functions that the site calls."""

import time
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

from django.contrib.auth.hashers import make_password
from django.utils import timezone

from allocation import Election
from elections.models import EntryMode, Role, User
from elections.workflow.administration import roles
from elections.workflow.changes.figures import DOES_NOT_STAND
from elections.workflow.counting import entry, grid, imports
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
