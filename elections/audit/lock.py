"""One writer at a time, so that the log's chain never forks and checks never race."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from django.db import connection, transaction

# Any number will do, as long as every server of a site uses the same.
ADVISORY_LOCK = 0x5EA7_9200F


# SQLite's waiting writers sleep and retry, so under load one of them can lose many times over.
# Queueing in the process first keeps every wait short.
_queue = threading.Lock()


@contextmanager
def writing() -> Iterator[None]:
    """A transaction that holds the site's write lock. It may be nested; keep it short.

    SQLite has the lock from the start, because its transactions are IMMEDIATE (see settings).
    """
    # An open transaction may hold the database's lock already, and must not wait behind
    # a thread that is waiting for it.
    with nullcontext() if connection.in_atomic_block else _queue, transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [ADVISORY_LOCK])
        yield
