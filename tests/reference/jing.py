"""pleach beside jing and trang, the reference tools of RELAX NG. Needs those two and docbook5-xml.

PLEACH_ROUNDS and PLEACH_SEED make the run longer or different.
"""
import json
import os
import random
import re
from collections import defaultdict

from support.harness import PLEACH, Case

ROUNDS = int(os.environ.get("PLEACH_ROUNDS", 1))
SEED = os.environ.get("PLEACH_SEED", "1")
DOCBOOK = "/usr/share/xml/docbook/schema/rng/5.0/docbook"


class Reference(Case):
    def jing(self, schema, names):
        """The lines of each file's errors."""
        errors = defaultdict(list)
        for name, line in re.findall(r"(?m)^.*/([^/]+\.xml):(\d+):\d+: error", self.call(["jing", schema, *names], status=None)):
            errors[name].append(int(line))
        self.assertNotRegex(self.last.stdout.decode(), r"\.rng:|fatal")
        return errors

    def own(self, schema, names):
        self.call([PLEACH, "check", "--json", "--schema", schema, *names], status=None)
        self.assertLess(self.last.returncode, 2, self.last.stderr)
        return {file["path"]: [problem["line"] for problem in file["problems"]] for file in json.loads(self.last.stdout)["files"]}


def article(chance):
    ids = []

    def new_id():
        ids.append(f"n{len(ids)}")
        return ids[-1]

    def words():
        return " ".join(chance.choices("the hedge stem stake binder laid cut ash thorn".split(), k=chance.randint(2, 6)))

    def inline():
        return chance.choice([words(), words(), f'<emphasis role="bold">{words()}</emphasis>', f"<code>{words()}</code>",
                              f'<xref linkend="{chance.choice(ids)}"/>', f'<link\n xlink:href="a.html">{words()}</link>',
                              f"<footnote><para>{words()}</para></footnote>", f"<indexterm><primary>{words()}</primary></indexterm>"])

    def para():
        return "<para>" + "\n".join(inline() for _ in range(chance.randint(1, 3))) + "</para>"

    def wrap(tag, *children):
        return "\n".join([f"<{tag}>", *children, f"</{tag.split()[0]}>"])

    def block():
        title = f"<title>{words()}</title>"
        return chance.choice([
            para, para, lambda: wrap("note", para()), lambda: f'<programlisting language="c">{words()}</programlisting>',
            lambda: wrap('orderedlist numeration="arabic"', *(wrap("listitem", para()) for _ in range(2))),
            lambda: wrap("variablelist", wrap("varlistentry", f"<term>{words()}</term>", wrap("listitem", para()))),
            lambda: wrap("procedure", wrap('step performance="optional"', para())),
            lambda: wrap(f'figure xml:id="{new_id()}"', title, wrap("mediaobject", wrap("imageobject", '<imagedata fileref="a.png"/>'))),
            lambda: wrap('table frame="all"', title, wrap('tgroup cols="2"', wrap("tbody", wrap("row", *[f"<entry>{words()}</entry>"] * 2)))),
            lambda: wrap("informaltable", wrap("tr", f"<td>{words()}</td>"))])()

    def section(depth):
        return wrap(f'section xml:id="{new_id()}"', f"<title>{words()}</title>", *(block() for _ in range(chance.randint(1, 3))),
                    *(section(depth + 1) for _ in range(chance.randint(0, 2 - depth))))

    return wrap(f'article xmlns="http://docbook.org/ns/docbook" xmlns:xlink="http://www.w3.org/1999/xlink" xml:id="{new_id()}"',
                wrap("info", "<title>Hedges</title>", wrap("author", "<personname>A</personname>")), section(0), section(0))


# A place, and what a slip makes of it.
FAULTS = [
    (r" (role|linkend|cols|frame|fileref|language|numeration|xml:id)=", r" \1x="),
    (r"<(title|code|term|entry|primary)>([^<]*)</\1>", r"<\1x>\2</\1x>"),
    (r' (cols|fileref)="[^"]*"', ""),
    (r'(frame|numeration|performance|cols|linkend)="', r"\g<0>x"),
    (r'(?<=section xml:id=")n\d+', "n0"),
    (r"<(title|term|primary|personname)>[^<]*</\1>", ""),
    (r"<title>[^<]*</title>", r"\g<0>\n\g<0>"),
    (r"<(note|listitem|row|tbody|procedure)>\n", r"\g<0>stray words\n"),
    (r"<(note|variablelist|mediaobject)>\n", r"\g<0><entry>x</entry>\n"),
    (r"</section>\n(?=</section>)", r"\g<0><para>late</para>\n"),
    (r"(?s)<(note|listitem|imageobject)>\n.*?</\1>", r"<\1>\n</\1>"),
    (r"<para>", r"<para><section><title/><para/></section>"),
]


class DocBook(Reference):
    def test_the_first_error_is_on_the_same_line_and_each_fault_gives_one(self):
        chance = random.Random(SEED)
        sound, faulty = [], []
        while len(faulty) < 200 * ROUNDS:
            text, (place, slip) = article(chance), chance.choice(FAULTS)
            if matches := list(re.finditer(place, text)):
                match = chance.choice(matches)
                for names, content in (sound, text), (faulty, text[:match.start()] + match.expand(slip) + text[match.end():]):
                    names.append(f"{len(sound) + len(faulty)}.xml")
                    self.write(names[-1], content)
        theirs, ours = self.jing(DOCBOOK + ".rng", sound + faulty), self.own(DOCBOOK + ".rng", sound + faulty)
        self.assertEqual([name for name in sound if theirs[name]], [])
        self.assertEqual([name for name in ours if bool(ours[name]) != bool(theirs[name])], [])
        self.assertEqual(self.own(DOCBOOK + ".rnc", faulty[:40]), {name: ours[name] for name in faulty[:40]})
        invalid = [name for name in faulty if theirs[name]]
        alike = sum(ours[name][0] == theirs[name][0] for name in invalid)
        single = sum(len(ours[name]) == 1 for name in invalid)
        print(f"of {len(invalid)} faults, {alike} on jing's line and {single} with one error")
        self.assertGreaterEqual(min(alike, single), 0.95 * len(invalid))


# Each with a text that fits, and others that may not.
VALUES = {
    "text": ["", "a b"],
    '"on" | string " off "': ["on", " on ", "off", " off "],
    'xsd:integer {minInclusive="2" maxExclusive="9"}': ["2", " 08 ", "9", "2.0", ""],
    'xsd:decimal "1.50"': ["1.5", "+01.500", "1.6"],
    'xsd:token {pattern="[a-c]+\\d?" maxLength="3"} - ("ab" | "c")': ["a", "ab", "abc1", " a1 ", "d"],
    "list {xsd:boolean, xsd:float*}": ["true", "0 1e3 INF", "2", ""],
    "xsd:date | xsd:gYear": ["2020-02-29", "2021-02-29", "1999", "99"],
    "xsd:QName | empty": ["n:a", "m:a", "a", " ", "a:b:c"],
    'xsd:QName "n:a"': ["n:a", "a"],
    'xsd:NMTOKENS {minLength="2"}': ["a b", "a", "a ?"],
    "xsd:language": ["en-GB", "en_GB"],
    'xsd:string {length="2"}': ["é ", "é"],
    'xsd:hexBinary {length="1"}': ["0F", "0F0F", "0"],
    "xsd:anyURI": ["a b.xml#c", "é", ""],
    "xsd:duration | xsd:time": ["P1D", "P", "23:00:00Z", "25:00:00"],
    "'''a\\x{41}''' ~ \"b\"": ["aAb", "ab"],
}
ELEMENT_NAMES = {"a": "a", "b": "b", "\\text": "text", "n:c": "n:c", "(d | n:d)": "n:d", "n:* - (n:c | n:d)": "n:e"}


class RandomSchema:
    """A grammar in compact syntax. A pattern is its text, and a function that writes something close to it."""

    def __init__(self, chance):
        self.chance = chance
        self.elements = {}
        for number in range(6):
            self.elements[f"e{number}"] = self.element()

    def value(self):
        text, samples = self.chance.choice(list(VALUES.items()))
        return text, lambda: self.chance.choice(samples[:1] * 12 + samples)

    def element(self):
        chance = self.chance
        name, written = chance.choice(list(ELEMENT_NAMES.items()))
        attributes = [(own, self.value(), chance.choice(["", "?"])) for own in chance.sample(["k", "n:k", "xml:lang"], chance.randint(0, 2))]
        has_children = self.elements and chance.random() < 0.7
        content, write_content = self.content(2, list(self.elements)) if has_children else self.value()
        words = "x" if has_children and chance.random() < 0.2 else ""
        parts = [f"[n:note = 'x'] attribute {own} {{{value}}}{sign}" for own, (value, _), sign in attributes]

        def write():
            given = "".join(f' {own}="{sample()}"' for own, (_, sample), sign in attributes if chance.random() < (0.5 if sign else 0.97))
            return f"<{written}{given}>{words}{write_content()}</{written}>"
        return f"element {name} {{{', '.join([*parts, f'mixed {{{content}}}' if words else f'({content})'])}}}", write

    def content(self, depth, names):
        chance = self.chance
        if not depth or chance.random() < 0.3:
            text = chance.choice(names)
            write = self.elements[text][1]
        else:
            (one, first), (other, second) = self.content(depth - 1, names), self.content(depth - 1, names)
            sign = chance.choice(",|")
            text = f"({one} {sign} {other})"
            write = (lambda: chance.choice([first, second])()) if sign == "|" else lambda: first() + " <!-- -->" + second()
            if depth == 2 and chance.random() < 0.3:
                text, inner = f"({text} & element extra {{empty}}+)", write
                write = lambda: chance.choice(["<extra/>{}", "{}<extra> </extra>", "{}"]).format(inner())
        sign = chance.choice(["", "", "?", "*", "+"])
        counts = {"": [1] * 30 + [0, 2], "?": [0, 1] * 15 + [2], "*": [0, 1, 2], "+": [1, 2] * 15 + [0]}[sign]
        return f"({text}{sign})", lambda: "".join(write() for _ in range(chance.choice(counts)))

    def files(self):
        head = 'namespace n = "urn:n"\ndefault namespace = inherit\n'
        definitions = "".join(f"## About {name}\n{name} = {text}\n" for name, (text, _) in self.elements.items())
        return {"part.rnc": head + f"div {{\n{definitions}}}\nstart = notAllowed\ntop |= e4 # a comment\n",
                "main.rnc": head + 'include "part.rnc" {start = element r {top}}\nn:note ["x"]\ntop |= grammar {start = parent e5}\n'}

    def document(self):
        return f'<r xmlns:n="urn:n">{self.elements[self.chance.choice(["e4", "e5"])][1]()}</r>'


class Verdicts(Reference):
    def test_random_schemas_in_both_syntaxes(self):
        verdicts = []
        for number in range(8 * ROUNDS):
            schema = RandomSchema(random.Random(f"{SEED} {number}"))
            names = [f"{index}.xml" for index in range(60)]
            for name, text in {**schema.files(), **{name: schema.document() for name in names}}.items():
                self.write(name, text)
            self.call(["trang", "main.rnc", "main.rng"])
            theirs, ours = self.jing("main.rng", names), self.own("main.rnc", names)
            self.assertEqual(self.own("main.rng", names), ours)
            for name in names:
                self.assertEqual(bool(ours[name]), bool(theirs[name]), (self.read(name), self.read("part.rnc")))
                verdicts.append(bool(ours[name]))
        self.assertTrue(0.2 < sum(verdicts) / len(verdicts) < 0.8, sum(verdicts))
