"""The site as a WSGI application."""

import os

from django.core.wsgi import get_wsgi_application

from elections.hosting.folders import prepare_data_folder

prepare_data_folder()
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "elections.settings")
application = get_wsgi_application()
