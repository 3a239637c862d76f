"""Every route and method, as each role and as nobody."""

import re
from http.cookies import SimpleCookie

import pytest
from django.db import transaction
from django.http import HttpResponse
from django.test import Client
from django.urls import get_resolver, path, reverse

from elections.models import AuditEntry, Role
from elections.proof.keys import fingerprint
from elections.workflow.administration import accounts, backups, roles
from elections.workflow.administration.signing import key_for_certifying
from elections.workflow.outcome import certification
from tests import builders
from tests.builders import blank_pdf
from tests.elections.route_table import ANYONE, ROUTES

pytestmark = pytest.mark.django_db

METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE"]
PATTERNS = {pattern.name: pattern for pattern in get_resolver().url_patterns}

urlpatterns = [*PATTERNS.values(), path("forgotten/", lambda request: HttpResponse("secret"))]


@pytest.fixture(autouse=True)
def _quick_side_effects(monkeypatch, tmp_path):
    """Rendering and copying have their own tests; here only the way to them counts."""
    file = tmp_path / "backup"
    file.touch()
    monkeypatch.setattr(backups.copies, "keep_copy", lambda purpose: file)
    monkeypatch.setattr(certification.jobs, "wait_for_pdf", blank_pdf)
    monkeypatch.setattr(certification.jobs, "_work", lambda job, arguments: b"made")
    monkeypatch.setattr(certification.jobs, "_jobs", {})
    monkeypatch.setattr(accounts, "opens_first_account", lambda token: True)


def people_of(contest):
    """By name. The outsider is the returning officer of another election."""
    people = vars(builders.make_team(contest))
    people["outsider"] = builders.make_user("outsider")
    roles.set_role(people["admin"], builders.make_contest(), people["outsider"], Role.OFFICER)
    return people


def address_of(name, contest):
    values = {
        "pk": contest.pk,
        "district_id": contest.districts.first().pk,
        "sha256": fingerprint(key_for_certifying(builders.make_user("admin")).chain[0]),
        "commune_id": getattr(contest.communes.first(), "pk", 1),
        "lot_id": getattr(contest.lots.first(), "pk", 1),
        "account_id": builders.make_user("clerk2").pk,
        "number": 1,
        "token": "token",
        "name": "comparisons",
    }
    return reverse(name, kwargs={key: values[key] for key in PATTERNS[name].pattern.converters})


def session_of(user):
    client = Client()
    if user is not None:
        client.force_login(user)
    return {name: cookie.value for name, cookie in client.cookies.items()}


def answer(client, session, method, address, form=""):
    """The response, and whether the request was logged as a change. Nothing of it lasts."""
    client.cookies = SimpleCookie(session)
    with transaction.atomic():
        entries = AuditEntry.objects.count()
        response = client.generic(method, address, form, "application/x-www-form-urlencoded")
        changed = AuditEntry.objects.count() != entries
        transaction.set_rollback(True)
    return response, changed


def verdict(response):
    if response.get("Location", "").startswith("/sign-in/?next="):
        return "sign in"
    refusals = {401: "sign in", 403: "forbidden", 404: "unknown", 405: "no such method"}
    return refusals.get(response.status_code, "served" if response.status_code < 500 else "broken")


def expected_verdict(name, method, person):
    access = ROUTES[name]
    allowed = {"GET": access.get, "HEAD": access.get, "POST": access.post}.get(method)
    if allowed is None:
        return "no such method"
    if person in allowed:
        return "served"
    if person == "nobody":
        return "sign in"
    is_hidden = person == "outsider" and "pk" in PATTERNS[name].pattern.converters
    return "unknown" if is_hidden else "forbidden"


def test_every_route_is_listed_once():
    assert sorted(pattern.name for pattern in get_resolver().url_patterns) == sorted(ROUTES)


@pytest.mark.parametrize("name", ROUTES)
def test_each_role_gets_what_the_table_says(client, name):
    contest = builders.make_contest(builders.in_communes(builders.TIED))
    people = people_of(contest)
    builders.draw_lot(people["officer"], contest)
    if name == "election_version":
        contest.refresh_from_db()
        certification.certify(people["officer"], contest, contest.revision)
    address = address_of(name, contest)
    if name == "election_analysis_part":
        # Its address carries a signature that the page hands out.
        client.force_login(people["admin"])
        page = client.get(address_of("election_analysis", contest))
        address = page.context["parts"][0]["address"]
    # A clerk's only part in a certification is to confirm it.
    form = "confirm=1" if name == "election_certify" else ""
    found, expected = {}, {}
    for person in sorted(ANYONE):
        session = session_of(people.get(person))
        for method in METHODS:
            response, changed = answer(client, session, method, address, form)
            found[person, method] = verdict(response)
            expected[person, method] = expected_verdict(name, method, person)
            assert not changed or (method, verdict(response)) == ("POST", "served")
            assert "default-src 'none'" in response["Content-Security-Policy"]
    assert found == expected


def test_no_page_shows_a_clerk_the_first_entry(client):
    document = builders.SMALL | {"votes": [[731, 842], [953, 664]]}
    contest = builders.make_contest(builders.in_communes(document), True)
    clerk = session_of(people_of(contest)["clerk1"])
    for name, access in ROUTES.items():
        method = "GET" if access.get else "POST"
        response, _ = answer(client, clerk, method, address_of(name, contest))
        if access.figures:
            assert response.status_code == 403, name
        elif response["Content-Type"].startswith("text/html"):
            assert not re.search(r"\b(731|842|953|664)\b", response.text), name


def test_a_limited_clerk_sees_no_other_figure_even_after_certification(client):
    contest = builders.make_contest(builders.in_communes(builders.SMALL))
    people = people_of(contest)
    south = contest.districts.last()
    roles.limit_clerk(people["officer"], contest, people["clerk1"], [south.audit_key])
    contest.refresh_from_db()
    certification.certify(people["officer"], contest, contest.revision)
    clerk = session_of(people["clerk1"])
    for name, access in ROUTES.items():
        method = "GET" if access.get else "POST"
        response, _ = answer(client, clerk, method, address_of(name, contest))
        if access.figures or name.startswith("commune_"):
            assert response.status_code == 403, name
        elif response["Content-Type"].startswith("text/html"):
            assert not re.search(r"\b(5.?100|6.?000)\b", response.text), name


def test_no_form_is_accepted_from_another_site():
    contest = builders.make_contest()
    client, admin = Client(enforce_csrf_checks=True), session_of(people_of(contest)["admin"])
    for name in (name for name, access in ROUTES.items() if access.post):
        response, _ = answer(client, admin, "POST", address_of(name, contest))
        assert response.status_code == 403, name


@pytest.mark.urls(__name__)
def test_a_view_without_a_guard_is_refused(client):
    client.force_login(builders.make_user("admin", administrator=True))
    assert client.get("/forgotten/").status_code == 403


def test_pages_are_neither_framed_nor_cached_nor_open_to_inline_code(client):
    response = client.get("/sign-in/")
    assert "unsafe" not in response["Content-Security-Policy"]
    assert response["X-Frame-Options"] == "DENY"
    assert response["X-Content-Type-Options"] == "nosniff"
    assert response["Referrer-Policy"] == "same-origin"
    assert response["Cache-Control"] == "no-store"
