"""Why the store refuses."""

from sparehop.model.errors import InputError


class NotFoundError(InputError):
    """There is no such network or revision, or the network is deleted."""


class ConflictError(InputError):
    """An edit was made on a value that has changed since."""


class StorageError(InputError):
    """The database cannot be read or written. Nothing was changed."""


class DamageError(StorageError):
    """The database is not as Sparehop left it."""
