"""Reads the manual's Markdown."""

import re
import textwrap
from collections import namedtuple

from support.program import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
TUTORIAL = ROOT / "docs/tutorial.md"
FENCE = re.compile(r"^ *(```+|~~~+) *(\S*).*\n((?:.*\n)*?) *\1 *$", re.MULTILINE)

Block = namedtuple("Block", "place language text")


def blocks_of(page):
    text = page.read_text(encoding="utf-8")
    for match in FENCE.finditer(text):
        line = text.count("\n", 0, match.start()) + 1
        yield Block(f"{page.relative_to(ROOT)}:{line}", match[2].lower(), textwrap.dedent(match[3]))


def prose_of(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))
