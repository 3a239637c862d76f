from dataclasses import replace

import pytest

from allocation.presets import PRESETS
from allocation.rules import Rules
from elections.forms.setup import SetupForm
from elections.models import Contest
from elections.workflow.preparation.setup import save_setup
from tests.builders import SMALL, enter, make_contest, make_team, make_user, setup_of

pytestmark = pytest.mark.django_db


def as_shown(contest):
    """What a browser would send if the form were left as it is."""
    contest.refresh_from_db()
    form = SetupForm(setup_of(contest), contest.revision)
    data = {field.name: field.value() for field in form if field.value() is not None}
    for kind, lines in (("party", form.parties), ("district", form.districts)):
        for column in ("key", "name", "seats", "colour"):
            data[f"{kind}-{column}"] = [getattr(line, column) for line in lines]
    for column in ("party", "district", "low", "high"):
        data[f"bound-{column}"] = [getattr(bound, column) for bound in form.bounds]
    return data


@pytest.fixture
def send(client):
    client.force_login(make_user("admin", administrator=True))
    return lambda contest, data: client.post(f"/elections/{contest.pk}/setup/", data)


RANGES = {
    "parties": [{"name": "A", "seats": {"min": 2}}, {"name": "B\nb", "seats": {}}],
    "districts": [{"name": " North", "seats": {"max": 9}}, {"name": "South", "seats": 5}],
    "total_seats": 12,
    "list_bounds": [{"party": "A", "district": "South", "min": 1, "max": 1}],
}
TWO_METHODS = {"method": "hill", "upper_method": "stationary:0.125", "quorum": {"district": "1/3"}}


@pytest.mark.parametrize(
    "changes",
    [{}, RANGES, {"rules": TWO_METHODS}, *({"rules": each.rules} for each in PRESETS.values())],
)
def test_saving_an_untouched_form_changes_nothing(send, changes):
    contest = make_contest(SMALL | changes)
    data = as_shown(contest)
    # A text field drops line breaks.
    data["party-name"] = [name.replace("\n", "") for name in data["party-name"]]
    assert send(contest, data).status_code == 302
    assert Contest.objects.get().revision == data["revision"]


def test_a_preset_sets_the_rules(send):
    contest = make_contest()
    send(contest, as_shown(contest) | {"preset": "zug", "quorum_overall": "nonsense"})
    contest.refresh_from_db()
    assert contest.preset == "zug"
    assert Rules.from_dict(contest.rules) == Rules.from_dict(PRESETS["zug"].rules)


@pytest.mark.parametrize(
    ("changes", "place", "words"),
    [
        ({"name": " "}, "id_name", "Give the election a name"),
        ({"date": "2024-02-30"}, "id_date", "valid date"),
        ({"quorum_district": "101"}, "id_quorum_district", "from 0 to 100"),
        ({"method": "stationary"}, "id_rounding_point", "from 0 to 1"),
        ({"party-name": ["A", ""]}, "-name", "Enter a name"),
        ({"party-name": ["A", "\0"]}, "-name", "Enter a name"),
        ({"party-colour": ["red", ""]}, "-name", "not a colour"),
        ({"district-seats": ["7", ""]}, "-seats", "Enter the number of seats"),
        ({"district-seats": ["7", "-5"]}, "-seats", "not a whole number"),
        ({"district-seats": ["7", "1.000"]}, "-seats", "not a whole number"),
        ({"district-seats": ["7", "9-5"]}, "-seats", "above the maximum"),
        ({"district-seats": ["7", "9" * 30]}, "-seats", "at most"),
        ({"district-seats": ["7", "3-5"]}, "id_total_seats", "total of seats is needed"),
        ({"total_seats": "13"}, "id_total_seats", "add up to 12"),
        ({"party_seats_given": "on", "party-seats": ["5", "5"]}, "", "add up to 10"),
        (
            {"party_seats_given": "on", "party-seats": ["5", "7"], "preset": "zug"},
            "id_preset",
            "only when the parties' seats are calculated",
        ),
        ({"bound-low": ["1"]}, "bound-1", "Choose a party"),
    ],
)
def test_a_fault_is_named_at_its_field_and_nothing_is_saved(send, changes, place, words):
    contest = make_contest()
    data = as_shown(contest) | {"language": "de"} | changes
    response = send(contest, data)
    ((found_place, _label, message),) = response.context["form"].listed_errors()
    assert found_place.endswith(place)
    assert words in message
    assert not place or f'id="{found_place}"' in response.text
    assert Contest.objects.get().revision == data["revision"]


def test_more_than_20000_cells_point_to_the_command_line(send):
    contest = make_contest(entered=False)
    data = as_shown(contest)
    for kind, count in (("party", 21), ("district", 1000)):
        data[f"{kind}-key"] = data[f"{kind}-name"] = [f"new{n}" for n in range(count)]
        data[f"{kind}-seats"] = ["1"] * count
    assert "seatproof allocate" in send(contest, data).text
    assert contest.parties.count() == 2


def test_another_officers_change_is_shown_before_it_is_replaced(send):
    contest = make_contest()
    mine = as_shown(contest) | {"name": "Mine"}
    theirs = replace(setup_of(contest), name="Theirs")
    save_setup(make_team(contest).officer, contest, theirs, contest.revision)
    response = send(contest, mine)
    assert "Theirs" in " ".join(response.context["conflict"].changes)
    assert Contest.objects.get().name == "Theirs"
    send(contest, mine | {"revision": response.context["form"]["revision"].value()})
    assert Contest.objects.get().name == "Mine"


def test_a_confirmation_does_not_cover_figures_entered_later(send):
    contest = make_contest(entered=False)
    clerk = make_team(contest).clerk1
    enter(clerk, contest, "North", [5100, 6000])
    data = as_shown(contest) | {"party-removed": ["", "1"]}
    token = send(contest, data).context["loss"].token
    enter(clerk, contest, "South", [980, 4400])
    assert send(contest, data | {"confirm_loss": token}).context["loss"].figures == 2
    assert contest.parties.count() == 2
