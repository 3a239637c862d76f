"""A key that signs, with its certificate: made here, or read from an office's PKCS#12 file."""

import datetime
from dataclasses import dataclass

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import Encoding, pkcs12
from cryptography.x509.oid import NameOID
from django.utils.translation import gettext as _

from elections.wording.inert import printable

VALID_FOR = datetime.timedelta(days=30 * 365)
LEAST_RSA_BITS = 2048


class UnusableKey(Exception):
    """The message is a translated sentence for people."""


@dataclass(frozen=True)
class Key:
    """`chain` begins with the key's own certificate."""

    private: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey
    chain: list[x509.Certificate]

    @classmethod
    def generate(cls, name: str) -> "Key":
        private, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
        subject = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name)])
        signs_only = x509.KeyUsage(True, True, *[False] * 7)
        builder = x509.CertificateBuilder(
            issuer_name=subject,
            subject_name=subject,
            public_key=private.public_key(),
            serial_number=x509.random_serial_number(),
            not_valid_before=now - datetime.timedelta(days=1),
            not_valid_after=now + VALID_FOR,
        )
        certificate = builder.add_extension(signs_only, critical=True).sign(
            private, hashes.SHA256()
        )
        return cls(private, [certificate])

    @classmethod
    def read(cls, file: bytes, password: str) -> "Key":
        try:
            private, own, others = pkcs12.load_key_and_certificates(file, password.encode() or None)
        except (ValueError, UnsupportedAlgorithm):
            cause = _("The file is not in PKCS#12 (.p12 or .pfx), or the password is wrong.")
            raise UnusableKey(cause) from None
        if private is None or own is None:
            raise UnusableKey(_("The file must hold both a private key and its certificate."))
        is_strong_rsa = (
            isinstance(private, rsa.RSAPrivateKey) and private.key_size >= LEAST_RSA_BITS
        )
        if not (is_strong_rsa or isinstance(private, ec.EllipticCurvePrivateKey)):
            raise UnusableKey(
                _("The key must be of the kind ECDSA, or RSA with 2048 bits or more.")
            )
        if (
            not own.not_valid_before_utc
            <= datetime.datetime.now(datetime.UTC)
            <= own.not_valid_after_utc
        ):
            raise UnusableKey(
                _("The certificate is valid only from %(start)s to %(end)s.")
                % {
                    "start": f"{own.not_valid_before_utc:%d.%m.%Y}",
                    "end": f"{own.not_valid_after_utc:%d.%m.%Y}",
                }
            )
        return cls(private, [own, *others])  # type: ignore[arg-type]

    def written(self, password: str) -> bytes:
        own, *others = self.chain
        sealing = serialization.BestAvailableEncryption(password.encode())
        return pkcs12.serialize_key_and_certificates(None, self.private, own, others, sealing)


def read_certificate(file: bytes) -> x509.Certificate:
    """In PEM or DER. Raises ValueError."""
    is_text = b"-----BEGIN" in file
    return (x509.load_pem_x509_certificate if is_text else x509.load_der_x509_certificate)(file)


def as_pem(certificate: x509.Certificate) -> bytes:
    return certificate.public_bytes(Encoding.PEM)


def fingerprint(certificate: x509.Certificate) -> str:
    return certificate.fingerprint(hashes.SHA256()).hex()


def holder(certificate: x509.Certificate) -> str:
    return printable(", ".join(str(part.value) for part in certificate.subject))
