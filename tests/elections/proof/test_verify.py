import datetime
import io
import json
import re
import subprocess
from random import Random

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import rsa
from django.core.management import CommandError, call_command
from pypdf import PdfReader, PdfWriter
from pypdf.annotations import FreeText
from pypdf.generic import NameObject

from elections import checker
from elections.analysis.tasks import annex
from elections.proof.keys import Key, UnusableKey, as_pem, fingerprint
from elections.proof.signature import sign
from elections.proof.verdict import judge
from elections.records import Proceedings, canonical_json, sealed
from elections.reports import pdf as pdf_module
from elections.reports.pdf import render_pdf
from tests.builders import DETAILED
from tests.elections.reports import cases
from tests.elections.reports.cases import record_of
from tests.shared import SHARED, shared_files

KEY, OTHER_KEY = Key.generate("Office"), Key.generate("Office")


@pytest.fixture(scope="module")
def record():
    return record_of(cases.PLAIN)


@pytest.fixture(scope="module")
def unsigned(record):
    return render_pdf(record)


@pytest.fixture(scope="module")
def to_be_signed():
    return render_pdf(record_of(cases.PLAIN, Proceedings(signer=fingerprint(KEY.chain[0]))))


@pytest.fixture(scope="module")
def signed(to_be_signed):
    return sign(to_be_signed, KEY)


def states(pdf, certificate=None):
    return [part.state for part in judge(pdf, certificate).parts]


def edited(pdf, edit, *, incremental=False):
    source, output = io.BytesIO(pdf), io.BytesIO()
    writer = PdfWriter(source, incremental=True) if incremental else PdfWriter(clone_from=source)
    edit(writer)
    writer.write(output)
    return output.getvalue()


def change_a_digit(page_number, occurrence):
    """One 1 becomes a 2, in the regular weight."""

    def edit(writer):
        page = writer.pages[page_number]
        stream = page["/Contents"].get_object()
        places = [m.start() for m in re.finditer(b"<0536>", stream.get_data())]
        data, at = stream.get_data(), places[occurrence]
        stream.set_data(data[:at] + b"<0537>" + data[at + 6 :])

    return edit


def test_each_part_is_judged_apart(record, unsigned, signed):
    assert states(canonical_json(record)) == ["confirmed", "absent", "absent"]
    assert states(unsigned) == ["confirmed", "confirmed", "absent"]
    assert states(signed) == ["confirmed", "confirmed", "partly"]
    assert states(signed, KEY.chain[0]) == ["confirmed"] * 3
    assert states(signed, OTHER_KEY.chain[0])[2] == states(unsigned, KEY.chain[0])[2] == "rejected"


@pytest.mark.parametrize(
    ("page", "occurrence"), [(0, 0), (0, 2), (1, 0), (1, 5), (-1, 0), (-1, -1)]
)
def test_one_changed_digit_is_caught_with_and_without_a_signature(
    unsigned, signed, page, occurrence
):
    edit = change_a_digit(page, occurrence)
    assert states(edited(unsigned, edit)) == ["confirmed", "rejected", "absent"]
    for incremental in False, True:
        forged = edited(signed, edit, incremental=incremental)
        assert states(forged) == ["confirmed", "rejected", "rejected"]


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("5\u202f100", "5\u202f700", "5700"),
        (">D2<", ">D3<", "D3"),
        ("NOT CERTIFIED", "Certified", "Certified"),
        ('<td>980</td><td class="seats">', '<td>98</td><td class="seats">0', "98 0"),
    ],
)
def test_pages_printed_from_another_text_are_rejected(record, monkeypatch, old, new, named):
    body = pdf_module.render_body
    monkeypatch.setattr(pdf_module, "render_body", lambda *a, **k: body(*a, **k).replace(old, new))
    assert named in str(judge(render_pdf(record)).faults[0])


@pytest.mark.parametrize(
    "edit",
    [
        lambda writer: writer.remove_page(1),
        lambda writer: writer.remove_page(len(writer.pages) - 1),
        lambda writer: writer.add_blank_page(),
        lambda writer: writer.add_annotation(0, FreeText(text="9", rect=(50, 50, 90, 90))),
    ],
)
def test_pages_that_are_missing_added_or_covered_are_rejected(unsigned, edit):
    assert states(edited(unsigned, edit))[1] == "rejected"


def test_a_stamp_passes_for_a_signatures_only_if_there_is_one(unsigned):
    def stamp(writer):
        note = writer.add_annotation(0, FreeText(text="9", rect=(50, 50, 90, 90)))
        note.update(
            {NameObject("/Subtype"): NameObject("/Widget"), NameObject("/FT"): NameObject("/Sig")}
        )

    assert states(edited(unsigned, stamp))[1] == "rejected"


def test_figures_that_change_places_are_caught(unsigned):
    def swap(writer):
        stream = writer.pages[0]["/Contents"].get_object()
        data = stream.get_data()
        # The votes of the first two parties are the first figures with a thousands separator.
        a, b = re.findall(
            rb"(1 0 0 -1 \S+ \S+ Tm)(?=\n[^\]]*?\[<053.>[^<]*(?:<>[^<]*)?<[^>]+>[^\]]*<0535>)", data
        )[:2]
        stream.set_data(data.replace(a, b"\0").replace(b, a).replace(b"\0", b))

    assert "row and column" in str(judge(edited(unsigned, swap)).faults[0])


def test_another_attachment_is_harmless_unless_the_file_was_signed(record, unsigned, signed):
    def attach(writer):
        writer.add_attachment("notes.json", b'{"note": 1}')

    assert checker.read_record(edited(unsigned, attach)) == record
    assert not judge(edited(unsigned, attach)).faults
    assert "changed after" in str(judge(edited(signed, attach, incremental=True)).faults[0])
    assert "changed after" in str(judge(signed + b"\n% more").faults[0])


def test_the_checker_takes_the_attachment_that_a_viewer_shows(record, unsigned):
    other = sealed(record | {"language": "de"})

    def replace(writer):
        file = writer.root_object["/Names"]["/EmbeddedFiles"]["/Names"][1].get_object()
        file["/EF"]["/F"].get_object().set_data(canonical_json(other))

    forged = edited(unsigned, replace, incremental=True)
    assert checker.read_record(forged) == other
    assert states(forged)[:2] == ["confirmed", "rejected"]


def test_a_signature_cannot_be_taken_off_or_exchanged(to_be_signed):
    assert "signature is gone" in str(judge(to_be_signed).faults[0])
    assert "another certificate" in str(judge(sign(to_be_signed, OTHER_KEY)).faults[0])


def test_poppler_accepts_the_signature_and_the_file_stays_an_archive_file(signed, tmp_path):
    (tmp_path / "signed.pdf").write_bytes(signed)
    run = subprocess.run(["pdfsig", "-nocert", tmp_path / "signed.pdf"], capture_output=True)
    for words in b"Signature is Valid", b"Total document signed", b"ETSI.CAdES.detached":
        assert words in run.stdout
    reader = PdfReader(io.BytesIO(signed))
    assert re.search(rb'pdfaid:part(="|>)3', reader.root_object["/Metadata"].get_data())
    [field] = (note.get_object() for note in reader.pages[0]["/Annots"])
    assert field["/Rect"] == [0, 0, 0, 0] and field["/F"] & 4


def certificate_for(private, days):
    name, now = x509.Name.from_rfc4514_string("CN=Office"), datetime.datetime.now(datetime.UTC)
    start, end = now - datetime.timedelta(9), now + datetime.timedelta(days)
    builder = x509.CertificateBuilder(name, name, private.public_key(), 1, start, end)
    return builder.sign(private, hashes.SHA256())


def test_an_offices_own_key_signs_and_a_useless_one_is_refused(unsigned):
    private = rsa.generate_private_key(65537, 2048)
    file = Key(private, [certificate_for(private, 5)]).written("secret")
    key = Key.read(file, "secret")
    assert states(sign(unsigned, key), key.chain[0]) == ["confirmed"] * 3
    expired = Key(private, [certificate_for(private, -1)]).written("secret")
    for data, password, cause in (file, "x", "password"), (expired, "secret", "valid only"):
        with pytest.raises(UnusableKey, match=cause):
            Key.read(data, password)


ODD_NAMES = ["Café ﬁ 12 Å", "אב-גד 7 ד.ה", "中文 \U000f0001", "e\u0301\u200b x\u00ady <b>&", "Жа 1"]


@pytest.mark.parametrize(
    "document",
    [
        cases.WAIVER_LOT,
        cases.UNDER_ADAMS,
        cases.RANGES,
        DETAILED | {"language": "de"},
        cases.wide(3, 3, 10**40 - 1),
        cases.wide(4, 70),
        cases.wide(5, 2) | {"parties": [{"name": name} for name in ODD_NAMES]},
    ],
)
def test_our_own_pages_pass_whatever_they_hold(document):
    assert not judge(render_pdf(record_of(document))).faults


def test_so_do_a_certified_report_and_an_annex():
    lots = [cases.minutes("lists", "A D1", "B D2")]
    assert not judge(
        render_pdf(record_of(cases.LIST_LOT, cases.corrected(cases.LIST_LOT, lots)))
    ).faults
    named = record_of(cases.PLAIN, Proceedings(signer=fingerprint(KEY.chain[0])))
    assert states(render_pdf(named, annex=annex)) == ["confirmed", "confirmed", "absent"]


def test_of_another_release_figures_and_names_are_looked_for(record, monkeypatch):
    other = sealed(record | {"software": "Seatproof 9"})
    verdict = judge(render_pdf(other))
    assert verdict.parts[1].state == "partly" and "Seatproof 9" in str(verdict.parts[1].findings[1])
    body, last = pdf_module.render_body, '>980</td><td class="seats">1<'
    for old, new in (">980<", ">981<"), (last, last[:-1] + "1<"), ('"seats">4<', '"seats">43<'):
        forged = body(other).replace(old, new, 1)
        assert forged != body(other)
        monkeypatch.setattr(pdf_module, "render_body", lambda *a, forged=forged, **k: forged)
        assert "votes and seats" in str(judge(render_pdf(other)).faults[0])


def test_a_damaged_file_is_never_a_crash_and_never_passes_as_signed(signed):
    random = Random(0)
    for _ in range(25):
        at = random.choice([random.randrange(len(signed)), len(signed) - random.randrange(1, 900)])
        damaged = signed[:at] + bytes([signed[at] ^ 1 << random.randrange(7)]) + signed[at + 1 :]
        start, end = map(int, re.search(rb"/ByteRange\s*\[\s*0 (\d+) (\d+)", signed).groups())
        try:
            assert judge(damaged, KEY.chain[0]).faults or start <= at < end
        except checker.Rejected:
            continue


def status_of(*arguments):
    try:
        call_command("verify", *map(str, arguments), stdout=io.StringIO())
    except CommandError as error:
        return error.returncode
    return 0


def test_the_command_demands_a_signer(signed, tmp_path):
    (tmp_path / "a.pdf").write_bytes(signed)
    for content, status in (as_pem(KEY.chain[0]), 0), (as_pem(OTHER_KEY.chain[0]), 1), (b"x", 2):
        (tmp_path / "c.pem").write_bytes(content)
        assert status_of(tmp_path / "a.pdf", "--certificate", tmp_path / "c.pem") == status


@pytest.mark.parametrize("path", shared_files("altered", "[!m]*"))
def test_the_altered_reference_files(path):
    manifest = json.loads((SHARED / "altered" / "manifest.json").read_text())
    assert status_of(path) == manifest[path.name]
