"""The reads that every save repeats, without the cost of building a query (see sql.py)."""

from elections.models import Contest, District, Party, sql


def contest_by_id(pk: int) -> Contest | None:
    select = "SELECT * FROM elections_contest WHERE id = %s"
    return next(iter(Contest.objects.raw(select, [pk])), None) if _is_id(pk) else None


def district_of(contest: Contest, pk: int) -> District | None:
    select = "SELECT * FROM elections_district WHERE contest_id = %s AND id = %s"
    return next(iter(District.objects.raw(select, [contest.pk, pk])), None) if _is_id(pk) else None


def parties_of(contest: Contest) -> list[Party]:
    select = "SELECT * FROM elections_party WHERE contest_id = %s ORDER BY position, id"
    return list(Party.objects.raw(select, [contest.pk]))


def has_standing_lots(contest: Contest) -> bool:
    select = "SELECT 1 FROM elections_lot WHERE contest_id = %s AND voided_at IS NULL"
    return bool(sql.rows(select, contest.pk))


def _is_id(number: int) -> bool:
    """A number in an address can be larger than the database accepts."""
    return 0 < number < 2**63
