"""The districts' populations: a document, or a table of two columns."""

from typing import Any

from django.utils.translation import gettext as _

from allocation.population import FORMAT
from elections.readers.cells.sheet import Flaw, Sheet, text_of
from elections.readers.figures.seats import figures_by_district
from elections.readers.outcome import Refusal
from elections.wording.counts import meanings_of, shorten, tidy


def population_document(sheet: Sheet) -> dict[str, Any]:
    """It still lacks the seats and the method. People are whole, so 12,345 has one meaning."""
    districts, faults = list[dict[str, Any]](), []
    for name, at in figures_by_district(sheet).items():
        value = sheet.get(*at)
        meanings = meanings_of(tidy(text_of(value))).values()
        whole = {number for number in meanings if isinstance(number, int)}
        if isinstance(value, Flaw):
            faults.append(sheet.fault(*at, value.cause()))
        elif not whole or not (isinstance(value, str) or len(set(meanings)) == 1):
            cause = _("“%(text)s” is not a whole number.") % {"text": shorten(text_of(value))}
            faults.append(sheet.fault(*at, cause))
        else:
            districts.append({"name": name, "population": max(whole)})
    everyone = sum(each["population"] for each in districts)
    for each in districts[:1] + districts[-1:] if len(districts) > 2 else ():
        if everyone and 2 * each["population"] == everyone:
            cause = _(
                "“%(name)s” is the sum of all other rows. Delete its row, or call it “Total”."
            )
            faults.append(cause % {"name": shorten(each["name"])})
    if faults:
        raise Refusal(*faults)
    return {"format": FORMAT, "districts": districts}
