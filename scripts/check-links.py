"""Fails if a link or image in the built book or the README leads to no file or no anchor."""

import re
import sys
from functools import cache
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

ROOT = Path(__file__).resolve().parent.parent
SOURCE, BUILT = ROOT / "book/src", ROOT / "book/book"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.anchors, self.links = set(), []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        for name, value in attributes:
            if name == "id":
                self.anchors.add(value)
            elif name in ("href", "src") and tag != "base":
                self.links.append(value)


page = cache(Page)


def leads_somewhere(origin, link):
    url = urlsplit(link)
    if url.scheme:
        return True
    target = (origin.parent / unquote(url.path)).resolve() if url.path else origin
    if url.fragment and target.suffix == ".md" and target.is_relative_to(SOURCE):
        target = BUILT / target.relative_to(SOURCE).with_suffix(".html")
    if not target.exists() or (origin.is_relative_to(BUILT) and not target.is_relative_to(BUILT)):
        return False
    return not url.fragment or target.suffix != ".html" or url.fragment in page(target).anchors


readme = ROOT / "README.md"
links = [(readme, link) for link in re.findall(r"\]\(([^)\s]+)\)", readme.read_text("utf-8"))]
links += [(path, link) for path in sorted(BUILT.rglob("*.html")) for link in page(path).links]
broken = [(origin, link) for origin, link in links if not leads_somewhere(origin, link)]
for origin, link in broken:
    print(f"{origin.relative_to(ROOT)}: broken link {link}")
print(f"{len(links)} links, {len(broken)} broken")
sys.exit(bool(broken))
