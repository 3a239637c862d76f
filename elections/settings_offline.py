"""Settings for the commands that work on files alone: no database and no data folder."""

import os
from typing import Any

from django.conf.locale import LANG_INFO

from allocation.values import parts
from elections.hosting import folders

# The folder that holds templates/, static/ and fixtures/, in a checkout and when installed.
RESOURCE_DIR = folders.RESOURCE_DIR

DEBUG = False
INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "elections",
    "django.contrib.staticfiles",
]
AUTH_USER_MODEL = "elections.User"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

LANGUAGE_CODE = parts.LANGUAGES[0]
LANGUAGES = [(code, LANG_INFO[code]["name_local"].capitalize()) for code in parts.LANGUAGES]
# Named although it is the app's own, so that its words win over those of Django's apps.
LOCALE_PATHS = [folders.PACKAGE_DIR / "locale"]
FORMAT_MODULE_PATH = "elections.formats"
USE_TZ = True
TIME_ZONE = os.environ.get("SEATPROOF_TIME_ZONE") or "Europe/Zurich"

TEMPLATES: list[dict[str, Any]] = [
    {
        "BACKEND": "elections.hosting.templating.InertTemplates",
        "NAME": "django",
        "DIRS": [RESOURCE_DIR / "templates"],
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [RESOURCE_DIR / "static"]
