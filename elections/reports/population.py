"""The calculation of the districts' seats, for the terminal and for a page to print."""

from django.utils.translation import gettext as _

from allocation.analysis.quotients import Quotient
from allocation.population import REMAINDER, STAGED, Apportionment
from allocation.values.methods import read_method
from elections.reports.layout import Cell, Table
from elections.reports.proceedings import words
from elections.reports.tables import Mark, quotient_text
from elections.wording.formatting import enumeration, format_number, say
from elections.wording.rule_texts import POPULATION_METHODS, method_name, method_sentence


def calculation_table(result: Apportionment) -> Table | None:
    population, seats = result.population, result.seats
    if seats is None:
        return None
    titles = [_("Whole quotas"), _("Remainder")] if result.stages else [_("Quotient")]
    marks = dict.fromkeys(result.raised, Mark.MINIMUM) | dict.fromkeys(result.tied, Mark.OPEN)
    body = [
        [
            *words(name),
            *map(Cell, [format_number(population.counts[j]), *_steps(result, j)]),
            Cell(format_number(seats[j]) + (marks[j].value if j in marks else ""), "seats"),
        ]
        for j, name in enumerate(population.districts)
    ]
    sums = [format_number(sum(population.counts)), *[""] * len(titles)]
    foot = [
        *words(_("Total")),
        *map(Cell, sums),
        Cell(format_number(population.total_seats), "seats"),
    ]
    head = [*words(_("District")), *map(Cell, [_("Population"), *titles, _("Seats")])]
    return Table(_("Seats from population"), [head], body, [foot])


def _steps(result: Apportionment, j: int) -> list[str]:
    count = result.population.counts[j]
    if result.stages:
        quota = next((s.quota for s in result.stages if j in s.leaving), result.stages[-1].quota)
        return list(map(format_number, divmod(count, quota)))
    if not (result.divisor and count):
        return [""]
    method = read_method(result.population.method)
    return [quotient_text(Quotient(count**2 / result.divisor.squared, method))]


def calculation_sentences(result: Apportionment) -> list[str]:
    population, method = result.population, result.population.method
    name = str(POPULATION_METHODS.get(method) or method_name(method))
    rounding = {
        REMAINDER: _(
            "The quota is the population divided by the seats, rounded up. Each district gets its "
            "whole quotas, and at least the minimum. The other seats go to the largest remainders."
        ),
        STAGED: _(
            "The quota is the next whole number above the population divided by the seats. A "
            "district that falls short of the minimum gets it and leaves, and the quota is taken "
            "anew. The others get their whole quotas, and the last seats go to the largest "
            "remainders."
        ),
    }.get(method) or method_sentence(method)
    sentences = [_("Method: %(name)s. %(rounding)s") % {"name": name, "rounding": rounding}]
    if population.minimum:
        sentences.append(
            _("Fewest seats of a district: %(seats)s.")
            % {"seats": format_number(population.minimum)}
        )
    if result.divisor:
        divisor = {"divisor": format_number(result.divisor)}
        sentences.append(_("Each population is divided by the divisor %(divisor)s.") % divisor)
    for stage in result.stages:
        figures = {
            key: format_number(getattr(stage, key)) for key in ("population", "seats", "quota")
        }
        sentence = (
            _("Population %(population)s, seats %(seats)s: the quota is %(quota)s.") % figures
        )
        if names := enumeration([population.districts[j] for j in stage.leaving]):
            sentence += " " + _("Raised to the minimum: %(names)s.") % {"names": names}
        sentences.append(sentence)
    if result.raised and result.seats:
        sentences.append(f"{Mark.MINIMUM.value} " + _("The district is raised to the minimum."))
    return sentences


def obstacle(result: Apportionment) -> str:
    if not result.tied:
        return say(result.fault)
    names = enumeration([result.population.districts[j] for j in result.tied])
    return _(
        "%(names)s have exactly the same claim. Seats still open: %(count)s. The program never "
        "breaks a tie: decide it as your law says, and enter the seats by hand."
    ) % {"names": names, "count": format_number(result.open_seats)}
