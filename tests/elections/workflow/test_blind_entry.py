"""No address, present or future, may show a first entry to the clerk who owes the second."""

import re
from io import BytesIO
from zipfile import ZipFile, is_zipfile

from django.urls import get_resolver

from tests.builders import enter, make_contest, make_team

SECRET = re.compile(r"73(\W|&#x27;)?519\b")


def addresses(contest):
    values = {"pk": contest.pk, "district_id": contest.districts.first().pk}
    for pattern in get_resolver().url_patterns:
        if "<int:pk>" in (route := str(pattern.pattern)):
            yield "/" + re.sub(r"<\w+:(\w+)>", lambda found: str(values.get(found[1], 1)), route)
    yield "/"


def text_of(content):
    """A workbook is unpacked. A PDF cannot be read like this, and fails the test."""
    if is_zipfile(BytesIO(content)):
        archive = ZipFile(BytesIO(content))
        content = b"".join(map(archive.read, archive.namelist()))
    return content.decode()


def showing(client, user, contest):
    client.force_login(user)
    for address in addresses(contest):
        if SECRET.search(text_of(client.get(address).getvalue())):
            yield address


def test_no_page_or_download_shows_the_first_entry_to_the_second_clerk(client):
    contest = make_contest(four_eyes=True, entered=False)
    team = make_team(contest)
    enter(team.clerk1, contest, "North", [73519, 6000])
    assert list(showing(client, team.clerk2, contest)) == []
    own_form = f"/elections/{contest.pk}/districts/{contest.districts.first().pk}/"
    assert list(showing(client, team.clerk1, contest)) == [own_form]
