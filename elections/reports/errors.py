"""Why a report could not be made."""

REFUSED = 3
"""The exit status by which the worker passes on a RenderingFailed."""
CONTENT_FOLLOWS = b"content\n"
"""The line that parts the worker's percentages from what it has made."""


class RenderingFailed(Exception):
    """The message is a translated sentence for people."""
