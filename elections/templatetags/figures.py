"""Template filters for numbers and engine messages."""

from django import template

from elections.wording.formatting import format_number, say

register = template.Library()
register.filter("figure", format_number)
register.filter("say", say)
