"""One spelling for whatever is hashed. It is stored as text, because JSONB rewrites JSON."""

import hashlib
import json


def canonical(data: object) -> str:
    return json.dumps(data, sort_keys=True, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


def digest(*texts: str) -> str:
    """The SHA-256 of the texts as a canonical JSON list."""
    return hashlib.sha256(canonical(texts).encode()).hexdigest()
