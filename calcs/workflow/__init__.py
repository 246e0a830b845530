"""Every change to the records. Each verb checks the user's rights itself, and raises `Refused` to say why not."""

from calcs.workflow.guards import Conflict, Refused

__all__ = ["Conflict", "Refused"]
