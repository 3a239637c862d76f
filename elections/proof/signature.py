"""Signing a PDF (PAdES) and checking its signature, both without any network.

pyHanko is imported late: it takes half a second to load.
"""

import io
import logging
import secrets
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from cryptography import x509

from elections.checker import Rejected, _, require
from elections.proof.keys import Key, read_certificate

FIELD = "Certification"

warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")


def sign(pdf: bytes, key: Key) -> bytes:
    """Invisibly, because pyHanko's stamp uses a font that PDF/A does not allow."""
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers

    password = secrets.token_hex()
    signer = signers.SimpleSigner.load_pkcs12_data(key.written(password), (), password.encode())
    description = signers.PdfSignatureMetadata(
        FIELD,
        md_algorithm="sha256",
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=fields.MDPPerm.NO_CHANGES,
    )
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    signed: io.BytesIO = _apart(signers.sign_pdf, writer, description, signer)
    return signed.getvalue()


def signers_of(pdf: bytes) -> list[x509.Certificate]:
    """Raises Rejected if anything was changed after any of them signed.

    Whose a certificate is cannot be told offline, so no chain of trust is judged.
    """
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
    from pyhanko_certvalidator import ValidationContext

    for name in "pyhanko", "pyhanko_certvalidator":
        logging.getLogger(name).setLevel(logging.CRITICAL)
    changed, certificates = _("The file was changed after it was signed."), []
    try:
        signatures = PdfFileReader(io.BytesIO(pdf), strict=False).embedded_regular_signatures
        for signature in signatures:
            context = ValidationContext(trust_roots=[signature.signer_cert], allow_fetching=False)
            status = _apart(validate_pdf_signature, signature, context, context, skip_diff=True)
            is_whole = status.coverage == SignatureCoverageLevel.ENTIRE_FILE
            require(status.intact and status.valid and is_whole, changed)
            certificates.append(read_certificate(signature.signer_cert.dump()))
    except Rejected:
        raise
    except Exception as error:  # A damaged signature can fail in any of three libraries.
        raise Rejected(_("The file is damaged, so that no signature can be checked.")) from error
    return certificates


def _apart(work: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """pyHanko starts an event loop, which it cannot do in a thread that already has one."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(work, *arguments, **options).result()
