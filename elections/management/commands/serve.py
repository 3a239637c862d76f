import errno
import gc
import ipaddress
import logging
import signal
import socket
from argparse import ArgumentTypeError
from contextlib import ExitStack
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import connection
from django.urls import reverse
from waitress.server import create_server

from elections import __version__
from elections.backup.locks import serving
from elections.cli import BAD_INPUT
from elections.hosting import storage
from elections.workflow.administration import accounts
from elections.workflow.outcome.preparing import Preparer

SERVER_OPTIONS: dict[str, Any] = {
    "ident": "Seatproof",
    "threads": 8,
    # A browser keeps up to six connections open; Windows can watch 512 at once.
    "connection_limit": 500,
    "asyncore_use_poll": True,
    # Well above the limit for files, so that the site can explain a refusal on its own page.
    "max_request_body_size": 256 * 2**20,
    # A larger answer goes through a temporary file, which a full disk refuses.
    "outbuf_overflow": 32 * 2**20,
}


def port_number(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise ArgumentTypeError(f"'{text}' is not a number from 0 to 65535")
    return int(text)


class Command(BaseCommand):
    help = "Brings the database up to this release and runs the site."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--host",
            default="127.0.0.1",
            help="the address to listen on (default: 127.0.0.1, this computer only)",
        )
        parser.add_argument(
            "--port", type=port_number, default=8000, help="default: 8000; 0 takes a free one"
        )

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        with ExitStack() as stack:
            # First, so that a second start on the same port leaves the database alone.
            listener = stack.enter_context(_listen(host, port))
            stack.enter_context(serving())
            call_command("migrate", interactive=False, verbosity=0, stdout=self.stdout)
            with storage.if_possible():
                call_command("clearsessions")
            settings.ALLOWED_HOSTS += _own_names(host, listener)
            logging.getLogger("django.security.DisallowedHost").addFilter(_explain_unlisted_host)
            application = get_internal_wsgi_application()
            server = create_server(
                application, sockets=[listener], **SERVER_OPTIONS, **_proxy_options()
            )
            # Waitress stops in good order on Ctrl+C; a service manager's signal does the same.
            signal.signal(signal.SIGTERM, signal.default_int_handler)
            Preparer().start()
            self._announce(listener)
            # The last connection to SQLite takes a file with it that a full disk cannot make again.
            if connection.vendor != "sqlite":
                connection.close()
            # Searching the loaded program for garbage would stop all clerks for 0.1 s each time.
            gc.freeze()
            server.run()
            connection.close()

    def _announce(self, listener: socket.socket) -> None:
        address = _site_address(listener)
        place = settings.DATA_DIR if connection.vendor == "sqlite" else connection.display_name
        lines = [f"Seatproof {__version__} is running at {address}/", f"Its data is in {place}"]
        lines += filter(None, [storage.warning()])
        if not _bound_address(listener).is_loopback and not settings.TLS_PROXY:
            lines.append(
                "Other computers can reach it, without encryption. "
                "List the names and addresses they use for it in SEATPROOF_HOSTS."
            )
        if token := accounts.first_administrator_token():
            link = address + reverse("first_administrator", args=[token])
            lines += ["", "Create the first administrator with this one-time link:", link, ""]
        self.stdout.write("\n".join([*lines, "Press Ctrl+C to stop."]))
        self.stdout.flush()


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host.strip("[]"), port), family=family)
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            problem = (
                f"Port {port} is in use, perhaps by Seatproof itself. "
                "Stop that program, or choose another port with --port."
            )
        else:
            problem = f"Cannot listen on {host}, port {port}: {error}"
        raise CommandError(problem, returncode=BAD_INPUT) from error


def _bound_address(listener: socket.socket) -> ipaddress.IPv4Address | ipaddress.IPv6Address:
    return ipaddress.ip_address(listener.getsockname()[0])


def _as_host(listener: socket.socket) -> str:
    address = _bound_address(listener)
    return f"[{address}]" if address.version == 6 else str(address)


def _own_names(host: str, listener: socket.socket) -> list[str]:
    """Names that surely mean this server, so that they need not be listed."""
    names = [host, _as_host(listener)]
    return [*names, socket.gethostname()] if _bound_address(listener).is_unspecified else names


def _explain_unlisted_host(record: logging.LogRecord) -> bool:
    """Django's advice is for programmers, and comes with a traceback."""
    advice = record.getMessage().replace("ALLOWED_HOSTS", "SEATPROOF_HOSTS")
    record.msg, record.args, record.exc_info = advice, None, None
    return True


def _site_address(listener: socket.socket) -> str:
    listed = next((name for name in settings.SITE_HOSTS if name[0] not in ".*"), "localhost")
    if settings.TLS_PROXY:
        return f"https://{listed}"
    host = listed if _bound_address(listener).is_unspecified else _as_host(listener)
    return f"http://{host}:{listener.getsockname()[1]}"


def _proxy_options() -> dict[str, Any]:
    if not settings.TLS_PROXY:
        return {}
    return {
        "trusted_proxy": settings.TLS_PROXY,
        "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"},
    }
