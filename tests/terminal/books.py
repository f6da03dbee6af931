"""Writing a book of several files in the editor."""
import os
import signal

from commands import books
from commands.books import BOOK, Books

SCHEMA = """default namespace = "urn:b"
start = element book {attribute v {"1"}, head, sec+}
head = element head {text}
sec = element sec {attribute xml:id {xsd:ID}, head, (para | element list {para+})+, element end {empty}?}
para = element para {text}
"""


class Writing(Books):
    def open(self, place, path, files=BOOK):
        self.files(files)
        editor = self.terminal(f"+{place} {path}")
        editor.expect(path)
        return editor

    def test_a_fragment_has_the_guards_and_its_books_entities(self):
        editor = self.open("5:1", "text/one.xml")
        editor.expect("valid")
        editor.type("<sec\t&to\t &nope;")
        editor.keys("C-s")
        editor.expect("&nope; is not declared")
        editor.keys("C-z")
        editor.expect_gone("nope;")
        editor.type("x")
        editor.keys("C-s")
        editor.expect("Saved")
        self.assertRegex(self.read("text/one.xml"), r"</sec>\n<sec>\n  <title>&tool; ?x</title>\n</sec>$")

    def test_a_part_that_could_stand_alone_is_one_from_the_first_key(self):
        editor = self.open("3:1", "text/two.xml")
        editor.type("<sec><title>&tool;")
        editor.saves(BOOK["text/two.xml"] + "<sec><title>&tool;</title></sec>", "text/two.xml")

    def test_an_element_brings_what_it_requires(self):
        editor = self.open("2:1", "a.xml", {"s.rnc": SCHEMA, "a.xml": '<?xml-model href="s.rnc"?>\n'})
        editor.type("<b\tTitle")
        editor.saves('<?xml-model href="s.rnc"?>\n<book xmlns="urn:b" v="1">\n  <head>Title</head>\n  <sec xml:id="">\n'
                     "    <head></head>\n    <para></para>\n  </sec>\n</book>")

    def test_only_what_fits_before_the_next_sibling_is_offered(self):
        editor = self.open("3:1", "a.xml", {"s.rnc": SCHEMA, "a.xml": '<?xml-model href="s.rnc"?><b:book xmlns:b="urn:b" v="1"><b:head/>\n'
                                                                      '<b:sec xml:id="a"><b:head/><b:para/>\n<b:para/></b:sec></b:book>'})
        editor.type("<")
        editor.expect(" b:list", " b:para")
        self.assertNotIn("b:end", editor.screen())

    def test_an_error_in_another_file_stands_where_that_is_included(self):
        editor = self.open("1:1", "book.xml", {**BOOK, "text/two.xml": "<sec/>"})
        editor.keys("F8")
        editor.expect("text/two.xml:1:1: <sec> ends too soon", " 4:1")

    def test_following_links_and_going_back(self):
        editor = self.open("4:2", "book.xml")
        editor.keys("F12")
        editor.expect(" text/two.xml ")
        editor.find("<ref")
        editor.keys("F12")
        editor.expect(" text/one.xml ", " 2:1")
        editor.keys("S-F12 S-F12")
        editor.expect(" book.xml ", " 4:2")

    def test_ids_complete_and_are_renamed_across_files(self):
        editor = self.open("2:8", "text/two.xml")
        editor.type('<ref\tl\t')
        editor.expect('<ref to="lay">')
        editor.find("cut")
        editor.keys("F2")
        editor.type("lay\r")
        editor.expect("has the id lay already")
        editor.keys("F2")
        editor.type("hew\ry")
        editor.keys("M-w")
        editor.expect("Saved 2 files")
        self.assertEqual(self.read("text/one.xml"), BOOK["text/one.xml"].replace("cut", "hew"))
        self.assertEqual(self.pleach("check --valid book.xml"), "")

    def test_renaming_in_dita_changes_only_links_to_that_element(self):
        editor = self.open("2:23", "t/a.dita", books.Dita.FILES)
        editor.keys("F2")
        editor.type("deep\ry")
        editor.keys("M-w")
        editor.expect("Saved 2 files")
        self.assertEqual(self.read("t/b.dita"), books.Dita.FILES["t/b.dita"].replace("a/low", "a/deep").replace("cut/low", "cut/deep"))

    def test_finding_in_the_book(self):
        editor = self.open("1:1", "text/two.xml")
        editor.keys("C-f C-b")
        editor.type("flat\r")
        editor.expect("text/one.xml:4")
        editor.keys("Enter")
        editor.expect(" text/one.xml ", " 4:28")

    def test_a_model_that_was_not_checked_keeps_a_document_from_being_called_valid(self):
        editor = self.open("1:1", "a.xml", {"s.rnc": "element a {empty}", "a.xml": '<?xml-model href="s.rnc"?><?xml-model href="far.sch"?><a/>'})
        editor.expect("partly checked")
        editor.keys("F8")
        editor.expect("far.sch")

    def test_the_update_dialog_tells_of_a_link_that_breaks(self):
        self.team(BOOK)
        self.change("ana", "text/one.xml", 'name="lay"', 'name="flat"')
        ben = self.terminal("+2:8 text/two.xml", "ben")
        ben.expect("^K Commit")
        ben.type('<ref to="lay"/>')
        ben.keys("C-u")
        ben.expect("review   text/two.xml:2")
        ben.keys("Enter F7")
        ben.expect("Review 1/1", " 2:17")

    def test_tab_goes_from_one_empty_place_to_the_next(self):
        head = '<?xml-model href="s.rnc"?><book xmlns="urn:b" v="1"><head/><sec xml:id="a"><head/><para/></sec>'
        editor = self.open(f"1:{len(head) + 1}", "a.xml", {"s.rnc": SCHEMA, "a.xml": head + "</book>"})
        editor.type("<se\tb\tTitle")
        editor.saves(head + '<sec xml:id="b"><head>Title</head><para></para></sec></book>')

    def test_an_include_completes_though_the_schema_lacks_it(self):
        head = f'<?xml-model href="s.rnc"?><book xmlns="urn:b" {books.XI} v="1"><head/>'
        editor = self.open(f"1:{len(head) + 1}", "a.xml", {"s.rnc": SCHEMA, "a.xml": head + "</book>"})
        editor.type('<xi\tc.xml"/')
        editor.saves(head + '<xi:include href="c.xml"/></book>')

    def test_renaming_names_the_attributes_and_leaves_colours(self):
        editor = self.open("1:8", "a.xml", {"a.xml": '<a id="fff"><b target="#fff" color="#fff"/></a>'})
        editor.keys("F2")
        editor.type("x\r")
        editor.expect("1 link to it in the book too, in target?")
        editor.type("y")
        editor.saves('<a id="x"><b target="#x" color="#fff"/></a>')

    def test_renaming_only_the_id_in_another_file_shows_the_broken_link(self):
        editor = self.open("2:17", "text/two.xml")
        editor.expect("valid")
        editor.keys("F2")
        editor.type("hew\rn")
        editor.expect("1 error")

    def test_a_schema_without_a_root_is_not_valid(self):
        editor = self.open("1:1", "a.xml", {"s.rnc": SCHEMA, "a.xml": '<?xml-model href="s.rnc"?>\n'})
        editor.keys("F8")
        editor.expect("no root element")

    def test_work_that_was_left_for_later_outlasts_a_save(self):
        editor = self.editor("<a><b>x</b>\n<c>y</c></a>", options="+1:7")
        editor.type("lost ")
        editor.expect("lost x")
        os.kill(editor.process(), signal.SIGKILL)
        editor = self.terminal("+2:4 a.xml")
        editor.expect("unsaved work on a.xml")
        editor.keys("Escape")
        editor.type("new ")
        editor.saves("<a><b>x</b>\n<c>new y</c></a>")
        editor.keys("C-q")
        editor.expect_exit()
        editor = self.terminal("a.xml")
        editor.expect("Recover it?")
        editor.type("y")
        editor.expect("lost x", "new y")
