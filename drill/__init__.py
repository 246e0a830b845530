"""A fault drill: simulated users work while the drill kills its own servers, and then nothing may be lost.

Run `python -m drill`. It makes an installation of its own, and talks to nothing but that, on 127.0.0.1.
"""


class DrillError(Exception):
    """The drill could not be carried out."""
