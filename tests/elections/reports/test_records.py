import hashlib

from elections.records import canonical_json, in_groups, sealed
from tests.elections.reports import cases
from tests.elections.reports.cases import record_of


def test_the_canonical_form_never_changes():
    content = {"b": [10**39, None, True], "a": 'Zürich "\n\x01'}
    text = '{"a":"Zürich \\"\\n\\u0001","b":[1' + "0" * 39 + ",null,true]}"
    assert canonical_json(content) == text.encode()
    assert (
        sealed(content | {"digest": "old"})["digest"] == hashlib.sha256(text.encode()).hexdigest()
    )


def test_the_digest_covers_the_proceedings_and_no_clock():
    certified = record_of(cases.PLAIN, cases.corrected(cases.PLAIN))
    assert record_of(cases.PLAIN) == record_of(cases.PLAIN)
    assert certified["digest"] != record_of(cases.PLAIN)["digest"]
    assert certified["proceedings"]["certified"]["at"] == "2027-03-07T22:35:00+01:00"


def test_groups_of_four():
    assert in_groups("0123456789ab") == "0123 4567 89ab"
