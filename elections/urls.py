"""The site's routes. Each module of elections.views lists its own."""

from importlib import import_module
from pkgutil import iter_modules

from elections import views

urlpatterns = [
    pattern
    for module in iter_modules(views.__path__)
    if not module.ispkg
    for pattern in import_module(f"{views.__name__}.{module.name}").urlpatterns
]
