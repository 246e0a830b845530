"""Backups of the whole installation: `file` is the container, and `contents` moves the database in and out of it."""


class BackupError(Exception):
    """The message is written for the administrator."""
