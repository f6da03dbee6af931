"""compare, diff and blame as a reviewer reads them, also through git."""
import re

from support.harness import Case

FERRY = "The old ferry leaves at dawn from the north quay."
BUS = "A bus goes every hour, but never on a Sunday."
BOOK = f"<book>\n<sec><title>Boats</title>\n<p>{FERRY}</p>\n<p>Tickets are sold on board.</p>\n</sec>\n<sec><title>Roads</title>\n<p>{BUS}</p>\n</sec>\n</book>\n"


class Comparing(Case):
    def compare(self, old, new, status=1, suffix=".xml", options=""):
        self.write("old" + suffix, old)
        self.write("new" + suffix, new)
        return self.pleach(f"compare old{suffix} new{suffix} {options}", status=status)

    def test_another_spelling_is_no_difference(self):
        for old, new in [("<a b='1' c=\"2\"><e></e></a>", '<a c="2"\n b="1">\r\n  <e/>\r\n</a>'), ("<p>café a\nb</p>", "<p>\n caf&#xE9;  a b\n</p>"),
                         ("<p>山\n川</p>", "<p>山川</p>"), ("<?xml version='1.0'?><a k='&quot;'/>", "\ufeff<?xml version=\"1.0\"?><a k='\"'/>")]:
            self.assertEqual(self.compare(old, new, 0), "")
        self.assertEqual(self.compare("a b\nc\n", "a\r\nb c", 0, ".txt"), "")

    def test_white_space_counts_where_it_is_content(self):
        for old, new, suffix, shown in [("<p>a <b>c</b></p>", "<p>a<b>c</b></p>", ".xml", "[- -]"), ("<pre>a b</pre>", "<pre>a  b</pre>", ".xml", "a {+ +}b"),
                                        ("<a k='x y'/>", "<a k='x  y'/>", ".xml", "{+ +}"), ("<a><![CDATA[x]]></a>", "<a><![CDATA[x ]]></a>", ".xml", "{+ +}"),
                                        ("if x:\n    a()\n    b()\n", "if x:\n    a()\nb()\n", ".py", "[-    -]b()"), ("a\nb\n", "a\n\nb\n", ".md", "{+↵+}")]:
            self.assertIn(shown, self.compare(old, new, suffix=suffix))

    def test_a_paragraph_is_shown_once_under_its_title(self):
        self.assertEqual(self.compare(BOOK, BOOK.replace("The old", "The new").replace("dawn from", "noon\n  from")),
                         "new.xml:3: Boats\n    The [-old-]{+new+} ferry leaves at [-dawn-]{+noon+} from the north quay.\n")

    def test_far_sentences_are_left_out_and_a_rewritten_one_is_whole(self):
        self.assertIn(f"    … {FERRY.replace('dawn', '[-dawn-]{+noon+}')} …\n", self.compare(*(f"<p>{BUS} {BUS} {text} {BUS} {BUS}</p>" for text in (FERRY, FERRY.replace("dawn", "noon")))))
        self.assertIn("[-Cats sleep on the warm roof all day-]{+Nobody saw the letter before Monday+}.",
                      self.compare("<p>Cats sleep on the warm roof all day.</p>", "<p>Nobody saw the letter before Monday.</p>"))

    def test_white_space_that_means_something_is_a_difference(self):
        for suffix, old, new in ((".md", "- a\n- b\n", "- a - b\n"), (".md", "# A title\nbody text\n", "# A title body text\n"),
                                 (".md", "```\nx\n\nrm a\nls b\n\n```\n", "```\nx\n\nrm a ls b\n\n```\n"),
                                 (".md", "one two  \nthree\n", "one two\nthree\n"), ("", "#!/bin/sh\n\ncd a\nrm b\n", "#!/bin/sh\n\ncd a rm b\n"),
                                 (".txt", "flask\nrequests\n", "flask requests\n"), (".xml", "<a><b>Nom : </b></a>", "<a><b>Nom :</b></a>"),
                                 (".xml", "<a><b> </b></a>", "<a><b/></a>"), (".xml", '<?php echo "a  b"?><a/>', '<?php echo "a b"?><a/>'),
                                 (".xml", "<target><g>a</g> <g>b</g></target>", "<target><g>a</g><g>b</g></target>")):
            with self.subTest(old):
                self.assertRegex(self.compare(old, new, suffix=suffix), r"\[-|\{\+")
        self.compare("one two\nthree four\n", "one two three\nfour\n", 0, ".txt")
        self.compare("<a><b>x</b></a>", "<a>\n <b>\n  x\n </b>\n</a>", 0)
        self.assertNotIn("[- -]", self.compare("<a><![CDATA[Hello there]]></a>", "<a>Hello there</a>"))

    def test_a_change_to_some_of_many_equal_values_names_its_places(self):
        old = "<a>\n" + "".join(f"<p>Item {name} costs 10 dollars.</p>\n" for name in "abcdefghijklm") + "</a>"
        self.assertEqual(self.compare(old, old.replace("10", "20", 11)).count("[-10-]{+20+}"), 11)
        self.assertIn("in 13 places", self.compare(old, old.replace("10", "20")))

    def test_the_page_never_replaces_what_is_compared(self):
        self.compare("<a/>", "<b/>", 2, options="--html ./old.xml")
        self.assertEqual(self.read("old.xml"), "<a/>")

    def test_a_move_has_its_edits_inside(self):
        moved = BOOK.replace(f"<p>{FERRY}</p>\n", "").replace(f"{BUS}</p>\n", f"{BUS}</p>\n<p>{FERRY.replace('dawn', 'noon')}</p>\n")
        self.assertEqual(self.compare(BOOK, moved), "new.xml:7: Roads (moved from line 3)\n    The old ferry leaves at [-dawn-]{+noon+} from the north quay.\n")

    def test_a_split_and_a_wrap_show_only_their_tags(self):
        self.assertIn("at dawn{+</p>+}\n    {+<p>+}from the", self.compare(BOOK, BOOK.replace("dawn ", "dawn</p>\n<p>")))
        self.assertEqual(self.compare(BOOK, BOOK.replace(f"<p>{BUS}</p>", f"<note>\n  <p>{BUS}</p>\n</note>")), "new.xml:7: Roads > note (added)\n    {+<note>…</note>+}\n")

    def test_a_sweeping_rename_and_a_new_layout_are_a_line_each(self):
        old = "<d>\n" + "".join(f'<para n="{n}">Item number {n} of many.</para>\n<para>And {n} more.</para>\n' for n in range(20)) + "</d>\n"
        self.assertEqual(self.compare(old, old.replace("<para", "  <p").replace("/para", "/p").replace("number 7", "no. 7")),
                         'new.xml: the layout has changed in 40 places\nnew.xml:2: [-<para>-]{+<p>+} in 40 places\n\n'
                         'new.xml:16: d > p\n    <p n="7">Item [-number-]{+no.+} 7 of many.</p>\n')

    def test_folders_and_their_counts(self):
        for path, content in {"a/same.xml": BOOK, "b/same.xml": BOOK, "a/in/x.xml": BOOK, "b/in/x.xml": BOOK.replace("dawn", "high noon"),
                              "a/gone.txt": "x", "b/new.txt": "one two\n", "a/b.bin": b"\0a", "b/b.bin": b"\0b", "b/.git/x": "x"}.items():
            self.write(path, content)
        self.assertEqual(self.pleach("compare a b --stat", status=1),
                         " b/b.bin    | a binary file, changed\n a/gone.txt | removed\n b/in/x.xml | 1 change, +2 -1 words\n"
                         " b/new.txt  | 1 change, +2 -0 words; added\n 4 files, 3 changes, +4 -1 words\n")
        self.assertEqual([file["state"] for file in self.report("compare a b", status=1)["files"]], ["modified", "removed", "modified", "added"])
        self.assertEqual(self.pleach("compare a/same.xml b"), "")

    def test_bad_input(self):
        said = self.compare(BOOK, BOOK.replace("board.</p>", "deck.\x1b[2J"))
        self.assertRegex(said, r"(?s)compared by line.*\[-board.*new.xml:4:\d+: the newer version is not well-formed")
        self.assertNotIn("\x1b", said)
        self.assertIn("no.xml", self.pleach("compare old.xml no.xml", status=2))


class Versions(Case):
    def setUp(self):
        super().setUp()
        self.team({"a.xml": BOOK})
        self.change("ana", "a.xml", "dawn", "noon")
        self.pleach("update", "ben")
        self.edit("ben/a.xml", "<p>Tickets are sold on board.</p>\n", "")
        self.change("ben", "a.xml", "north", "south")
        self.edit("ben/a.xml", "Sunday", "Monday")

    def test_the_page_says_who_made_each_change(self):
        self.assertEqual(self.pleach("diff -r 1 --html ../page.html", "ben"), "")
        self.assertEqual(re.findall(r"by ([^<]*)</small></h3>", self.read("page.html")),
                         ["ana (version 2), ben (version 3)", "ben (version 3)", "ben (not committed)"])

    def test_blame_keeps_lines_whole_at_any_version(self):
        self.assertRegex(self.pleach("blame a.xml", "ben"), r"\n +3 ben\+ana +3: <p>The old ferry leaves at noon from the south quay.</p>\n")
        earlier = self.pleach("blame a.xml -r 2", "ben").splitlines()
        self.assertEqual([line[25:] for line in earlier], BOOK.replace("dawn", "noon").splitlines())
        self.assertEqual([line.split()[0] for line in earlier[1:4]], ["1", "2", "1"])


class InGit(Case):
    def git(self, *words):
        return self.call(["git", "-c", "user.name=a", "-c", "user.email=a@example.org", *words])

    def test_the_difftool_and_on_request_the_driver(self):
        self.write("a b.xml", BOOK)
        self.git("init")
        self.git("add", "a b.xml")
        self.git("commit", "-m", "start")
        self.edit("a b.xml", "dawn", "noon")
        patch, view = self.git("diff"), "a b.xml:3: Boats\n    The old ferry leaves at [-dawn-]{+noon+} from the north quay.\n"
        self.pleach("git-setup")
        self.assertEqual((self.git("diff"), self.git("difftool", "-y")), (patch, view))
        self.assertIn(view, self.git("difftool", "-d"))
        self.pleach("git-setup --diff-driver")
        self.assertEqual(self.git("diff"), view + "\n")
        self.git("mv", "a b.xml", "--", "-c.xml")
        self.git("commit", "-am", "more")
        self.assertRegex(self.git("show", "--ext-diff"), r"(?s)-c.xml: renamed from a b.xml.*\[-dawn")
        self.assertIn("\n+<p>The old ferry leaves at noon", self.git("format-patch", "-1", "--stdout"))
