"""Repositories, workspaces, files and folders."""
from support.harness import Case

DOC = "<doc>\n  <p>one two</p>\n  <p>three four</p>\n</doc>\n"


class Basics(Case):
    def test_many_files_in_folders_travel_and_converge(self):
        self.team({"a.xml": DOC, "sub/deep/b.xml": DOC, "notes.txt": "Hello.\n", "image.png": b"\x89\0\1", "empty": ""})
        self.change("ana", "sub/deep/b.xml", "one", "uno")
        self.edit("ben/sub/deep/b.xml", "four", "cuatro")
        self.assertIn("behind", self.pleach("commit -m mine", "ben/sub", status=1))
        self.assertEqual(self.report("status", "ben")["waiting"], 1)
        self.pleach("update", "ben")
        self.pleach("commit -m mine", "ben")
        self.pleach("update", "ana")
        self.assertEqual(self.read("ana/sub/deep/b.xml"), DOC.replace("one", "uno").replace("four", "cuatro"))
        self.assertEqual(self.report("status", "ana")["files"], [])
        self.assertEqual([v["author"] for v in self.report("log", "ana")["versions"]], ["ben", "ana", "ana"])
        self.assertEqual(self.pleach("show sub/deep/b.xml -r 1", "ana"), DOC)
        self.pleach("checkout repo old -r 1")
        self.assertEqual((self.read("old/sub/deep/b.xml"), self.read("old/empty")), (DOC, ""))
        self.assertEqual(self.report("verify repo")["versions"], 3)

    def test_a_conflict_without_a_terminal_changes_nothing(self):
        self.team({"a.xml": DOC, "b.xml": DOC})
        self.edit("ana/b.xml", "one", "uno")
        self.change("ana", "a.xml", "one", "uno")
        self.edit("ben/a.xml", "one", "eins")
        self.assertIn("a.xml:2:6: conflict in /doc/p[1]: both changed the same words (ana, version 2)",
                      self.pleach("update", "ben", status=1))
        self.assertEqual((self.read("ben/b.xml"), self.report("status", "ben")["version"]), (DOC, 1))

    def test_ill_formed_xml_is_not_committed(self):
        self.team({"a.xml": DOC})
        self.edit("ana/a.xml", "</p>", "</q>")
        self.assertIn("a.xml:2:13: ", self.pleach("commit -m bad", "ana", status=1))

    def test_diff_speaks_of_nodes_and_words(self):
        self.team({"a.xml": DOC})
        self.edit("ana/a.xml", "<p>three four", '<p n="2">three five')
        expected = 'a.xml:3: doc > p\n    <p {+n="2"+}>three [-four-]{+five+}</p>\n'
        self.assertEqual(self.pleach("diff", "ana"), expected)
        self.pleach("commit -m change", "ana")
        self.assertEqual((self.pleach("diff -r 1:2", "ben"), self.pleach("diff -r 1 a.xml", "ana")), (expected, expected))
        self.assertEqual(self.report("diff -r 2:1", "ana")["files"][0]["changes"][0]["action"], "delete")

    def test_wrong_arguments_are_errors_that_say_what_to_do(self):
        self.team({"a.xml": DOC})
        for line, words in [("comit", "did you mean commit"), ("commit", "-m"), ("show a.xml -r 9", "newest is 1"),
                            ("update --policy mine", "manual, local"), ("lock a.xml //none", "matches nothing"),
                            ("update --lock //none", "matches nothing"), ("lock a.xml ///", "not an XPath"),
                            ("status --what", "no option --what"), ("add nothing", "No such file"),
                            ("log nothing", "not a versioned file"), ("mv a.xml", "too few"), ("init ../repo", "exists")]:
            self.assertIn(words, self.pleach(line, "ana", status=2))
        self.assertIn("not in a workspace", self.pleach("status", status=2))

    def test_a_workspace_follows_its_repository(self):
        self.team({"a.xml": DOC})
        (self.home / "repo").rename(self.home / "moved")
        self.assertIn("pleach checkout NEW-PLACE", self.pleach("update", "ana", status=2))
        self.pleach("checkout moved ana")
        self.pleach("update", "ana")


class FilesAndFolders(Case):
    def setUp(self):
        super().setUp()
        self.team({"a.xml": DOC, "sub/b.xml": DOC})

    def test_an_edit_follows_a_rename(self):
        self.pleach("mv sub moved", "ana")
        self.pleach("commit -m move", "ana")
        self.edit("ben/sub/b.xml", "one", "uno")
        self.pleach("update", "ben")
        self.assertIn("uno", self.read("ben/moved/b.xml"))
        self.assertFalse((self.home / "ben/sub").exists())

    def test_revert_undoes_edits_renames_removals_and_adds(self):
        self.edit("ana/a.xml", "one", "uno")
        self.pleach("rm a.xml", "ana", status=1)
        self.pleach("mv a.xml c.xml", "ana")
        self.pleach("rm sub", "ana")
        self.write("ana/new.xml", "<n/>")
        self.pleach("add new.xml", "ana")
        self.pleach("revert .", "ana")
        self.assertEqual((self.read("ana/a.xml"), self.read("ana/sub/b.xml")), (DOC, DOC))
        self.assertEqual(self.report("status", "ana")["files"], [{"path": "new.xml", "state": "unversioned", "from": None}])

    def test_removal_against_an_edit(self):
        self.pleach("rm a.xml", "ana")
        self.pleach("commit -m gone", "ana")
        self.edit("ben/a.xml", "one", "uno")
        self.assertIn("removed in the repository", self.pleach("update", "ben", status=1))
        self.pleach("update --policy local", "ben")
        self.assertEqual(self.report("status", "ben")["files"][0]["state"], "added")
        self.pleach("update --undo", "ben")
        self.pleach("update --policy remote", "ben")
        self.assertFalse((self.home / "ben/a.xml").exists())
        self.pleach(f"restore {self.report('restore', 'ben')['set_aside'][0]['id']}", "ben")
        self.assertIn("uno", self.read("ben/a.xml"))

    def test_an_edit_against_a_removal(self):
        self.change("ana", "a.xml", "one", "uno")
        self.pleach("rm a.xml", "ben")
        self.pleach("update", "ben", status=1)
        self.pleach("update --policy combine", "ben")
        self.assertIn("uno", self.read("ben/a.xml"))

    def test_two_adds_of_one_name(self):
        for author in ("ana", "ben"):
            self.write(f"{author}/n.xml", f"<n>{author}</n>")
            self.write(f"{author}/same.xml", "<same/>")
            self.pleach("add n.xml same.xml", author)
        self.pleach("commit -m new", "ana")
        self.assertEqual(len(self.report("update", "ben", status=1)["conflicts"]), 1)
        self.pleach("update --policy local", "ben")
        self.pleach("commit -m mine", "ben")
        self.pleach("update", "ana")
        self.assertEqual(self.read("ana/n.xml"), "<n>ben</n>")

    def test_two_renames(self):
        self.pleach("mv a.xml x.xml", "ana")
        self.pleach("commit -m x", "ana")
        self.pleach("mv a.xml y.xml", "ben")
        self.assertIn("both renamed", self.pleach("update", "ben", status=1))
        self.pleach("update --policy remote", "ben")
        self.assertEqual(self.report("status", "ben")["files"], [])
        self.pleach("restore 1", "ben")
        self.assertEqual(self.read("ben/y.xml"), DOC)

    def test_two_files_want_one_name(self):
        self.pleach("mv a.xml x.xml", "ana")
        self.pleach("commit -m x", "ana")
        self.write("ben/x.xml", "<mine/>")
        self.pleach("add x.xml", "ben")
        self.pleach("update", "ben", status=1)
        self.pleach("update --policy remote", "ben")
        self.assertEqual((self.read("ben/x.xml"), self.read("ben/x-local.xml")), (DOC, "<mine/>"))
        self.pleach("commit -m both", "ben")

    def test_an_unversioned_file_in_the_way_is_kept(self):
        self.write("ana/n.xml", "<theirs/>")
        self.pleach("add n.xml", "ana")
        self.change("ana", "a.xml", "one", "uno")
        self.write("ben/n.xml", "mine")
        self.assertIn("in the way", self.pleach("update --policy remote", "ben", status=1))
        self.assertEqual((self.read("ben/n.xml"), self.read("ben/a.xml")), ("mine", DOC))

    def test_a_file_and_a_folder_swap_places(self):
        self.pleach("rm sub", "ana")
        self.pleach("mv a.xml sub", "ana")
        self.pleach("commit -m swap", "ana")
        self.pleach("update", "ben")
        self.assertEqual(self.read("ben/sub"), DOC)
        self.pleach("update --undo", "ben")
        self.assertEqual(self.read("ben/sub/b.xml"), DOC)

    def test_binary_files_are_versioned_whole(self):
        self.write("ana/i.png", b"\0one")
        self.pleach("add i.png", "ana")
        self.pleach("commit -m image", "ana")
        self.pleach("update", "ben")
        self.change("ana", "i.png", "one", "one two")
        self.edit("ben/i.png", "\0", "\0\0")
        self.pleach("update", "ben", status=1)
        self.pleach("update --policy remote", "ben")
        self.assertEqual(self.read("ben/i.png"), "\0one two")
