"""Inputs, units, lines, findings and sheets. It knows no kind of sheet, and of a standard only its name."""

import calcs.framework.display  # noqa: F401  It gives messages their `str`.
