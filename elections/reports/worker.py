"""The process that jobs.py starts: TASK LANGUAGE, with the record on standard input."""

import json
import os
import sys

import django
from django.utils import translation
from django.utils.module_loading import import_string

from elections.hosting import storage
from elections.reports.errors import CONTENT_FOLLOWS, REFUSED, RenderingFailed


def main(task: str, language: str) -> int:
    if hasattr(os, "nice"):
        os.nice(19)
    os.environ["DJANGO_SETTINGS_MODULE"] = "elections.settings_offline"
    django.setup()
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
    sys.exit(main(sys.argv[1], sys.argv[2]))
