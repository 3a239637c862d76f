"""Sentences that stay translatable until they are shown, and the error that carries one."""

from collections.abc import Callable
from fractions import Fraction

from allocation.values.numerals import write_number

NAMES_SHOWN = 12


def _(template: str) -> str:
    """Mark a template for the translation catalogue."""
    return template


class Message:
    """A template and its values: texts, exact numbers, messages, or lists of these."""

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values

    def render(
        self,
        translate: Callable[[str], str] = str,
        number: Callable[[int | Fraction], str] = write_number,
    ) -> str:
        def show(value: object) -> str:
            if isinstance(value, Message):
                return value.render(translate, number)
            if isinstance(value, int | Fraction):
                return number(value)
            if isinstance(value, list | tuple):
                return show(_enumeration(list(value)))
            return str(value)

        def _enumeration(items: list[object]) -> object:
            if len(items) < 2:
                return items[0] if items else ""
            if len(items) > NAMES_SHOWN + 1:
                rest = Message(_("%(count)s others"), count=len(items) - NAMES_SHOWN)
                items = [*items[:NAMES_SHOWN], rest]
            first = ", ".join(map(show, items[:-1]))
            return Message(_("%(first)s and %(last)s"), first=first, last=items[-1])

        return translate(self.template) % {key: show(value) for key, value in self.values.items()}

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"Message({self.render()!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(self.template)


def seat_count(count: int) -> Message:
    return Message(_("1 seat")) if count == 1 else Message(_("%(count)s seats"), count=count)


class InvalidInput(ValueError):
    """Malformed input. `field` is a path into the document, such as `votes[2][0]`."""

    def __init__(self, field: str, message: Message | str) -> None:
        super().__init__(field, message)
        self.field = field
        self.message = Message("%(text)s", text=message) if isinstance(message, str) else message

    def __str__(self) -> str:
        return f"{self.field}: {self.message}"
