import re
from pathlib import Path

import pytest

from tests.elections.readers.vote_files import read, table_of

PAGE = (Path(__file__).resolve().parents[3] / "docs" / "files.md").read_text("utf-8")


@pytest.mark.parametrize("example", re.findall(r"```(?:csv|json|bazi)\n(.*?)```", PAGE, re.DOTALL))
def test_every_example_holds_the_same_election(example):
    expected = (["A", "B"], [("North", 7), ("South", 5)], [[5100, 980], [6000, None]])
    assert table_of(read(example)) == expected
