"""The site's settings, pointed at a throwaway data folder."""

import atexit
import os
import shutil
import tempfile

os.environ["SEATPROOF_DATA"] = tempfile.mkdtemp(prefix="seatproof-tests-")
atexit.register(shutil.rmtree, os.environ["SEATPROOF_DATA"], ignore_errors=True)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As the command does.
for name in ("HOSTS", "TLS_PROXY", "TIME_ZONE", "SECRET_KEY"):
    os.environ.pop(f"SEATPROOF_{name}", None)

# The processes that run tests side by side are started after the address has been hidden below.
if address := os.environ.get("DATABASE_URL") or os.environ.get("SEATPROOF_TEST_DATABASE"):
    os.environ["DATABASE_URL"] = os.environ["SEATPROOF_TEST_DATABASE"] = address

from elections.settings import *  # noqa: E402, F403
from elections.settings import DATA_DIR, DATABASES  # noqa: E402

# Django tests on a database of its own beside this one. Commands that tests start must not
# inherit the address of the real one.
if not os.environ.pop("DATABASE_URL", None):
    # A file, as in production: threads and WAL behave differently in memory.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
DATABASES["default"]["CONN_MAX_AGE"] = 0

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
