"""The site's routes. Each module of elections.views lists its own."""

import logging
import pkgutil
from importlib import import_module

from elections import views

urlpatterns = []
for found in pkgutil.walk_packages(views.__path__, "elections.views."):
    try:
        urlpatterns += getattr(import_module(found.name), "urlpatterns", [])
    except Exception:
        logging.getLogger(__name__).exception("The routes of %s are missing", found.name)
