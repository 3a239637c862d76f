"""What the stages have to say about a sheet: faults, warnings, and the options that matter."""

from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from elections.readers.cells.sheet import Position, Sheet, text_of
from elections.readers.outcome import Options, Question, some_of
from elections.wording.counts import shorten


@dataclass
class Notes:
    sheet: Sheet
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    open_options: set[str] = field(default_factory=set)

    def fault(self, at: Position, cause: str) -> None:
        self.faults.append(self.sheet.fault(*at, cause))

    def repeated(self, at: Position, name: str, first: Position) -> None:
        self.fault(
            at,
            _("“%(name)s” appears twice; see also %(cell)s.")
            % {"name": shorten(name), "cell": self.sheet.cell_name(*first)},
        )

    def second_table(self, at: Position) -> None:
        cause = _(
            "A second table, or a line of words among the counts, starts here. Remove it, or "
            "give it a sheet of its own."
        )
        self.fault(at, cause)

    def left_out(self, cells: list[Position]) -> None:
        """Say which rows and columns were passed over, each named by one of its cells."""
        if cells:
            names = [
                f"{self.sheet.cell_name(*at)} “{shorten(text_of(self.sheet.get(*at)), 40)}”"
                for at in cells[:21]
            ]
            self.warnings.append(
                _("These rows and columns were not read as votes: %(names)s.")
                % {"names": some_of(names, 20)}
            )

    def check_width(self, row: int, needed: int) -> None:
        """A text line that is too short has lost a field, and nothing says which."""
        if (width := self.sheet.widths.get(row, needed)) < needed:
            self.fault(
                (row, width + 1),
                _("The line has %(found)d fields, but the headings need %(needed)d.")
                % {"found": width, "needed": needed},
            )

    def skips_hidden(self, names: list[str], options: Options) -> bool:
        """Hidden figures may be filtered out for the moment, or withdrawn for good."""
        if not names:
            return False
        self.open_options.add("hidden")
        values = {"sheet": shorten(self.sheet.title), "names": some_of(names)}
        if options.hidden is None:
            raise Question(
                "hidden",
                _(
                    "Sheet “%(sheet)s” has hidden rows or columns: %(names)s. "
                    "Do they belong to the election?"
                )
                % values,
                [("include", _("Yes, read them")), ("skip", _("No, leave them out"))],
            )
        if options.hidden == "skip":
            self.warnings.append(_("Hidden rows and columns were left out: %(names)s.") % values)
        else:
            self.warnings.append(_("Hidden rows and columns were read: %(names)s.") % values)
        return options.hidden == "skip"
