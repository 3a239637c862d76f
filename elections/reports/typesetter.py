"""Loading WeasyPrint, sparing it needless work, and hearing what it tells only by its log."""

import contextlib
import gc
import io
import logging
import re
from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any

from django.utils.translation import gettext as _

from elections.reports.errors import RenderingFailed

# Set in a process that ends after its one task, where clearing up would only delay the result.
process = SimpleNamespace(is_short_lived=False)


def load_weasyprint() -> Any:
    """Imported late: it is slow to load, and needs a library that nothing else does."""
    try:
        # WeasyPrint prints its own advice, which would end up inside `--json` output.
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except (ImportError, OSError) as error:
        raise RenderingFailed(
            _(
                "A PDF needs the system library Pango, which could not be loaded. On Debian or "
                "Ubuntu: “sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 "
                "libharfbuzz-subset0”. On macOS: “brew install pango”. For Windows, see the "
                "README. The HTML report works without it."
            )
        ) from error
    return weasyprint


@contextlib.contextmanager
def listening(logger_name: str, pattern: str, hear: Callable[[str], None]) -> Iterator[None]:
    """`hear` gets the first value of each message that matches."""

    def follow(entry: logging.LogRecord) -> bool:
        if re.search(pattern, str(entry.msg)) and isinstance(entry.args, tuple):
            hear(str(entry.args[0]))
        return False

    logger = logging.getLogger(logger_name)
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addFilter(follow)
    try:
        yield
    finally:
        logger.removeFilter(follow)
        logger.setLevel(level)


@contextlib.contextmanager
def no_garbage_collection() -> Iterator[None]:
    """Layout makes millions of objects that stay alive; looking through them again is wasted."""
    thresholds = gc.get_threshold()
    gc.set_threshold(0)
    try:
        yield
    finally:
        if process.is_short_lived:
            gc.freeze()
        gc.set_threshold(*thresholds)
