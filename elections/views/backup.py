"""The backup button."""

from django.contrib import messages
from django.http import FileResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import path

from elections.backup import copies
from elections.backup.errors import BackupError
from elections.views.common.guard import ADMINISTRATORS, SiteRequest, guard
from elections.workflow.administration import backups


@guard(get=ADMINISTRATORS, post=ADMINISTRATORS)
def backup(request: SiteRequest) -> HttpResponseBase:
    if request.method == "POST":
        try:
            file = backups.back_up_for_download(request.user)
            return FileResponse(file.open("rb"), as_attachment=True)
        except BackupError as error:
            messages.error(request, str(error))
    return render(request, "accounts/backup.html", {"folder": copies.kept_folder()})


urlpatterns = [path("backup/", backup, name="backup")]
