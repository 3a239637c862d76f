"""Each request's session and account, read without building a query (see models/sql.py)."""

from django.contrib.auth.backends import ModelBackend
from django.contrib.sessions.backends import db
from django.db import connection
from django.utils import timezone

from elections.models import User, sql


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, object]:
        now = connection.ops.adapt_datetimefield_value(timezone.now())
        select = (
            "SELECT session_data FROM django_session WHERE session_key = %s AND expire_date > %s"
        )
        found = sql.rows(select, self.session_key, now)
        # Django's own way also forgets a key that is unknown or has expired.
        return self.decode(found[0][0]) if found else super().load()


class AccountBackend(ModelBackend):
    def get_user(self, user_id: int) -> User | None:
        return next(iter(sql.instances(User, "id = %s AND is_active", user_id)), None)
