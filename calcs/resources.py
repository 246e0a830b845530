"""Where the templates, static files and catalogues are, in a checkout and in an installed wheel."""

from pathlib import Path

_ROOT = Path(__file__).resolve().parent.parent
_PACKAGE = _ROOT / "heaterweb"
_BASE = _PACKAGE if (_PACKAGE / "templates").is_dir() else _ROOT

TEMPLATES = _BASE / "templates"
STATIC = _BASE / "static"
LOCALE = _PACKAGE / "locale"
