"""What the checker says, in the active language."""

from django.utils.translation import gettext

from elections.checker import Finding
from elections.wording.formatting import format_number
from elections.wording.inert import printable


def worded(finding: Finding) -> str:
    values = {
        name: format_number(value) if isinstance(value, int) else printable(str(value))
        for name, value in finding.values.items()
    }
    return gettext(finding.text) % values
