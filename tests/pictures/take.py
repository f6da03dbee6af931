"""Takes the README's pictures from the program."""
import html
import re

from support.browser import chromium
from support.harness import PROJECT, Case

GUIDE = """<?xml-model href="http://docbook.org/xml/5.0/rng/docbook.rng"?>
<article xmlns="http://docbook.org/ns/docbook" version="5.0">
  <title>Laying a hedge</title>
  <section xml:id="tools">
    <title>Tools</title>
    <para>Sharpen the axe before you start. A blunt edge tears
      the bark, and a torn stem dies back.</para>
    <para>Twist the binders from left to right.</para>
  </section>
  <section xml:id="binding">
    <title>Binding</title>
    <para>Set a stake every half metre, as in <xref linkend="tools"/>.</para>
  </section>
</article>
"""


def colour(number):
    if number >= 232:
        return "rgb({0},{0},{0})".format(8 + 10 * (number - 232))
    return "rgb({},{},{})".format(*(level and 55 + 40 * level for level in ((number - 16) // 36, (number - 16) // 6 % 6, (number - 16) % 6)))


def as_html(screen):
    style, spans = {}, []
    for codes, text in re.findall(r"(?:\x1b\[([\d;]*)m)?([^\x1b]*)", screen):
        for code in re.findall(r"[34]8;5;\d+|\d+", codes):
            if ";" in code:
                style["color" if code[0] == "3" else "background"] = colour(int(code[5:]))
            elif code in ("1", "4"):
                style.update({"font-weight": "bold"} if code == "1" else {"text-decoration": "underline"})
            else:
                style = {name: value for name, value in style.items() if code != "0" and name != {"39": "color", "49": "background"}.get(code)}
        spans.append(f'<span style="{";".join(map(":".join, style.items()))}">{html.escape(text)}</span>')
    return ('<meta charset="utf-8"><body style="margin:10px;background:#16181a;color:#ddd">'
            f'<pre style="margin:0;font:15px/18px DejaVu Sans Mono">{"".join(spans)}</pre>')


class Pictures(Case):
    def shoot(self, page, name, width, height):
        chromium(self, page, f"--window-size={width},{height}", f"--screenshot={PROJECT}/docs/pictures/{name}.png")

    def shoot_terminal(self, terminal, name):
        screen = terminal.screen("-e", "-N")
        self.write("screen.html", as_html(screen))
        self.shoot("screen.html", name, 744, 20 + 18 * screen.count("\n"))

    def test_editor(self):
        editor = self.editor(GUIDE, "guide.xml", "+8:21", size=(80, 19), TERM="tmux-256color")
        editor.expect("valid")
        editor.type("<e")
        editor.expect("emphasis")
        self.shoot_terminal(editor, "editor")

    def test_split_view(self):
        self.team({"guide.xml": GUIDE})
        self.change("ana", "guide.xml", "the axe", "the billhook")
        self.edit("ben/guide.xml", "the axe", "the long axe")
        ben = self.terminal("update", "ben", size=(80, 16), TERM="tmux-256color")
        ben.expect("Conflict 1 of 1")
        ben.keys("3")
        ben.expect("result: combined")
        self.shoot_terminal(ben, "split-view")

    def test_page(self):
        self.team({"guide.xml": GUIDE})
        self.change("ana", "guide.xml", "axe before you start", "billhook before you start each morning")
        self.pleach("update", "ben")
        self.change("ben", "guide.xml", "half metre", "forearm's length")
        self.pleach("diff -r 1:3 --html ../page.html", "ben")
        self.shoot("page.html", "page", 744, 620)
