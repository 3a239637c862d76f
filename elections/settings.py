"""Settings of the site. An office changes them through the environment: see docs/operating.md."""

import os
from datetime import timedelta
from typing import Any

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

from elections import settings_offline
from elections.hosting import folders
from elections.settings_offline import *  # noqa: F403

DATA_DIR = folders.data_folder()
SECRET_KEY = folders.secret_key()

INSTALLED_APPS = [
    *settings_offline.INSTALLED_APPS,
    "django.contrib.sessions",
    "django.contrib.messages",
    "axes",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "elections.hosting.middleware.StaticFilesMiddleware",
    "elections.hosting.middleware.security_headers",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "elections.hosting.middleware.GuardedViewsOnly",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "elections.urls"
WSGI_APPLICATION = "elections.wsgi.application"


# psycopg's number for it; psycopg itself need not be installed.
READ_COMMITTED = 2


def _database() -> dict[str, Any]:
    url = os.environ.get("DATABASE_URL")
    if not url:
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_DIR / "seatproof.sqlite3",
            "CONN_MAX_AGE": None,
            "OPTIONS": {
                # A commit is on the disk before it is acknowledged, and readers never wait.
                "init_command": (
                    "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA fullfsync=ON"
                ),
                # Writers queue at BEGIN instead of failing halfway through a transaction.
                "transaction_mode": "IMMEDIATE",
                "timeout": 60,
            },
        }
    try:
        database = dj_database_url.parse(url, conn_max_age=600, conn_health_checks=True)
    except ValueError:
        database = {}
    if database.get("ENGINE") != "django.db.backends.postgresql":
        raise ImproperlyConfigured(
            "DATABASE_URL must look like postgresql://user:password@host/name. "
            "Leave it unset to use the embedded database."
        )
    # Writers take a lock and must then see the latest rows, whatever the server's default.
    return {
        **database,
        "OPTIONS": {**database.get("OPTIONS", {}), "isolation_level": READ_COMMITTED},
    }


DATABASES = {"default": _database()}

# Network
SITE_HOSTS = os.environ.get("SEATPROOF_HOSTS", "").replace(",", " ").split()
ALLOWED_HOSTS = [*SITE_HOSTS, "localhost", "127.0.0.1", "[::1]"]
# The address of the proxy that ends TLS. Only its X-Forwarded headers are believed.
TLS_PROXY = os.environ.get("SEATPROOF_TLS_PROXY", "").strip()
if TLS_PROXY:
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    LANGUAGE_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

# Room for a file of 20 MB that a preview sends back encoded, and for the largest forms:
# a grid of 20,000 cells, or a set-up of 1,000 districts.
DATA_UPLOAD_MAX_MEMORY_SIZE = 32 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 50_000
DATA_UPLOAD_MAX_NUMBER_FILES = 5

# Accounts
LOGIN_URL = "sign_in"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS: list[dict[str, Any]] = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator"},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.NumericPasswordValidator"},
]
IDLE_LIMIT = timedelta(minutes=30)
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
LANGUAGE_COOKIE_AGE = 365 * 24 * 60 * 60
LANGUAGE_COOKIE_SAMESITE = "Lax"

# One name at one address: a whole office often shares an address, and a stranger elsewhere
# must not be able to lock the returning officer out on election night.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_CALLABLE = "elections.hosting.middleware.keep_locked_out_page"
# A failed attempt is stored with its form's fields, except "password" and these.
AXES_SENSITIVE_PARAMETERS = ["resume-password", "old_password", "new_password", "repeated_password"]
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"timed": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"terminal": {"class": "logging.StreamHandler", "formatter": "timed"}},
    "root": {"handlers": ["terminal"], "level": "ERROR"},
    "loggers": {"django": {"handlers": [], "level": "ERROR"}},
}
