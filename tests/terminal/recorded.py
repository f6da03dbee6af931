"""What the editor records: it decides merges, shows as history, and is counted in the tree pane."""
import os
import re
import shutil
import signal

from support.harness import PROJECT, Case

PEOPLE = "<r>\n<person><name>{}</name><city>Oslo</city></person>\n<x>{}</x>\n</r>\n"
PHONE = ("</city>", "</city><phone>1</phone>")


class Recorded(Case):
    def open(self, author, arguments="a.xml"):
        editor = self.terminal(arguments, author)
        editor.expect("^S Save")
        return editor

    def replace_person(self, author="ana", name="a.xml"):
        editor = self.open(author, name)
        editor.find("<person>")
        editor.keys("S-End Delete")
        editor.type("<person><name>Bob</name><city>Oslo")
        editor.expect("<name>Bob</name><city>Oslo</city></person>")
        return editor

    def test_a_typed_node_is_not_the_deleted_one_before_or_after_saving(self):
        self.team({"a.xml": PEOPLE.format("Ann", "x")})
        self.change("ben", "a.xml", *PHONE)
        ana = self.replace_person()
        for _ in range(2):
            ana.keys("C-u")
            ana.expect("Update: 1 version", "1 conflict")
            ana.keys("Escape")
            ana.saves(PEOPLE.format("Bob", "x"), "ana/a.xml")
        self.edit("ana/a.xml", "<x>x", "<x>by another tool")
        self.pleach("update", "ana", 1)

    def test_lineage_survives_a_crash_and_ssh(self):
        self.write("stand-in", "pleach serve\n")
        self.env["PLEACH_SSH"] = f"sh {self.home}/stand-in"
        self.team({"a.xml": PEOPLE.format("Ann", "x")}, authors=("first",))
        for author in ("ana", "ben"):
            self.pleach(f"checkout ssh://host{self.home}/repo {author}")
        ana = self.replace_person()
        self.eventually(lambda: any(b"\x00\x01o" in path.read_bytes()[-30:] for path in self.home.rglob("*-journal-*")), ana.screen)
        os.kill(ana.process(), signal.SIGKILL)
        ana = self.terminal("a.xml", "ana")
        ana.expect("y Recover")
        ana.keys("y")
        ana.saves(PEOPLE.format("Bob", "x"), "ana/a.xml")
        self.pleach("commit -m swap", "ana")
        self.edit("ben/a.xml", *PHONE)
        self.pleach("update", "ben", 1)

    def test_an_update_from_another_terminal_brings_its_lineage_to_unsaved_edits(self):
        self.team({"a.xml": PEOPLE.format("Ann", "x")})
        self.replace_person().saves(PEOPLE.format("Bob", "x"), "ana/a.xml")
        self.pleach("commit -m swap", "ana")
        ben = self.open("ben")
        ben.find("</person>")
        ben.type("<phone>1")
        ben.expect("<phone>1</phone>")
        self.pleach("update", "ben")
        ben.expect("Conflict 1 of 1")

    def expect_the_swap_is_known(self):
        self.pleach("update", "ana")
        self.pleach("commit -m swap", "ana")
        self.edit("ben/a.xml", *PHONE)
        self.pleach("update", "ben", 1)

    def test_an_edit_through_a_link_is_recorded(self):
        self.team({"a.xml": PEOPLE.format("Ann", "x")})
        os.symlink("a.xml", self.home / "ana/link.xml")
        self.replace_person(name="link.xml").saves(PEOPLE.format("Bob", "x"), "ana/a.xml")
        self.expect_the_swap_is_known()

    def test_undoing_an_update_keeps_what_was_recorded_since(self):
        self.team({"a.xml": PEOPLE.format("Ann", "x") + "<!-- c -->"})
        self.change("ben", "a.xml", "<x>x", "<x>y")
        self.edit("ana/a.xml", " c ", " d ")
        self.pleach("update", "ana")
        self.replace_person().saves(PEOPLE.format("Bob", "y") + "<!-- d -->", "ana/a.xml")
        self.pleach("update --undo", "ana")
        self.assertEqual(self.read("ana/a.xml"), PEOPLE.format("Bob", "x") + "<!-- d -->")
        self.expect_the_swap_is_known()

    def test_revert_and_restore_keep_lineage(self):
        self.team({"a.xml": PEOPLE.format("Ann", "x")}, authors=("ana", "ben", "cho"))
        self.replace_person().saves(PEOPLE.format("Bob", "x"), "ana/a.xml")
        self.edit("cho/a.xml", *PHONE)
        for author in ("ana", "cho"):
            self.pleach("revert a.xml", author)
        self.pleach("restore 1", "ana")
        self.expect_the_swap_is_known()
        self.pleach("update", "cho")
        self.pleach("restore 1", "cho", 1)

    def test_a_node_is_itself_again_after_a_while_in_a_comment(self):
        self.team({"a.xml": PEOPLE.format("Ann", "x")})
        ana = self.open("ana", "+2:2 a.xml")
        ana.keys("M-c C-s C-q")
        ana.expect_exit()
        ana = self.open("ana", "+2:2 a.xml")
        ana.expect("<!-- <person>")
        ana.keys("M-c")
        ana.expect_gone("<!--")
        ana.find("</name>")
        ana.type("ie")
        ana.saves(PEOPLE.format("Annie", "x"), "ana/a.xml")
        self.change("ben", "a.xml", *PHONE)
        self.pleach("update", "ana")
        self.assertEqual(self.read("ana/a.xml"), PEOPLE.format("Annie", "x").replace(*PHONE))

    def test_a_node_that_was_typed_again_as_it_was_is_itself_in_later_versions(self):
        self.team({"a.xml": PEOPLE.format("Bob", "x")}, authors=("ana", "ben", "cho"))
        ana = self.replace_person()
        ana.find("</x>")
        ana.type("y")
        ana.saves(PEOPLE.format("Bob", "xy"), "ana/a.xml")
        self.pleach("commit -m again", "ana")
        self.pleach("update", "cho")
        self.change("cho", "a.xml", "Bob", "Bobby")
        self.edit("ben/a.xml", *PHONE)
        self.pleach("update", "ben")
        self.assertEqual(self.read("ben/a.xml"), PEOPLE.format("Bobby", "xy").replace(*PHONE))

    def test_a_history_goes_on_where_a_node_came_back(self):
        whole = PEOPLE.format("Ann", "x")
        person = whole.splitlines(True)[1]
        self.team({"a.xml": whole})
        for old, new in ((person, ""), ("<x>x", "<x>y"), ("</r>", person + "</r>")):
            self.change("ana", "a.xml", old, new)
        self.assertEqual([(version["version"], [change["action"] for change in version["changes"]])
                          for version in self.report("log a.xml --node //person", "ana")["versions"]],
                         [(4, ["insert"]), (2, ["delete"]), (1, [])])

    def test_the_split_view_shows_a_deleted_node_and_not_its_look_alike(self):
        people = "<r>\n<person><name>Ann</name></person>\n<person><name>Cy</name></person>\n</r>\n"
        self.team({"a.xml": people})
        self.change("ben", "a.xml", "Ann</name>", "Ann</name><n/>")
        ana = self.open("ana", "+2:1 a.xml")
        ana.keys("C-x C-u")
        ana.expect("1 conflict")
        ana.keys("Enter")
        ana.expect("Conflict 1 of 1", "<person><name>Ann</name><n/>")
        self.assertNotRegex(ana.screen(), r"\+ *<name>Cy")

    def test_a_near_copy_pasted_over_everything_is_an_outside_edit(self):
        self.team({"a.xml": PEOPLE.format("Ann", "x")})
        ana = self.open("ana")
        for keys, word in (("C-a", "y"), ("C-a Delete", "z")):
            ana.keys(keys)
            ana.paste(PEOPLE.format("Ann", word))
            ana.saves(PEOPLE.format("Ann", word), "ana/a.xml")
        self.change("ben", "a.xml", *PHONE)
        self.pleach("update", "ana")
        self.assertEqual(self.read("ana/a.xml"), PEOPLE.format("Ann", "z").replace(*PHONE))

    def test_a_history_has_unsaved_saved_and_committed_operations(self):
        self.team({"a.xml": "<r>\n<a>one two</a>\n<b>other</b><d/><e/>\n</r>\n"})
        self.change("ben", "a.xml", "<a>one two</a>\n<b>other</b><d/><e/>", "<b>others</b><d/><e/>\n<a>one two</a>")
        self.change("ben", "a.xml", "<a>one two</a>", "<c>one two</c>")
        self.pleach("update", "ana")
        ana = self.open("ana")
        ana.find("two")
        ana.type("saved ")
        ana.saves("<r>\n<b>others</b><d/><e/>\n<c>one saved two</c>\n</r>\n", "ana/a.xml")
        ana.type("fresh ")
        ana.keys("M-h")
        ana.expect("History of /r/c")
        self.assertRegex(ana.screen(), r"(?s)not saved yet  ana.*insert word.*fresh.*saved, not committed  ana.*insert word.*"
                                       r"\+ saved.*version 3  ben.*rename.*version 2  ben.*move.*version 1  ana")
        self.assertNotIn("others", ana.screen())
        log = self.report("log a.xml --node //c", "ana")
        self.assertEqual([(change["action"], change["after"]) for change in log["uncommitted"][0]["changes"]], [("insert", "saved")])
        self.assertEqual([version["version"] for version in log["versions"]], [3, 2, 1])
        self.assertIn("rename", [change["action"] for change in log["versions"][0]["changes"]])

    def test_a_split_and_a_join_are_named(self):
        self.team({"a.xml": "<r>\n<p>one two three four</p>\n</r>\n"})
        ana = self.open("ana")
        ana.find("three")
        for command in ("split", "join"):
            ana.command(command)
            ana.keys("C-s")
            self.eventually(lambda: f"{command} element" in self.pleach("log a.xml --node //p", "ana"), ana.screen)
            self.pleach("commit -m more", "ana")
            ana.keys("C-Home")
            ana.find("two")

    def test_the_tree_pane_follows_the_cursor_and_counts(self):
        self.team({"a.xml": PEOPLE.format("Ann", "x")})
        ana = self.open("ana")
        ana.keys("M-t")
        ana.expect('person "Ann"')
        self.assertNotIn('city "', ana.screen())
        ana.find("Oslo")
        ana.type("Old ")
        ana.find("Ann")
        ana.type("Mary ")
        rows = (r"r +\*2", r'person "Mary Ann" +\*2', r'name "Mary Ann" +\*1', r'city "Old Oslo" +\*1', r'x "x" +│')
        self.eventually(lambda: all(re.search(row, ana.screen()) for row in rows), ana.screen)
        ana.keys("C-t k")
        ana.expect_gone('person "')

    def test_a_journal_of_format_1_is_recovered(self):
        editor = self.editor("<d><p>one</p><q>two</q></d>\n")
        editor.find("one")
        editor.type("x")
        self.eventually(lambda: list(self.home.rglob("*-journal-*")), editor.screen)
        os.kill(editor.process(), signal.SIGKILL)
        editor.expect("[exit ")
        shutil.copy(PROJECT / "tests/fixtures/format-1/journal", next(self.home.rglob("*-journal-*")))
        editor = self.terminal("a.xml")
        editor.expect("y Recover")
        editor.keys("y")
        editor.saves("<d><p>one</p><q><b>old </b>two</q></d>\n")
