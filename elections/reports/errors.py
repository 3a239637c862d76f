"""Why a report could not be made."""

REFUSED = 3
"""The exit status by which the worker passes on a RenderingFailed."""


class RenderingFailed(Exception):
    """The message is a translated sentence for people."""
