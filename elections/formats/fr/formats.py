from elections.formats.swiss import *  # noqa: F403
