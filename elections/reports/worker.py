"""The process that jobs.py starts: TASK TARGET LANGUAGE, with the record on standard input."""

import json
import os
import sys
from pathlib import Path

import django
from django.utils import translation
from django.utils.module_loading import import_string

from elections.reports.errors import REFUSED, RenderingFailed


def main(task: str, target: Path, language: str) -> int:
    if hasattr(os, "nice"):
        os.nice(10)
    os.environ["DJANGO_SETTINGS_MODULE"] = "elections.settings_offline"
    django.setup()
    translation.activate(language)
    try:
        content = import_string(task)(json.load(sys.stdin.buffer), _tell)
    except RenderingFailed as failure:
        sys.stderr.buffer.write(f"\n{failure}\n".encode())
        return REFUSED
    draft = target.with_name(f"{os.getpid()}.part")
    with draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(target)
    return 0


def _tell(percent: int) -> None:
    # If the site has stopped, this fails and so ends the work.
    print(int(percent), flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2]), sys.argv[3]))
