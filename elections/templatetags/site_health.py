"""What administrators must hear of on every page."""

from django import template

from elections.hosting import storage

register = template.Library()
register.simple_tag(storage.warning, name="storage_warning")
