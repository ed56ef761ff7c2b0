"""Seeds and keys that follow from what a thing is, never from when or where it is computed."""

import hashlib
import json


def digest(*identity: object) -> str:
    """Return a hash of plain data, the same in every process."""
    text = json.dumps(identity, sort_keys=True)
    return hashlib.blake2b(text.encode(), digest_size=16).hexdigest()


def derive_seed(*identity: object) -> int:
    """Return the seed for this identity. It has 48 bits, to survive a spreadsheet's 15 digits."""
    return int(digest(*identity)[:12], 16)
