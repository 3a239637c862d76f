"""The reads that every save repeats, without the cost of building a query (see sql.py)."""

from elections.models import Contest, District, Party, User, sql


def contest_by_id(pk: int) -> Contest | None:
    return next(iter(sql.instances(Contest, "id = %s", pk)), None) if _is_id(pk) else None


def district_of(contest: Contest, pk: int) -> District | None:
    if not _is_id(pk):
        return None
    return next(iter(sql.instances(District, "contest_id = %s AND id = %s", contest.pk, pk)), None)


def parties_of(contest: Contest) -> list[Party]:
    return sql.instances(Party, "contest_id = %s ORDER BY position, id", contest.pk)


def others_at_work(district: District, user: User) -> list[User]:
    holders = "SELECT user_id FROM elections_draft WHERE district_id = %s"
    condition = f"is_active AND id <> %s AND id IN ({holders}) ORDER BY id"
    return sql.instances(User, condition, user.pk, district.pk)


def district_states(contest: Contest) -> list[tuple[str, str]]:
    select = "SELECT name, state FROM elections_district WHERE contest_id = %s"
    return sql.rows(f"{select} ORDER BY position, id", contest.pk)


def has_standing_lots(contest: Contest) -> bool:
    select = "SELECT 1 FROM elections_lot WHERE contest_id = %s AND voided_at IS NULL"
    return bool(sql.rows(select, contest.pk))


def _is_id(number: int) -> bool:
    """A number in an address can be larger than the database accepts."""
    return 0 < number < 2**63
