"""Who may use each route. A route that is not listed here fails the tests."""

from typing import NamedTuple

ADMIN = {"admin"}
OFFICERS = ADMIN | {"officer"}
STAFF = OFFICERS | {"clerk1"}
READERS = STAFF | {"observer"}
SIGNED_IN = READERS | {"outsider"}
ANYONE = SIGNED_IN | {"nobody"}


class Access(NamedTuple):
    get: set | None = None
    post: set | None = None
    # Shows counts or results, and so is closed to clerks while second entries are owed.
    figures: bool = False


ROUTES = {
    "sign_in": Access(ANYONE, ANYONE),
    "sign_out": Access(post=ANYONE),
    "session": Access(ANYONE, ANYONE),
    "set_language": Access(post=ANYONE),
    "first_administrator": Access(ANYONE, ANYONE),
    "change_password": Access(SIGNED_IN, SIGNED_IN),
    "people": Access(ADMIN, ADMIN),
    "account": Access(ADMIN, ADMIN),
    "account_reset": Access(post=ADMIN),
    "account_unlock": Access(post=ADMIN),
    "backup": Access(ADMIN, ADMIN),
    "site_audit": Access(ADMIN),
    "election_list": Access(SIGNED_IN),
    "election_new": Access(ADMIN, ADMIN),
    "election_example": Access(post=ADMIN),
    "import_new": Access(ADMIN, ADMIN),
    "empty_workbook": Access(SIGNED_IN),
    "verify_upload": Access(SIGNED_IN, SIGNED_IN),
    "opinion": Access(SIGNED_IN, SIGNED_IN),
    "opinion_pdf": Access(SIGNED_IN),
    "checker_download": Access(SIGNED_IN),
    "signing_key": Access(SIGNED_IN, ADMIN),
    "certificate": Access(SIGNED_IN),
    "election": Access(READERS),
    "help": Access(SIGNED_IN),
    "election_copy": Access(ADMIN, ADMIN),
    "election_predecessor": Access(OFFICERS, OFFICERS),
    "election_population": Access(OFFICERS, OFFICERS),
    "election_letterhead": Access(OFFICERS, OFFICERS),
    "election_publication": Access(READERS, figures=True),
    "election_delete": Access(ADMIN, ADMIN),
    "election_people": Access(READERS, OFFICERS),
    "election_setup": Access(READERS, OFFICERS),
    "election_grid": Access(READERS, STAFF, figures=True),
    "election_grid_draft": Access(post=STAFF, figures=True),
    "election_grid_paste": Access(post=STAFF, figures=True),
    "election_import": Access(OFFICERS, OFFICERS, figures=True),
    "election_template": Access(READERS),
    "election_board": Access(READERS),
    "district_entry": Access(STAFF, STAFF),
    "district_draft": Access(post=STAFF),
    "district_discard": Access(post=STAFF),
    "district_differences": Access(OFFICERS, OFFICERS, figures=True),
    "district_reopen": Access(OFFICERS, OFFICERS, figures=True),
    "district_sheet": Access(STAFF),
    "district_close": Access(post=OFFICERS, figures=True),
    "commune_entry": Access(STAFF, STAFF),
    "commune_draft": Access(post=STAFF),
    "commune_discard": Access(post=STAFF),
    "commune_sheet": Access(STAFF),
    "commune_differences": Access(OFFICERS, OFFICERS, figures=True),
    "commune_reopen": Access(OFFICERS, OFFICERS, figures=True),
    "election_communes": Access(READERS, OFFICERS),
    "election_candidates": Access(READERS, OFFICERS),
    "district_communes": Access(READERS, OFFICERS),
    "district_candidates": Access(READERS, OFFICERS),
    "clerk_limits": Access(OFFICERS, OFFICERS),
    "election_elected": Access(READERS, figures=True),
    "district_result": Access(READERS, figures=True),
    "election_result": Access(READERS, figures=True),
    "election_lots": Access(READERS, OFFICERS, figures=True),
    "lot_draw": Access(post=OFFICERS, figures=True),
    "lot_withdraw": Access(OFFICERS, OFFICERS, figures=True),
    "election_certify": Access(READERS, STAFF, figures=True),
    "proposal_withdraw": Access(post=OFFICERS),
    "election_correction": Access(OFFICERS, OFFICERS),
    "correction_cancel": Access(post=OFFICERS),
    "election_version": Access(READERS, figures=True),
    "election_report": Access(READERS, figures=True),
    "election_pdf": Access(READERS, figures=True),
    "election_record": Access(READERS, figures=True),
    "election_workbook": Access(READERS, figures=True),
    "election_json": Access(READERS, figures=True),
    "election_analysis": Access(READERS, figures=True),
    "election_analysis_part": Access(READERS, figures=True),
    "election_what_if": Access(READERS, READERS, figures=True),
    "election_audit": Access(READERS, figures=True),
}
