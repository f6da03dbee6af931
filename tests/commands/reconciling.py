"""Locks, policies, rules, shared conflicts, restoring, and history by node."""
import random
import re

from support.harness import Case

DOC = '<doc>\n  <s id="a">\n    <p>one two</p>\n  </s>\n  <s id="b">\n    <p>three four</p>\n  </s>\n</doc>\n'


class Reconciling(Case):
    def setUp(self):
        super().setUp()
        self.team({"a.xml": DOC}, ("ana", "ben", "cho"))

    def test_a_lock_follows_its_node_and_what_it_stops_can_be_restored(self):
        self.pleach("lock a.xml '//s[2]'", "ben")
        self.edit("ben/a.xml", "<doc>", "<doc>\n  <s><p>new</p></s>")
        self.assertEqual(self.report("status", "ben")["locks"], [{"path": "a.xml", "node": "/doc/s[3]"}])
        self.edit("ana/a.xml", "one", "uno")
        self.change("ana", "a.xml", "three", "tres")
        self.assertIn('set aside by lock: a.xml /doc/s[2]/p: change "three" to "tres" (ana, version 2)', self.pleach("update", "ben"))
        self.assertRegex(self.read("ben/a.xml"), "(?s)new.*uno two.*three four")
        self.edit("ben/a.xml", "four", "four five")
        self.pleach("commit -m mine", "ben")
        self.assertEqual(self.report("status", "ben")["locks"][0]["node"], "/doc/s[3]")
        self.pleach("restore 1", "ben")
        self.assertIn("tres four five", self.read("ben/a.xml"))
        self.pleach("unlock a.xml //s", "ben")
        self.assertEqual(self.pleach("status", "ben"), "At version 3\nmodified    a.xml\n")

    def test_a_lock_holds_against_the_deletion_of_an_ancestor_or_the_file(self):
        self.pleach("lock a.xml '//s[1]/p'", "ben")
        self.change("ana", "a.xml", '\n  <s id="a">\n    <p>one two</p>\n  </s>', "")
        self.pleach("update", "ben")
        self.assertEqual(self.read("ben/a.xml"), DOC)
        self.pleach("rm a.xml", "ana")
        self.pleach("commit -m gone", "ana")
        self.pleach("update", "ben")
        self.assertEqual((self.read("ben/a.xml"), len(self.report("status", "ben")["locks"])), (DOC, 1))

    def test_prefer_goes_by_the_author_of_each_change(self):
        self.change("ana", "a.xml", "one", "uno")
        self.pleach("update", "cho")
        self.change("cho", "a.xml", "four", "vier")
        self.write("ben/a.xml", DOC.replace("one", "un").replace("four", "quatre"))
        self.assertIn("(cho, version 3)", self.pleach("update --prefer ana", "ben", status=1))
        self.pleach("update --prefer ana --policy local", "ben")
        self.assertEqual(self.read("ben/a.xml"), DOC.replace("one", "uno").replace("four", "quatre"))

    def test_dry_run_and_undo(self):
        self.change("ana", "a.xml", "one", "uno")
        self.edit("ben/a.xml", "one", "un")
        self.assertIn("set aside by policy", self.pleach("update --dry-run --policy remote", "ben"))
        self.pleach("update --undo", "ben", status=2)
        self.pleach("update --policy remote", "ben")
        self.edit("ben/a.xml", "four", "later")
        self.pleach("update --undo", "ben")
        self.assertEqual(self.read("ben/a.xml"), DOC.replace("one", "un").replace("four", "later"))
        self.assertEqual(self.report("restore", "ben")["set_aside"], [])
        self.pleach("update", "ben", status=1)

    def test_a_shared_conflict_is_committed_and_settled_by_a_third(self):
        self.write("ana/a.xml", DOC.replace("one", "uno").replace('"b"', '"b" n="ana"'))
        self.pleach("commit -m mine", "ana")
        mine = DOC.replace("one", "un?>").replace('"b"', '"b" n="ben"')
        self.write("ben/a.xml", mine)
        self.pleach("update --policy share", "ben")
        self.pleach("commit -m shared", "ben")
        self.pleach("update", "cho")
        self.assertEqual(self.report("status", "cho")["shared_conflicts"], [{"path": "a.xml", "count": 2}])
        self.assertEqual(self.pleach("resolve", "cho", status=1).count("left for whoever"), 2)
        self.pleach("resolve a.xml --policy local", "cho")
        self.assertEqual(self.read("cho/a.xml"), mine)

    def test_team_rules_apply_and_options_win(self):
        self.write("ana/.pleachrules", "[*.xml]\nmark = //s\nmark = //absent\n[other/*]\npolicy = remote\n")
        self.pleach("add .pleachrules", "ana")
        self.change("ana", "a.xml", "one", "uno")
        self.edit("ben/a.xml", "two", "dos")
        self.assertIn("marked node", self.pleach("update", "ben", status=1))
        self.write("ana/.pleachrules", "[*.xml]\nunit = element\npolicy = local\n")
        self.pleach("commit -m rules", "ana")
        self.pleach("update --unit word", "ben")
        self.assertIn("uno dos", self.read("ben/a.xml"))
        self.write("ana/.pleachrules", "[*.xml]\nunit = line\n")
        self.assertIn(".pleachrules:2:1: ", self.pleach("commit -m bad", "ana", status=2))

    def test_history_by_node_and_blame_follow_a_move(self):
        self.change("ana", "a.xml", "one", "uno")
        self.pleach("update", "ben")
        self.change("ben", "a.xml", "three", "drei")
        first = '\n  <s id="a">\n    <p>uno two</p>\n  </s>'
        self.edit("ben/a.xml", first, "")
        self.change("ben", "a.xml", "\n</doc>", first + "\n</doc>")
        versions = self.report("log a.xml --node \"//s[@id='a']/p\"", "ben")["versions"]
        self.assertEqual([version["version"] for version in versions], [2, 1])
        self.assertEqual(versions[0]["changes"][0]["after"], "uno")
        self.edit("ben/a.xml", "four", "fresh")
        runs = {run["text"].strip(): (run["version"], run["author"]) for run in self.report("blame a.xml", "ben")["runs"]}
        self.assertEqual((runs["uno"], runs["drei"], runs["two</p>"], runs["fresh"]), ((2, "ana"), (3, "ben"), (1, "ana"), (0, None)))


class Validity(Case):
    SCHEMAS = {
        "s.dtd": "<!ELEMENT doc (title?, p)><!ELEMENT title (#PCDATA)><!ELEMENT p (#PCDATA)>",
        "s.xsd": '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="doc"><complexType><sequence>'
                 '<element name="title" minOccurs="0"/><element name="p"/></sequence></complexType></element></schema>',
        "s.rng": '<element name="doc" xmlns="http://relaxng.org/ns/structure/1.0"><optional><element name="title"><text/>'
                 '</element></optional><element name="p"><text/></element></element>',
    }

    def test_two_titles_where_one_is_allowed(self):
        for name, schema in self.SCHEMAS.items():
            self.write(name, schema)
        self.write(".pleachrules", "[*]\nmany = title\n")  # so that only a schema knows better
        xsi = '<doc xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="s.xsd">'
        for start in ('<!DOCTYPE doc SYSTEM "s.dtd"><doc>', xsi, '<?xml-model href="s.rng"?><doc>', "<doc>"):
            base, local, remote = (f"{start}{title}<p>{word}</p></doc>" for title, word in
                                   (("", "x"), ("<title>Ebb</title>", "x"), ("<title>Flood</title>", "y")))
            if start == "<doc>":
                self.merge(base, local, remote)
                self.write(".pleachrules", "[*]\nmany = title\nschema = s.rng\n")
            self.merge(base, local, remote, status=1)
            self.assertEqual(self.merge(base, local, remote, "--policy local"), local.replace(">x<", ">y<"))
            self.assertRegex(self.merge(base, local, remote, "--policy share"), "Ebb.*Flood")
            self.pleach("check --valid out")

    def test_check_names_file_place_and_cause(self):
        self.write("s.rng", self.SCHEMAS["s.rng"])
        self.write("bad.xml", "<doc>\n  <p>x</q>\n</doc>")
        self.write("odd.xml", "<doc>\n  <odd/>\n</doc>")
        self.assertRegex(self.pleach("check bad.xml odd.xml", status=1), r"^bad.xml:2:7: .*mismatch.*\n$")
        self.assertRegex(self.pleach("check odd.xml --schema s.rng", status=1), "^odd.xml:2:3: .*odd")
        self.assertIn("names no schema", self.pleach("check odd.xml --valid", status=1))
        self.pleach("check missing.xml", status=2)


class LargeBooks(Case):
    """Past the size at which the matcher takes shortcuts."""

    @staticmethod
    def paragraphs(seed):
        chance = random.Random(seed)
        return [" ".join(f"w{chance.randrange(9000)}x" for _ in range(25)) + "." for _ in range(2000)]

    @staticmethod
    def book(texts):
        sections = ("".join(f"  <p>{text}</p>\n" for text in texts[at:at + 10] if text) for at in range(0, len(texts), 10))
        return "<book>\n" + "".join(f"<section>\n{section}</section>\n" for section in sections) + "</book>\n"

    def test_an_edit_in_a_rewritten_book_is_a_conflict_at_its_place(self):
        texts = self.paragraphs(1)
        edited = [text.replace(" ", " not ", 1) if at in (5, 1500) else text for at, text in enumerate(texts)]
        result = self.merge(self.book(texts), self.book(self.paragraphs(2)), self.book(edited), status=1)
        self.assertEqual(result.count("<<<<<<<"), 2)
        self.assertIn("local.xml:1803:", self.said)

    def test_a_deletion_is_not_undone_by_a_move_in_a_rewritten_book(self):
        texts, rewritten = self.paragraphs(1), self.paragraphs(2)
        rewritten[1234] += " " + texts[7]
        rewritten[7] = ""
        self.merge(self.book(texts), self.book(rewritten), self.book(texts[:7] + [""] + texts[8:]), status=1)

    def test_a_retouched_paragraph_is_still_checked(self):
        texts = self.paragraphs(1)
        local, remote = ([text.replace(" ", word, 1) if at == place else text for at, text in enumerate(texts)]
                         for place, word in ((20, " &nowhere; "), (900, " and ")))
        self.merge(self.book(texts), self.book(local), self.book(remote))
        self.assertIn("the local version is not well-formed", self.said)

    def test_each_of_many_conflicts_has_its_hunk_and_its_line(self):
        texts = self.paragraphs(1)
        local, remote = ([word + text if at % 7 == 0 else text for at, text in enumerate(texts)] for word in "ab")
        result = self.merge(self.book(texts), self.book(local), self.book(remote), status=1)
        self.assertEqual(re.sub(r"<<<<<<<.*\n.*\n=======\n(.*\n)>>>>>>>.*\n", r"\1", result), self.book(remote))
        self.assertIn("local.xml:2396:6: conflict in /book/section[200]/p[6]", self.said)

    def test_rewritten_sections_are_known_by_the_ids_in_them(self):
        def book(seed, order, mark=""):
            texts = self.paragraphs(seed)
            return "<book>\n" + "".join("<section>\n" + "".join(f'<p id="at{n}on"{mark * (n == 419)}>{texts[n]}</p>\n' for n in range(at, at + 10))
                                        + "</section>\n" for at in order) + "</book>\n"
        order = list(range(0, 2000, 10))
        moved = order[:3] + order[4:] + order[3:4]
        self.assertEqual(self.merge(book(1, order), book(2, moved), book(1, order, ' new="yes"')), book(2, moved, ' new="yes"'))

    def test_a_new_section_has_no_sure_place_in_a_rewritten_book(self):
        base = self.book(self.paragraphs(1))
        added = base.replace("</section>\n", "</section>\n<section><p>New.</p></section>\n", 1)
        self.assertRegex(self.merge(base, self.book(self.paragraphs(2)), added, status=1), r"\n=======\n(?:(?!>>>>>>>).*\n)*<section><p>New\.")
