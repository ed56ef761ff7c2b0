import re

from scripts import keys


def test_the_page_of_keys_is_current():
    assert keys.PAGE.read_text(encoding="utf-8") == keys.page(), "run python scripts/keys.py"


def test_every_key_has_a_meaning():
    bare = re.findall(r"^\| `([\w.]+)` \| `.*` \|  \|$", keys.page(), re.MULTILINE)
    # These two sections hold values for other keys, of the same names.
    assert not [key for key in bare if not key.startswith(("tune.space.", "tune.usual."))], (
        "give each a comment in conf/"
    )
