"""The page, as a browser takes it."""
import html
import json
import re

from support.browser import chromium
from support.harness import Case

HOSTILE = "<script>document.title='run'</script><img src='http://localhost/x'> </pre> &lt;"
# The page forbids scripts, so this one runs in a frame around it.
PROBE = """<iframe src="page.html" onload="
const page = this.contentDocument, all = name => [...page.querySelectorAll(name)];
document.body.textContent = JSON.stringify({
  names: [...new Set(all('body *').map(node => node.localName))].sort(), title: page.title, text: page.body.innerText,
  marks: all('del, ins').map(node => [node.textContent, getComputedStyle(node).textDecorationLine]),
  targets: all('nav a').map(link => !!page.querySelector(link.hash)),
  overflows: page.documentElement.scrollWidth > this.clientWidth})" width="360"></iframe>"""


class Page(Case):
    def test_it_reads_without_colour_and_keeps_text_as_text(self):
        for name, word in ("old.xml", "dawn"), ("new.xml", "noon"):
            self.write(name, f"<d><title>{html.escape(HOSTILE)}</title><p>The ferry leaves at {word} {html.escape(HOSTILE)}</p>"
                             f"<x><![CDATA[{HOSTILE} {'w' * 200} {word}]]></x><y/></d>")
        self.pleach("compare old.xml new.xml --html page.html", status=1)
        self.write("probe.html", PROBE)
        chromium(self, "probe.html", "--allow-file-access-from-files", "--dump-dom")
        seen = json.loads(html.unescape(re.search("<body>(.*)</body>", self.last.stdout.decode(), re.S)[1]))
        self.assertLessEqual(set(seen["names"]), set("a article b code del details div h1 h2 h3 ins li nav ol p pre small summary".split()))
        self.assertEqual(seen["title"], "Changes from old.xml to new.xml")
        self.assertEqual(seen["marks"], [["dawn", "line-through"], ["noon", "underline"]] * 2)
        self.assertEqual(seen["text"].count(HOSTILE), 2)
        self.assertEqual((seen["targets"], seen["overflows"]), ([True, True], False))
        chromium(self, "page.html", f"--print-to-pdf={self.home}/page.pdf")
        self.assertEqual(len(re.findall(rb"/Type /Page\b", (self.home / "page.pdf").read_bytes())), 1)
