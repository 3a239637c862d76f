"""How large a file may be. Each limit is checked before the work that it bounds."""

from django.utils.translation import gettext as _

from allocation.values.fields import MAX_DISTRICTS, MAX_PARTIES
from elections.readers.outcome import Refusal

MAX_FILE_BYTES = 20 * 2**20
MAX_UNPACKED_BYTES = 200 * 2**20

# Room for the largest election with a row per list, or with three columns per district.
MAX_ROWS = 210_000
MAX_COLUMNS = 3_100
MAX_CELLS = 1_300_000
MAX_SHEETS = 200
# A cell takes four to six tags.
MAX_TAGS = 5 * MAX_CELLS


def check_file_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise Refusal(_("The file is larger than the limit of 20 MB."))


def check_table_size(parties: int, districts: int) -> None:
    if parties > MAX_PARTIES:
        raise Refusal(_("The table has more parties than the limit of 200."))
    if districts > MAX_DISTRICTS:
        raise Refusal(_("The table has more districts than the limit of 1,000."))


class ShapeCheck:
    """Stops at a table that is both too long and too wide, before all of it is read."""

    def __init__(self) -> None:
        self.wide = self.very_wide = 0

    def add_row(self, filled: int) -> None:
        self.wide += filled > 60
        self.very_wide += filled > 3 * MAX_PARTIES + 20
        if self.wide > MAX_DISTRICTS + 100 or self.very_wide > MAX_PARTIES + 30:
            raise too_many_cells()


def too_many_cells() -> Refusal:
    return Refusal(
        _(
            "The file has more rows or cells than an election within the limit of 200 parties "
            "and 1,000 districts needs. Copy the table alone into a new file."
        )
    )
