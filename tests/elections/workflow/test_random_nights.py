"""Seeded sequences of whatever people might do under four eyes, in any order."""

import random
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

import pytest

from elections.audit.wording import describe
from elections.models import AuditEntry
from elections.workflow.changes.errors import NotAllowed, Refused
from elections.workflow.changes.figures import DOES_NOT_STAND, NOT_ENTERED, figure_of
from elections.workflow.counting import differences, entry, grid
from elections.workflow.preparation.setup import PartySetup
from tests.builders import change_setup, make_contest, make_team, setup_of


class Night:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.contest = make_contest(four_eyes=True, entered=False)
        self.team = make_team(self.contest)
        # (party, district, figure) -> who has typed it
        self.typed = defaultdict(set)
        self.settled = set()

    def step(self):
        team, choose = self.team, self.random.choice
        user = choose([team.clerk1, team.clerk2, team.clerk1, team.clerk2, team.officer])
        district = choose(list(self.contest.districts.all()))
        action = choose([self.enter] * 8 + [self.settle] * 3 + [self.edit, self.rearrange])
        with suppress(Refused, NotAllowed):
            action(user, district)

    def figure(self):
        return self.random.choice([100] * 10 + [101, DOES_NOT_STAND])

    def enter(self, user, district):
        figures = {party.pk: self.figure() for party in self.contest.parties.all()}
        entry.submit_entry(user, self.contest, district, figures, self.contest.revision)
        for party, figure in figures.items():
            self.typed[party, district.pk, figure].add(user)

    def edit(self, _user, district):
        cell = self.random.choice(list(self.contest.parties.all())).pk, district.pk
        figure = self.random.choice([self.figure(), NOT_ENTERED])
        grid.save_grid(self.team.officer, self.contest, {cell: figure}, self.contest.revision)
        self.typed[*cell, figure].add(self.team.officer)

    def settle(self, _user, district):
        officer, contest = self.team.officer, self.contest
        found = differences.differences_of(officer, contest, district)
        figures = {
            each.line.party.pk: self.random.choice([each.first, each.second]) for each in found
        }
        differences.settle(officer, contest, district, figures, "Checked", contest.revision)
        self.settled |= {(party, district.pk, figure) for party, figure in figures.items()}

    def rearrange(self, _user, _district):
        parties = list(setup_of(self.contest).parties)
        self.random.shuffle(parties)
        name = f"P{self.contest.revision}"
        options = [parties[1:] or parties, [*parties, PartySetup(name)]]
        options.append([replace(parties[0], name=name), *parties[1:]])
        change_setup(self.team.officer, self.contest, parties=self.random.choice(options))

    def final_figures(self):
        return [
            (party.pk, district.pk, figure_of(district, party.pk))
            for district in self.contest.districts.filter(state="final")
            for party in self.contest.parties.all()
        ]


@pytest.mark.parametrize("seed", range(4))
def test_a_final_figure_was_typed_by_two_people_or_settled(seed):
    night, checked = Night(seed), 0
    for _step in range(80):
        night.step()
        for figure in night.final_figures():
            assert len(night.typed[figure]) >= 2 or figure in night.settled
            checked += 1
    assert checked
    sentences = {describe(each).sentence for each in AuditEntry.objects.all()}
    assert "This entry cannot be read." not in sentences
