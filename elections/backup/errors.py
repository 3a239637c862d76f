class BackupError(Exception):
    """A backup or a restore that was refused or failed. The text says why, for people."""
