"""The site's signing key, and the certificates of all that it has had."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_list_or_404, redirect, render
from django.urls import path
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from elections.forms.signing import KeyForm
from elections.models import SigningKey
from elections.proof.keys import holder, read_certificate
from elections.records import in_groups
from elections.views.common.guard import ADMINISTRATORS, SIGNED_IN, SiteRequest, guard
from elections.workflow.administration import signing


@guard(get=SIGNED_IN, post=ADMINISTRATORS)
def signing_key(request: SiteRequest) -> HttpResponse:
    generates = "generate" in request.POST
    is_sent = request.method == "POST" and not generates
    form = KeyForm(request.POST, request.FILES) if is_sent else KeyForm()
    if generates or form.is_valid():
        signing.replace_key(request.user, None if generates else form.key)
        messages.success(request, _("The new key signs from now on. Publish its certificate."))
        return redirect("signing_key")
    keys = [
        {
            "row": row,
            "holder": holder(certificate),
            "until": certificate.not_valid_after_utc,
            "digest": in_groups(row.sha256),
        }
        for row in SigningKey.objects.reverse()
        for certificate in [read_certificate(row.certificate.encode())]
    ]
    context = {"form": form, "keys": keys, "warning": signing.key_warning()}
    return render(request, "accounts/signing_key.html", context)


@guard(get=SIGNED_IN)
def certificate(request: SiteRequest, sha256: str) -> HttpResponse:
    return HttpResponse(
        get_list_or_404(SigningKey, sha256=sha256)[0].certificate,
        content_type="application/x-pem-file",
        headers={"Content-Disposition": content_disposition_header(True, "certificate.pem")},
    )


urlpatterns = [
    path("key/", signing_key, name="signing_key"),
    path("key/<slug:sha256>.pem", certificate, name="certificate"),
]
