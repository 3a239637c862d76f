"""A short manual inside the site, for an office without internet."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from elections.views.common.guard import SIGNED_IN, SiteRequest, guard


@guard(get=SIGNED_IN)
def help_page(request: SiteRequest) -> HttpResponse:
    return render(request, "help.html")


urlpatterns = [path("help/", help_page, name="help")]
