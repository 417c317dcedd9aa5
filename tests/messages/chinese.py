"""Tell English prose from the keys, flags and file names that Chinese text may hold."""

import re

_ENGLISH = re.compile(
    r"(?<![\w/.-])(?:[Tt]he|is|are|was|has|have|and|or|not|[Nn]o|[Ii]t|of|to|for|with|must|cannot"
    r"|row|line|Usage|Options|Arguments|Commands|Error|[Dd]efault|required|injections?)[ :\]]"
)


def english_in(text):
    """The lines of `text` that have English prose in them."""
    return [line for line in text.splitlines() if _ENGLISH.search(line)]
