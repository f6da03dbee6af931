"""No command drops uncommitted work, and what was set aside comes back in any order."""
import itertools
import shutil

from support.harness import Case

STEPS = "<ol>\n" + "".join(f"<li>Step {word} now.</li>\n" for word in ("one", "two", "three")) + "<li>Done.</li>\n</ol>\n"
DOC = "<d>\n<p>{}</p>\n<q>{}</q>\n</d>\n"


class Restoring(Case):
    def ids(self, cause):
        return [entry["id"] for entry in self.report("restore", "ben")["set_aside"] if entry["cause"] == cause]

    def rivals(self, name, base, theirs, mine):
        self.team({name: base})
        self.write(f"ana/{name}", theirs)
        self.pleach("commit -m theirs", "ana")
        self.write(f"ben/{name}", mine)

    def test_neighbours_come_back_in_their_order(self):
        mine, theirs = STEPS.replace("now", "later"), "<ol>\n<li>Done.</li>\n</ol>\n"
        self.rivals("a.xml", STEPS, theirs, mine)
        self.pleach("update --policy remote", "ben")
        self.edit("ben/a.xml", "Done", "Over")
        shutil.copytree(self.home / "ben", self.home / "start")
        for order in itertools.permutations((1, 2, 3)):
            shutil.rmtree(self.home / "ben")
            shutil.copytree(self.home / "start", self.home / "ben")
            for count, number in enumerate(order, 1):
                self.pleach(f"restore {number}", "ben")
                lines = mine.replace("Done", "Over").splitlines(True)
                self.assertEqual(self.read("ben/a.xml"), "".join(line for at, line in enumerate(lines) if at in (0, 4, 5, *order[:count])))

    def test_what_gives_way_to_a_restore_is_set_aside(self):
        mine, theirs = STEPS.replace("now", "later"), "<ol>\n<li>Done.</li>\n</ol>\n"
        self.rivals("a.xml", STEPS, theirs, mine)
        self.pleach("update --policy local", "ben")
        for cause, wanted in (("policy", theirs), ("restore", mine)):
            for number in self.ids(cause):
                self.pleach(f"restore {number}", "ben")
            self.assertEqual(self.read("ben/a.xml"), wanted)
        self.assertEqual(self.pleach("restore", "ben"), "Nothing is set aside\n")

    def test_a_picture(self):
        self.rivals("a.png", b"\0old", b"\0ana", b"\0ben")
        self.pleach("update --policy local", "ben")
        self.assertIn("pleach restore 2 brings it back", self.pleach("restore 1", "ben"))
        self.pleach("update --undo", "ben")
        self.assertIn("binary", self.pleach("restore 2 --show", "ben"))
        self.pleach("restore 2 -o copy", "ben")
        self.assertEqual((self.read("ben/a.png"), self.read("ben/copy")), ("\0ana", "\0ben"))

    def test_later_edits_that_lose_to_a_restore(self):
        self.rivals("a.xml", DOC.format("a", "b"), DOC.format("theirs", "b"), DOC.format("mine", "b"))
        self.pleach("update --policy remote", "ben")
        self.edit("ben/a.xml", "theirs", "later")
        self.pleach("restore 1", "ben", 1)
        self.assertIn("1 stays set aside", self.pleach("restore 1 --policy local", "ben", 1))
        self.pleach("restore 1 --policy remote", "ben")
        self.assertEqual(self.read("ben/a.xml"), DOC.format("mine", "b"))
        self.pleach("restore 2", "ben")
        self.assertEqual(self.read("ben/a.xml"), DOC.format("later", "b"))

    def test_a_removal_that_comes_back_sets_the_file_aside(self):
        self.team({"a.xml": DOC.format("a", "b")})
        self.pleach("rm a.xml", "ana")
        self.pleach("commit -m gone", "ana")
        self.edit("ben/a.xml", ">a<", ">mine<")
        self.pleach("update --policy local", "ben")
        self.pleach("restore 1", "ben")
        self.assertFalse((self.home / "ben/a.xml").exists())
        self.pleach("restore 2", "ben")
        self.assertEqual(self.read("ben/a.xml"), DOC.format("mine", "b"))

    def test_revert_and_rm(self):
        self.team({"a.xml": DOC.format("a", "b")})
        for number, (lines, mine) in enumerate(((["revert ."], "<d><p>broken"), (["rm -f a.xml"], DOC.format("x", "b")),
                                                (["rm -f a.xml", "revert a.xml"], DOC.format("y", "b"))), 1):
            self.write("ben/a.xml", mine)
            self.assertIn(f"pleach restore {number}", "".join(self.pleach(line, "ben") for line in lines))
            self.pleach(f"restore {number}", "ben")
            self.assertEqual(self.read("ben/a.xml"), mine)

    def test_resolve_keeps_a_conflict_until_it_is_committed(self):
        self.rivals("a.xml", DOC.format("a", "b"), DOC.format("theirs", "b"), DOC.format("mine", "b"))
        self.pleach("update --policy share", "ben")
        shared = self.read("ben/a.xml")
        self.write("loose.xml", shared)
        self.pleach("resolve loose.xml --policy remote")
        self.assertEqual(self.read("loose.xml.orig"), shared)
        self.pleach("resolve --policy remote", "ben")
        self.pleach("restore 1", "ben")
        self.assertEqual(self.read("ben/a.xml"), shared)
        self.pleach("commit -m shared", "ben")
        self.pleach("resolve --policy remote", "ben")
        self.assertEqual(self.ids("resolve"), [])

    def test_undo_keeps_what_was_typed_in_the_split_view(self):
        self.rivals("a.xml", DOC.format("a", "b"), DOC.format("theirs", "b"), DOC.format("mine", "b"))
        view = self.terminal("update", "ben")
        view.expect("2 remote")
        view.keys("e")
        view.find("mine")
        view.type("typed ")
        view.keys("C-s Enter")
        view.expect_exit()
        self.pleach("update --undo", "ben")
        self.assertEqual(self.read("ben/a.xml"), DOC.format("mine", "b"))
        self.pleach(f"restore {self.ids('undo')[0]}", "ben")
        self.assertEqual(self.read("ben/a.xml"), DOC.format("typed mine", "b"))

    def test_restoring_what_a_restore_set_aside_keeps_the_restored_words(self):
        self.team({"a.xml": DOC.format("a", "b")})
        self.write("ben/a.xml", DOC.format("a first", "b"))
        self.pleach("revert a.xml", "ben")
        self.write("ben/a.xml", DOC.format("a second", "b"))
        self.pleach("restore 1 --policy remote", "ben")
        self.pleach(f"restore {self.ids('policy')[0]}", "ben")
        self.assertEqual(self.read("ben/a.xml"), DOC.format("a second", "b"))
        self.pleach(f"restore {self.ids('restore')[-1]}", "ben")
        self.assertEqual(self.read("ben/a.xml"), DOC.format("a first", "b"))

    def test_show_and_discard(self):
        long = "".join(f"line {number}\n" for number in range(500))
        self.team({"a.txt": "first\n"})
        self.write("ben/a.txt", "first\n" + long)
        self.pleach("revert a.txt", "ben")
        self.assertIn("@ line 2\n" + long.replace("line", "+ line"), self.pleach("restore 1 --show", "ben"))
        self.assertEqual(self.report("restore 1 --show", "ben")["changes"], [{"line": 2, "before": "", "after": long}])
        self.assertIn("exists already", self.pleach("restore 1 -o a.txt", "ben", 2))
        self.assertEqual(self.report("restore 1 --discard", "ben"), {"discarded": 1, "path": "a.txt"})
        self.pleach("restore 1", "ben", 2)
