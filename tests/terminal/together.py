"""The whole job, the update dialog, and each key of the split view, in a real terminal."""
from support.harness import Case

TEXT = "<doc>\n  <sec>\n    <p>First one here. A {} day at sea. Last one.</p>\n  </sec>\n  <q>{}</q>\n</doc>\n"


class Story(Case):
    def test_the_demo_from_lock_to_commit(self):
        for _ in range(2):
            ben = self.terminal("demo here")
            ben.expect("Demo 1/3", "1 new version")
            ben.keys("C-t l")
            ben.expect('movie "Babel"           locked')
            ben.keys("Escape C-u")
            ben.expect("Update: 1 version from ana", "merges", "2 changes set aside", "1 conflict")
            ben.keys("Enter")
            ben.expect("1 local (ben)", "2 remote (ana, version 2)")
            ben.keys("2 Enter")
            ben.expect("Updated to version 2", "Demo 3/3")
            ben.keys("C-k")
            ben.expect("{+<actor>Naomi Watts</actor>+}")
            ben.type("Merged\r")
            ben.expect("Committed version 3")
            ben.keys("C-q")
            ben.expect_exit()
            self.pleach("update", "here/ana")
            self.assertEqual(self.read("here/ana/movies.xml"), self.read("here/ben/movies.xml"))
            self.assertRegex(self.read("here/ana/movies.xml"), "(?s)Inarritu.*Naomi.*Four stories.*moving film about a dying")

    def test_two_editors_and_the_dialog(self):
        self.team({"a.xml": TEXT.format("calm", "x")})
        ana, ben = self.terminal("a.xml", "ana"), self.terminal("a.xml", "ben", size=(80, 16))
        for author, place, word in ((ana, "day", "fine "), (ben, "Last", "The ")):
            author.expect("^K Commit")
            author.find(place)
            author.type(word)
        ana.keys("C-k")
        ana.expect("Commit message:")
        ana.type("fine\r")
        ben.expect("1 new version")
        ben.keys("C-u")
        ben.expect_screen("""
            | Update: 1 version from ana
            | a.xml                                  yours     incoming
            | ▾ doc                                  +1        +1        merges
            |   ▾ sec "First one here. A …           +1        +1        merges
            |       p "First one here. A …           +1        +1        merges
            |     q "x"
            ~
            |─ 2 changes here ───────────────────────────────────────────────────────────────
            | ana: insert "fine"
            | you: insert "The"
            |
            | policy: manual   unit: phrase
            | l lock  m mark  p policy  u unit  a prefer author  Enter update  Esc back""")
        ben.keys("m")
        ben.expect("marked", "1 conflict")
        ben.keys("p")
        ben.expect("policy: local", "1 change set aside")
        ben.keys("m u u")
        ben.expect("unit: paragraph", "1 change set aside")
        ben.keys("Escape")
        ben.expect("[+]")
        self.assertEqual(self.read("ben/a.xml"), TEXT.format("calm", "x"))
        ben.keys("C-u")
        ben.expect("merges")
        ben.keys("Enter")
        ben.expect("Updated to version 2")
        self.assertEqual(self.read("ben/a.xml"), TEXT.format("calm fine", "x").replace("Last", "The Last"))
        ben.keys("M-h")
        ben.expect("History of /doc/sec/p", "version 2  ana", "+ fine")


class SplitView(Case):
    def setUp(self):
        super().setUp()
        self.team({"a.xml": TEXT.format("calm", "x")})
        self.write("ana/a.xml", TEXT.format("grey", "y"))
        self.pleach("commit -m theirs", "ana")
        self.write("ben/a.xml", TEXT.format("long", "z"))
        self.view = self.open_view()

    def open_view(self):
        view = self.terminal("update", "ben", size=(80, 14))
        view.expect("Conflict ")
        return view

    def applies(self, keys, first, second):
        self.view.keys(keys + " Enter")
        self.view.expect_exit()
        self.assertEqual(self.read("ben/a.xml"), TEXT.format(first, second))

    def test_the_screen(self):
        self.view.keys("1")
        self.view.expect_screen("""
            | Conflict 1 of 2  /doc/sec/p  both changed the same words
            |─ 1 local (ben) ───────────────────────┬─ 2 remote (ana, version 2) ────────────
            |+ <p>First one here. A long day at     │+ <p>First one here. A grey day at
            |  sea. Last one.</p>                   │  sea. Last one.</p>
            |                                       │
            |                                       │
            |                                       │
            |                                       │
            |─ result: local ───────────────────────┴── b base  +/- context: p ──────────────
            |  <p>First one here. A long day at sea. Last one.</p>
            ~
            | 1 local  2 remote  3 combine  4 both  e edit  o operations  n next  Enter apply""")
        self.assertRegex(self.view.screen("-e"), r"\x1b\[[0-9;]*mlong\x1b")

    def test_the_base_on_a_key(self):
        self.view.keys("b")
        self.view.expect("base", "A calm day")
        self.view.keys("b")
        self.view.expect_gone("A calm day")

    def test_local_remote_next_and_previous(self):
        self.applies("2 n 2 p 1", "long", "y")
        self.assertEqual([entry["cause"] for entry in self.report("restore", "ben")["set_aside"]], ["choice"] * 2)

    def test_combine_and_both(self):
        self.applies("3 n 4", "grey long", "y z")

    def test_enter_waits_until_all_are_decided(self):
        self.view.keys("1 Enter")
        self.view.expect("Conflict 2 of 2", "still undecided")

    def test_editing_the_result_keeps_the_guards(self):
        self.view.keys("e")
        self.view.expect("Use this result")
        self.view.type("&am")
        self.view.keys("C-s")
        self.view.expect("needs a name and a ;")
        self.view.type("p; <b>very</b> ")
        self.view.keys("C-s")
        self.view.expect("result: edited")
        self.applies("n 2", "&amp; <b>very</b> long", "y")

    def test_operation_by_operation(self):
        self.view.keys("o")
        self.view.expect('[x] ben: change "calm" to "long"', '[x] ana: change "calm" to "grey"')
        self.view.keys("Space Down Space")
        self.view.expect("[ ] ben", "[ ] ana", "A calm day")
        self.applies("Enter n 1", "calm", "z")

    def test_more_and_less_context(self):
        self.view.keys("-")
        self.view.expect("context: sentence", "+ A long day at sea.  ")
        self.view.keys("-")
        self.view.expect("context: word", "+ long  ")
        self.view.keys("+ + +")
        self.view.expect("context: sec", "</sec>")

    def test_leaving_changes_nothing_and_forgets_nothing(self):
        self.view.keys("2 Escape")
        self.view.expect_exit(1)
        self.assertEqual(self.read("ben/a.xml"), TEXT.format("long", "z"))
        self.view = self.open_view()
        self.view.expect("Conflict 2 of 2")
        self.applies("1", "grey", "z")


class Reading(Case):
    def test_the_one_changed_word_in_a_deleted_section_is_highlighted(self):
        base = "<doc>\n<h/>\n<sec>\n<p>Keep the soil moist in summer.</p>\n</sec>\n</doc>\n"
        for name, text in {"b": base, "l": "<doc>\n<h/>\n</doc>\n", "r": base.replace("moist", "dry")}.items():
            self.write(f"{name}.xml", text)
        view = self.terminal("merge b.xml l.xml r.xml -o out --interactive")
        view.expect("local deleted what remote changed")
        self.assertRegex(view.screen("-e"), r"Keep the soil (\x1b\[[0-9;]*m)+dry(\x1b\[[0-9;]*m)+ in summer")

    def test_the_editor_steps_through_the_places_to_review(self):
        text = "<doc>\n<p>The {} door opens at {} sharp.</p>\n<h/>\n<p>A {} coat helps in {} weather.</p>\n</doc>\n"
        self.team({"a.xml": text.format("red", "nine", "warm", "cold")})
        self.write("ana/a.xml", text.format("blue", "nine", "thick", "cold"))
        self.pleach("commit -m theirs", "ana")
        self.write("ben/a.xml", text.format("red", "ten", "warm", "wet"))
        ben = self.terminal("a.xml", "ben")
        ben.expect("^K Commit")
        ben.keys("C-u")
        ben.expect("review")
        ben.keys("Enter")
        ben.expect("2 places to review (F7)")
        ben.keys("F7 F7")
        ben.expect("Review 2/2: both changed this sentence (ana)", " 4:")
        ben.keys("S-F7")
        ben.expect("Review 1/2", " 2:")


class Dependents(Case):
    def test_cancelling_an_operation_takes_its_dependents_along(self):
        for name, text in {"base": "<r><a/></r>", "local": '<r><a k="1"/></r>', "remote": "<r><a><b/></a></r>"}.items():
            self.write(name + ".xml", text)
        view = self.terminal("merge base.xml local.xml remote.xml --interactive --mark //a -o out")
        view.expect("marked node")
        view.keys("o")
        view.expect("[x] remote: insert closing tag", "[x] remote: insert <b/>")
        view.keys("Space")
        view.expect("[ ] remote: insert <b/>", "cancelled with another")
        view.keys("Enter Enter")
        view.expect_exit()
        self.assertEqual(self.read("out"), '<r><a k="1"/></r>')


class ManyConflicts(Case):
    @staticmethod
    def book(*words):
        paragraphs = [f"<p>Number {n} says that the day was {word} and long.</p>" for n, word in enumerate(words)]
        return "<doc>\n" + "".join(f"<sec>{paragraph}</sec>\n" for paragraph in paragraphs) + "</doc>\n"

    def setUp(self):
        super().setUp()
        self.team({"a.xml": self.book(*["calm"] * 5)})
        self.write("ana/a.xml", self.book(*["grey"] * 5))
        self.pleach("commit -m theirs", "ana")
        self.write("ben/a.xml", self.book(*["warm"] * 5))

    def test_one_key_decides_the_rest(self):
        view = self.terminal("update", "ben")
        view.expect("Conflict 1 of 5")
        view.keys("a")
        view.expect("choose 1 to 4 here first")
        view.keys("1 n 2")
        view.expect("a same for the rest")
        view.keys("a")
        view.expect("3 more: remote. All are decided")
        view.keys("Enter")
        view.expect_exit()
        self.assertEqual(self.read("ben/a.xml"), self.book("warm", *["grey"] * 4))
        self.pleach("restore 3", "ben")
        self.assertEqual(self.read("ben/a.xml"), self.book("warm", "grey", "warm", "grey", "grey"))

    def test_locks_in_the_dialog_count_at_once_and_are_kept(self):
        editor = self.terminal("a.xml", "ben")
        editor.expect("warm")
        editor.find("Number 1")
        editor.keys("C-u")
        editor.expect("5 conflicts")
        editor.keys("l")
        editor.expect("4 conflicts", "locked", "1 change set aside")
        editor.keys("Down Down l l Down Down l")
        editor.expect("3 conflicts")
        editor.keys("Escape")
        editor.expect_gone("conflicts")
        self.pleach("update --policy remote", "ben")
        self.assertEqual(self.read("ben/a.xml"), self.book("grey", "warm", "grey", "warm", "grey"))
