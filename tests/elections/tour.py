"""Every page of the route table, in elections that are at different stages.

All that users typed is in Greek letters, so that any Latin word on a page is the site's own.
"""

import json

from django.urls import get_resolver, reverse
from django.utils import timezone

from elections.models import Role
from elections.workflow.administration import accounts, roles
from elections.workflow.outcome import certification, lots
from tests import builders
from tests.elections.route_table import ROUTES

DOWNLOADS = {
    "empty_workbook",
    "checker_download",
    "election_template",
    "district_sheet",
    "commune_sheet",
    "election_pdf",
    "opinion_pdf",
    "election_record",
    "election_workbook",
    "election_json",
    "election_publication",
    "certificate",
}
# A redirect, an answer for a script, and a piece of the analysis page.
WITHOUT_A_PAGE = {"election", "session", "election_analysis_part"}
PAGES = {name for name, access in ROUTES.items() if access.get} - DOWNLOADS - WITHOUT_A_PAGE

NAMES = {
    "name": "Βουλή",
    "language": "de",
    "parties": [{"name": "Δήμος"}, {"name": "Φως"}],
    "districts": [{"name": "Βορράς", "seats": 1}, {"name": "Νότος", "seats": 1}],
}


def first_visit():
    """The one page that exists only before the first account does."""
    return reverse("first_administrator", args=[accounts.first_administrator_token()])


def visits():
    """(route, user or None, address). Some addresses redirect, at a stage without that page."""
    admin = builders.make_user("admin", administrator=True)
    patterns = {pattern.name: pattern.pattern for pattern in get_resolver().url_patterns}
    values = {"account_id": builders.make_user("clerk1").pk, "number": 1, "token": "used"}
    stages = [_with_differences(admin), _with_open_tie(), _certified_after_a_lot(admin)]
    stages.append(_with_communes(admin))
    for name in sorted(PAGES):
        keys = patterns[name].converters
        for contest in stages if "pk" in keys else stages[:1]:
            lot = contest.lots.first()
            values |= {
                "pk": contest.pk,
                "district_id": contest.districts.first().pk,
                "commune_id": getattr(contest.communes.first(), "pk", None),
                "lot_id": lot and lot.pk,
            }
            is_absent = (name == "election_version" and not lot) or (
                name == "clerk_limits" and not contest.grants.exists()
            )
            if all(values[key] for key in keys) and not is_absent:
                user = None if name in ("sign_in", "first_administrator") else admin
                yield name, user, reverse(name, kwargs={key: values[key] for key in keys})
    decided = _with_open_tie()
    lot = _draw(admin, decided)
    yield "lot_withdraw", admin, reverse("lot_withdraw", args=[decided.pk, lot.pk])


def _with_differences(admin):
    rules = {"votes_per_voter": "district_seats", "quorum": {"district": "5"}}
    districts = [{"name": "Βορράς", "seats": 7}, {"name": "Νότος", "seats": 5}]
    communes = [{"name": "Λόφος", "district": "Νότος", "votes": [980, 4400]}]
    document = builders.SMALL | NAMES | {"districts": districts, "rules": rules}
    document["communes"] = communes
    contest = builders.make_contest(document, four_eyes=True)
    clerk = builders.make_user("clerk1")
    roles.set_role(admin, contest, clerk, Role.CLERK)
    builders.enter(clerk, contest, "Βορράς", [5010, 6000])
    builders.enter_protocol(clerk, contest, "Λόφος", [*[None] * 4, 890, 4400, None])
    return contest


def _with_communes(admin):
    """With a tie between candidates, a seat without one, and a protocol that does not add up."""
    text = json.dumps(builders.DETAILED | {"name": "Βουλή", "language": "de"})
    words = {"A": "Δήμος", "B": "Φως", "b": "Φ", "North": "Βορράς", "South": "Νότος"}
    for latin, greek in (words | {"Hill": "Λόφος", "Lake": "Λίμνη"}).items():
        text = text.replace(f'"{latin}"', f'"{greek}"')
    document = json.loads(text.replace("Candidate", "Υποψήφιος"))
    del document["candidates"][5]
    document["communes"][1]["empty_votes"] = 51
    contest = builders.make_contest(document)
    roles.set_role(admin, contest, builders.make_user("clerk1"), Role.CLERK)
    return contest


def _with_open_tie():
    return builders.make_contest(builders.TIED | NAMES)


def _draw(admin, contest):
    drawn = [{"party": "Δήμος", "district": "Βορράς"}, {"party": "Φως", "district": "Νότος"}]
    minutes = lots.Minutes(timezone.now(), "Κάλπη", "Πρόεδρος", ["Μάρτυρας"])
    contest.refresh_from_db()
    lots.record_lot(admin, contest, "lists", drawn, minutes, contest.revision)
    return contest.lots.get()


def _certified_after_a_lot(admin):
    contest = _with_open_tie()
    _draw(admin, contest)
    contest.refresh_from_db()
    certification.certify(admin, contest, contest.revision)
    return contest
