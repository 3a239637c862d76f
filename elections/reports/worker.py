"""The process that jobs.py starts. It reads a line "TASK LANGUAGE", and then the record."""

import contextlib
import json
import os
import sys

import django
from django.utils import translation
from django.utils.module_loading import import_string

from elections.hosting import storage
from elections.reports import typesetter
from elections.reports.errors import CONTENT_FOLLOWS, REFUSED, RenderingFailed


def main(warm: bool) -> int:
    if hasattr(os, "nice"):
        os.nice(19)
    os.environ["DJANGO_SETTINGS_MODULE"] = "elections.settings_offline"
    django.setup()
    typesetter.process.is_short_lived = True
    if warm:
        with contextlib.suppress(RenderingFailed, OSError):  # The job will say why.
            import_string("elections.reports.tasks.warm_up")()
    if not (order := sys.stdin.buffer.readline().decode().split()):
        return 0
    task, language = order
    translation.activate(language)
    try:
        content = import_string(task)(json.load(sys.stdin.buffer), _tell)
    except (RenderingFailed, OSError) as failure:
        # WeasyPrint and openpyxl need temporary files.
        cause = storage.explain(failure) if isinstance(failure, OSError) else str(failure)
        if not cause:
            raise
        sys.stderr.buffer.write(f"\n{cause}\n".encode())
        return REFUSED
    sys.stdout.buffer.write(CONTENT_FOLLOWS + content)
    sys.stdout.flush()
    return 0


def _tell(percent: int) -> None:
    # If the site has stopped, this fails and so ends the work.
    print(int(percent), flush=True)


if __name__ == "__main__":
    sys.exit(main("--warm" in sys.argv))
