"""Every relative link of the manual leads to a file, and to a heading if it names one."""

import re
import unittest
from collections import Counter
from urllib.parse import unquote

from pages import PAGES, prose_of
from support.program import ROOT


def anchors_of(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ +(.*)", prose_of(page), re.MULTILINE)
    slugs = Counter(re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings)
    return {f"{slug}-{repeat}" if repeat else slug
            for slug, count in slugs.items() for repeat in range(count)}


def links_of(page):
    prose = re.sub(r"`[^`]*`", "", prose_of(page))
    return [link for link in re.findall(r"\]\(([^)\s]+)", prose) if not re.match(r"\w+:", link)]


class Links(unittest.TestCase):
    def test_links_resolve(self):
        for page in PAGES:
            for link in links_of(page):
                with self.subTest(page=page.name, link=link):
                    path, _, anchor = unquote(link).partition("#")
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors_of(target))

    def test_the_readme_or_the_index_leads_to_every_page(self):
        linked = {page.parent / link for page in (PAGES[0], ROOT / "docs/reference/README.md")
                  for link in links_of(page)}
        self.assertEqual([page for page in PAGES[1:] if page not in linked], [])


if __name__ == "__main__":
    unittest.main()
