"""Django's templates, with every name in every page and report made inert."""

from typing import Any

from django.template.backends import django
from django.utils.safestring import SafeString

from elections.wording.inert import inert_html


class InertTemplate(django.Template):
    def render(self, context: Any = None, request: Any = None) -> SafeString:
        return SafeString(inert_html(super().render(context, request)))


class InertTemplates(django.DjangoTemplates):
    """Names stand in hundreds of sentences, so no single template is trusted to remember."""

    def get_template(self, template_name: str) -> InertTemplate:
        found: Any = super().get_template(template_name)
        return InertTemplate(found.template, self)
