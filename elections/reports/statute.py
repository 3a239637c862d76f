"""What the statute behind a preset says of an election, at the moment that it applies."""

from allocation import Election, Result
from allocation.presets import PRESETS, Preset
from allocation.steps.explanations import CHECK_FIGURES, explain_conflict
from allocation.steps.winners import district_winners
from elections.reports.proceedings import Json
from elections.wording.formatting import enumeration, say
from elections.wording.rule_texts import rule_sentences


def _preset(proceedings: Json) -> Preset | None:
    return PRESETS.get(proceedings.get("preset") or "")


def citation(name: str | None) -> str:
    preset = PRESETS.get(name or "")
    return f"{say(preset.title)}, {preset.source}" if preset and preset.source else ""


def rules_with_caveat(election: Election, proceedings: Json) -> list[str]:
    preset = _preset(proceedings)
    return [*rule_sentences(election), *([say(preset.caveat)] if preset and preset.caveat else [])]


def district_notes(election: Election, name: str | None, final: set[str]) -> list[str]:
    """Districts that the statute takes out of the calculation. Lists count once one is final."""
    ways_out, concerned = PRESETS[name].ways_out if name in PRESETS else {}, dict[str, list[str]]()
    for j, district in enumerate(election.districts):
        standing = sum(row[j] is not None for row in election.votes)
        has_votes, is_final = any(row[j] for row in election.counts), district.name in final
        situations = {
            "under_five_seats": district.seats.low < 5,
            "no_list": is_final and not has_votes,
            "one_list": is_final and standing == 1,
        }
        if found := next((key for key in ways_out if situations.get(key)), None):
            concerned.setdefault(say(ways_out[found]), []).append(district.name)
    return [f"{enumeration(names)}: {sentence}" for sentence, names in concerned.items()]


def statute_notes(result: Result, proceedings: Json) -> list[str]:
    """All that applies now, except what `conflict_sentences` says."""
    election, preset = result.election, _preset(proceedings)
    if not preset or result.conflict:
        return []
    applies = {
        "tie": result.ties,
        "equal_leaders": district_winners(election, result.excluded).unguaranteed,
    }
    return _of_districts(election, proceedings) + [
        say(message)
        for key, message in preset.ways_out.items()
        if applies.get(key) and not proceedings["missing"]
    ]


def conflict_sentences(result: Result, proceedings: Json) -> list[str]:
    """A contradiction, with the statute's own way out in place of advice to look for votes."""
    messages, preset = explain_conflict(result.election, result), _preset(proceedings)
    own = _of_districts(result.election, proceedings) or [
        say(message)
        for key, message in (preset.ways_out if preset else {}).items()
        if key == "no_result"
    ]
    if not (messages and own):
        return list(map(say, messages))
    return [say(each) for each in messages if each.template != CHECK_FIGURES] + own


def _of_districts(election: Election, proceedings: Json) -> list[str]:
    waiting = {entry["district"] for entry in proceedings["missing"]}
    final = {district.name for district in election.districts} - waiting
    return district_notes(election, proceedings.get("preset"), final)
