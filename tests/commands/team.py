"""What a team takes for granted: choosing files, renames, going back, claims, and several users."""
import os
import shutil
import subprocess
import time
import unittest
from pathlib import Path

from support.harness import PLEACH, Case

DOC = "<d>\n<p>{}</p>\n<q>{}</q>\n</d>\n"
PROSE = "<d>\n<p>The quick brown fox jumps over the lazy dog.</p>\n<q>Nobody expects another sentence here.</q>\n</d>\n"


class Team(Case):
    def states(self, author):
        return {file["path"]: file["state"] for file in self.report("status", author)["files"]}

    def logged(self, line, author="ana"):
        return [(version["version"], [(file["action"], file["path"]) for file in version["files"]])
                for version in self.report(f"log {line}", author)["versions"]]


class Choosing(Team):
    def test_ignoring_agrees_with_git(self):
        patterns = "*.o\n!keep.o\n/top\nout/\ndoc/**/*.pdf\n\\#x\n[a-c]?.tmp\ntrailing  \n# comment\n**/deep/x\n"
        names = ["a.o", "keep.o", "s/b.o", "top", "s/top", "out/a", "s/out/a", "t/out", "doc/a.pdf", "doc/b/c/d.pdf", "s/doc/a.pdf",
                 "#x", "a1.tmp", "d1.tmp", "trailing", "s/deep/x", "deep/x", "s/own", "own", "s/again.o", ".hidden/file"]
        self.team({"a.xml": "<a/>"})
        for folder, name in (("ana", ".pleachignore"), ("git", ".gitignore")):
            self.write(f"{folder}/{name}", patterns)
            self.write(f"{folder}/s/{name}", "own\n!again.o\n")
            for path in names:
                self.write(f"{folder}/{path}", path)
        self.pleach("add .", "ana")
        self.call(["git", "init", "-q"], "git")
        wanted = self.call(["git", "ls-files", "-o", "--exclude-standard"], "git").replace(".gitignore", ".pleachignore").split()
        self.assertEqual(sorted(self.states("ana")), sorted(wanted))

    def test_backups_are_ignored_until_they_are_named(self):
        self.team({"a.xml": "<a/>"})
        for name in ("a.xml~", ".a.xml.swp", "#a.xml#"):
            self.write(f"ana/{name}", "x")
        self.pleach("add .", "ana")
        self.assertEqual(self.states("ana"), {})
        self.pleach("add a.xml~", "ana")
        self.assertEqual(self.states("ana"), {"a.xml~": "added"})

    def test_a_kept_file_stays_here_and_goes_elsewhere(self):
        self.team({"a.xml": "<a/>", "b.xml": "<b/>"})
        self.write("ana/b.xml", "<mine/>")
        self.pleach("rm --keep b.xml", "ana")
        self.pleach("commit -m gone", "ana")
        self.pleach("update", "ben")
        self.assertEqual((self.read("ana/b.xml"), self.states("ana")), ("<mine/>", {"b.xml": "unversioned"}))
        self.assertFalse((self.home / "ben/b.xml").exists())

    def test_some_files_are_committed_and_every_offender_is_named(self):
        self.team({name: "<a/>" for name in ("a.xml", "s/b.xml", "s/c.xml", "t/d.xml")})
        for name, content in {"a.xml": "<a", "s/b.xml": "<b/>", "t/d.xml": "<d></e>"}.items():
            self.write(f"ana/{name}", content)
        self.pleach("rm s/c.xml", "ana")
        self.assertRegex(self.pleach("commit -m all", "ana", 1), r"(?s)(?=.*a\.xml:1:)(?=.*t/d\.xml:1:)")
        self.pleach("commit -m some .", "ana/s")
        self.assertEqual(self.logged("-n 1"), [(2, [("modified", "s/b.xml"), ("removed", "s/c.xml")])])
        self.assertIn("nope", self.pleach("commit -m none nope", "ana", 2))
        self.write("ana/.pleachrules", "[a.xml]\nwell-formed = no\n")
        self.pleach("commit -m template a.xml", "ana")
        self.pleach("update", "ben")
        self.assertEqual(self.read("ben/a.xml"), "<a")
        self.change("ana", "t/d.xml", "</e>", "</d>")
        self.change("ana", "a.xml", "<a", "<a/>")
        for line in ("update", "blame a.xml", "diff -r 2:3", "log a.xml --node /a", "verify"):
            self.pleach(line, "ben")

    def test_modes_and_links_travel(self):
        self.team({"tool": "a\n\nb\n", "a.xml": "<a/>"})
        os.chmod(self.home / "ana/tool", 0o755)
        os.symlink("/nowhere", self.home / "ana/link.xml")
        self.pleach("add .", "ana")
        self.assertIn("tool (executable)", self.pleach("status", "ana"))
        self.pleach("commit -m kinds", "ana")
        self.edit("ben/tool", "b", "B")
        self.pleach("update", "ben")
        self.assertEqual((os.access(self.home / "ben/tool", os.X_OK), self.read("ben/tool")), (True, "a\n\nB\n"))
        self.assertEqual(os.readlink(self.home / "ben/link.xml"), "/nowhere")
        self.pleach("update --undo", "ben")
        self.assertFalse((self.home / "ben/tool").stat().st_mode & 0o111 or os.path.lexists(self.home / "ben/link.xml"))

    def test_nothing_is_written_through_a_link(self):
        self.write("outside/file", "safe")
        self.team({"a.xml": "<a/>"})
        os.symlink("../outside", self.home / "ana/folder")
        os.symlink("../outside/file", self.home / "ana/file")
        self.pleach("add .", "ana")
        self.pleach("commit -m links", "ana")
        self.pleach("update", "ben")
        self.pleach("rm folder", "ana")
        os.remove(self.home / "ana/file")
        for path in ("file", "folder/file"):
            self.write(f"ana/{path}", "new")
        self.pleach("add .", "ana")
        self.pleach("commit -m files", "ana")
        self.pleach("update", "ben")
        self.assertEqual([self.read(path) for path in ("outside/file", "ben/file", "ben/folder/file")], ["safe", "new", "new"])


class Renames(Team):
    def test_a_plain_mv_with_an_edit_is_followed_and_committed(self):
        self.team({"a.xml": PROSE})
        self.change("ana", "a.xml", "quick", "slow")
        self.write("ben/sub/b.xml", PROSE.replace("Nobody", "Somebody"))
        os.remove(self.home / "ben/a.xml")
        self.assertIn("sub/b.xml renamed from a.xml", self.pleach("status", "ben"))
        self.assertIn("sub/b.xml is taken for a.xml", self.pleach("update", "ben"))
        self.pleach("commit -m moved", "ben")
        self.assertEqual(self.read("ben/sub/b.xml"), PROSE.replace("Nobody", "Somebody").replace("quick", "slow"))
        self.assertEqual(self.logged("sub/b.xml", "ben"),
                         [(3, [("renamed", "sub/b.xml")]), (2, [("modified", "a.xml")]), (1, [("added", "a.xml")])])

    def test_a_doubtful_rename_is_not_guessed(self):
        self.team({"a.xml": PROSE})
        os.remove(self.home / "ana/a.xml")
        self.write("ana/other.xml", DOC.format("Wholly unlike", "the other one"))
        self.assertEqual(self.states("ana"), {"a.xml": "missing", "other.xml": "unversioned"})
        for name in ("b.xml", "c.xml"):
            self.write(f"ana/{name}", PROSE)
        self.assertEqual(self.states("ana")["a.xml"], "missing")

    def test_a_file_that_comes_back_keeps_its_history(self):
        self.team({"a.xml": PROSE, "b.xml": "<b/>"})
        for line in ("rm a.xml", "commit -m oops", "revert -r 1 a.xml", "commit -m back"):
            self.pleach(line, "ana")
        self.edit("ben/a.xml", "quick", "slow")
        self.pleach("update", "ben")
        self.assertIn("slow", self.read("ben/a.xml"))
        self.assertEqual(self.logged("a.xml"), [(3, [("added", "a.xml")]), (2, [("removed", "a.xml")]), (1, [("added", "a.xml")])])
        self.assertEqual({run["version"] for run in self.report("blame a.xml", "ana")["runs"]}, {1})
        self.pleach("verify", "ana")

    def test_a_new_file_follows_its_folder(self):
        for mover, adder in (("ana", "ben"), ("ben", "ana")):
            with self.subTest(mover):
                self.setUp()
                self.team({"old/a.xml": "<a/>"})
                self.pleach("mv old new", mover)
                self.write(f"{adder}/old/b.xml", "<b/>")
                self.pleach("add old", adder)
                self.pleach("commit -m first", "ana")
                self.pleach("update", "ben")
                self.pleach("commit -m second", "ben")
                self.pleach("update", "ana")
                self.assertEqual(sorted(str(path.relative_to(self.home)) for path in self.home.glob("*/*/?.xml")),
                                 [f"{author}/new/{name}.xml" for author in ("ana", "ben") for name in "ab"])

    def test_two_adds_of_one_name_merge_by_node(self):
        self.team({"a.xml": "<a/>"})
        entry = '  <term id="{}">{}</term>\n'.format
        for author, entries in (("ana", entry("a", "Apple") + entry("b", "Bean")), ("ben", entry("b", "Bean") + entry("c", "Corn"))):
            self.write(f"{author}/g.xml", f"<terms>\n{entries}</terms>\n")
            self.pleach("add g.xml", author)
        self.pleach("commit -m terms", "ana")
        self.pleach("update", "ben")
        self.assertEqual(self.read("ben/g.xml"), f"<terms>\n{entry('a', 'Apple')}{entry('b', 'Bean')}{entry('c', 'Corn')}</terms>\n")
        self.pleach("update --undo", "ben")
        self.edit("ben/g.xml", "Bean", "Broad bean")
        self.pleach("update", "ben", 1)

    def test_two_adds_keep_lone_entries_with_different_keys(self):
        self.team({"a.xml": "<a/>"})
        files = {"s.xml": ("<resources>{}</resources>", '<string name="{0}">Say {0}</string>'),
                 "t.xlf": ('<xliff><file original="f"><body>{}</body></file></xliff>', '<trans-unit id="{0}"><source>Say {0}</source></trans-unit>'),
                 "pom.xml": ("<project><dependencies>{}</dependencies></project>", "<dependency><groupId>g</groupId><artifactId>{0}</artifactId></dependency>")}
        for author in ("ana", "ben"):
            for name, (around, entry) in files.items():
                self.write(f"{author}/{name}", around.format(entry.format(author)))
            self.pleach("add .", author)
        self.pleach("commit -m entries", "ana")
        self.pleach("update", "ben")
        for name, (around, entry) in files.items():
            self.assertEqual(self.read(f"ben/{name}"), around.format(entry.format("ana") + entry.format("ben")))

    def test_a_name_that_is_used_again_gives_two_files(self):
        for fresh, edit in (("new\n", "mine\n"), ("new\n", ""), ("one one\n", "")):
            with self.subTest(fresh=fresh, edit=edit):
                self.setUp()
                self.team({"1.txt": "one one\n"})
                self.pleach("mv 1.txt 2.txt", "ana")
                self.write("ana/1.txt", fresh)
                self.pleach("add 1.txt", "ana")
                self.pleach("commit -m again", "ana")
                self.write("ben/1.txt", "one one\n" + edit)
                self.pleach("update", "ben")
                self.assertEqual((self.read("ben/1.txt"), self.read("ben/2.txt")), (fresh, "one one\n" + edit))
                self.assertFalse((self.home / "ben/1.txt").samefile(self.home / "ben/2.txt"))
                self.pleach("revert -r 1 .", "ben")
                self.assertEqual([(file.name, file.read_text()) for file in self.home.glob("ben/*.txt")], [("1.txt", "one one\n")])

    def test_an_edit_follows_a_file_whose_name_is_used_again_here(self):
        self.team({"n.txt": "one two\n"})
        self.change("ana", "n.txt", "two", "2")
        self.pleach("mv n.txt old.txt", "ben")
        self.write("ben/n.txt", "fresh\n")
        self.pleach("add n.txt", "ben")
        self.pleach("update", "ben")
        self.assertEqual((self.read("ben/old.txt"), self.read("ben/n.txt")), ("one 2\n", "fresh\n"))
        self.assertIn("revert that too", self.pleach("revert old.txt", "ben", 2))
        self.pleach("revert .", "ben")
        self.assertEqual((self.states("ben"), self.read("ben/n.txt")), ({}, "one 2\n"))
        self.assertEqual(self.pleach("restore 1 -o -", "ben"), "fresh\n")

    def test_a_kept_file_is_never_taken_for_a_renamed_one(self):
        self.team({"local.xml": PROSE, "sample.xml": PROSE})
        self.pleach("rm --keep local.xml", "ana")
        self.pleach("commit -m private", "ana")
        (self.home / "ana/sample.xml").unlink()
        self.assertIn("missing", self.pleach("commit -m oops", "ana", 1))

    def test_a_folder_goes_back_with_what_crossed_its_edge(self):
        self.team({"in.xml": "<in/>", "d/out.xml": "<out/>"})
        self.pleach("mv in.xml d/", "ana")
        self.pleach("mv d/out.xml out.xml", "ana")
        self.pleach("commit -m moved", "ana")
        said = self.pleach("revert -r 1 d", "ana")
        self.assertIn("d/in.xml is in.xml again", said)
        self.assertIn("out.xml is d/out.xml again", said)
        self.assertEqual((self.read("ana/in.xml"), os.listdir(self.home / "ana/d")), ("<in/>", ["out.xml"]))

    def test_a_slash_makes_a_folder(self):
        self.team({"a.xml": "<a/>"})
        self.pleach("mv a.xml new/", "ana")
        self.assertEqual(self.states("ana"), {"new/a.xml": "renamed"})


class GoingBack(Team):
    def setUp(self):
        super().setUp()
        self.team({"a.xml": DOC.format(1, "b"), "s/b.xml": "<b/>"})
        self.pleach("tag first", "ana")
        self.change("ana", "a.xml", "1", "2")
        self.write("ana/s/c.xml", "<c/>")
        for line in ("add s", "rm s/b.xml", "commit -m third", "tag third"):
            self.pleach(line, "ana")

    def test_a_tag_serves_wherever_a_number_does(self):
        for line in ("show a.xml -r {}", "diff -r {}", "diff -r {}:third", "log -r {}:2", "blame a.xml -r {}"):
            self.assertEqual(self.pleach(line.format("first"), "ana"), self.pleach(line.format(1), "ana"))
        self.assertIn("version 1", self.pleach("checkout repo cleo -r first"))
        self.assertIn("pleach tag", self.pleach("show a.xml -r nope", "ana", 2))
        for name in ("7", "a:b", "'a b'"):
            self.pleach(f"tag {name}", "ana", 2)
        self.pleach("tag first", "ana", 1)
        self.pleach("tag first -r 2 --force", "ana")
        self.pleach("tag -d third", "ana")
        self.assertEqual(self.report("tag", "ben"), {"tags": [{"name": "first", "version": 2}]})

    def test_no_tag_is_the_folder_of_another(self):
        self.assertIn("git cannot hold both", self.pleach("tag first/draft", "ana", 2))

    def test_log_takes_a_limit_a_range_and_a_folder(self):
        for line, versions in {"-n 2": [3, 2], "-r 2": [2], "-r 1:2": [2, 1], "-r 2:": [3, 2], "s": [3, 1], "-n 1 a.xml": [2]}.items():
            self.assertEqual([version for version, _ in self.logged(line)], versions, line)
        self.assertEqual(self.logged("s -r 1"), [(1, [("added", "s/b.xml")])])
        self.assertEqual([version["version"] for version in self.report("log a.xml --node //p -n 1", "ana")["versions"]], [2])
        self.pleach("log -r 9", "ana", 2)

    def test_reverting_a_folder_is_a_change_that_loses_nothing(self):
        self.write("ana/a.xml", DOC.format("unsent", "b"))
        self.pleach("revert -r first .", "ana")
        self.assertEqual(self.states("ana"), {"a.xml": "modified", "s/b.xml": "added", "s/c.xml": "removed"})
        self.assertIn("unsent", self.pleach("restore 1 -o -", "ana"))
        self.pleach("commit -m back", "ana")
        self.assertEqual(self.pleach("diff -r 1:4", "ana"), "")


class Claims(Team):
    def setUp(self):
        super().setUp()
        self.team({"a.xml": PROSE})
        self.pleach("claim a.xml //p -m 'a rewrite'", "ana")

    def claims(self, author):
        return [(claim["path"], claim["node"], claim["owner"], claim["broken_by"]) for claim in self.report("status", author)["claims"]]

    def test_it_follows_its_node_and_guards_that_alone(self):
        self.change("ben", "a.xml", "<d>\n", "<d>\n<p>Another paragraph comes first.</p>\n")
        self.pleach("mv a.xml b.xml", "ben")
        self.change("ben", "b.xml", "Nobody", "Somebody")
        self.assertEqual((self.claims("ana"), self.claims("ben")), ([("a.xml", "/d/p", "ana", None)], [("b.xml", "/d/p[2]", "ana", None)]))
        self.edit("ben/b.xml", "quick", "slow")
        self.assertIn("claimed by ana (a rewrite)", self.pleach("commit -m in", "ben", 1))
        self.pleach("revert b.xml", "ben")
        self.pleach("rm b.xml", "ben")
        self.pleach("commit -m gone", "ben", 1)
        self.pleach("claim a.xml /d", "ana")
        self.pleach("update", "ana")
        self.change("ana", "b.xml", "lazy", "idle")

    def test_anyone_can_break_it_and_its_owner_is_told(self):
        self.assertIn("claimed by ana", self.pleach("claim a.xml /d", "ben", 1))
        self.edit("ben/a.xml", "quick", "slow")
        self.pleach("commit -m in --force", "ben")
        self.assertIn("ben broke your claim on /d/p", self.pleach("update", "ana"))
        self.pleach("unclaim a.xml //p", "ben", 1)
        self.pleach("unclaim a.xml //p --force", "ben")
        self.assertEqual((self.claims("ana"), self.claims("ben")), ([("a.xml", "/d/p", "ana", "ben")], []))
        self.pleach("unclaim a.xml //p", "ana")
        self.assertEqual(self.claims("ana"), [])

    def test_renewing_keeps_the_reason(self):
        self.pleach("claim a.xml //p", "ana")
        self.assertIn("a rewrite", self.pleach("status", "ben"))

    def test_word_of_a_breach_can_be_put_away_after_the_file_has_gone(self):
        self.pleach("rm a.xml", "ben")
        self.pleach("commit -m gone --force", "ben")
        self.pleach("update", "ana")
        ((path, node, _, _),) = self.claims("ana")
        self.pleach(f"unclaim {path} {node}", "ana")
        self.assertEqual(self.claims("ana"), [])

    def test_it_ends_after_the_period_of_the_rules(self):
        self.write("ana/.pleachrules", "[*]\nclaim-period = 1 second\n")
        self.pleach("claim a.xml //p", "ana")
        self.eventually(lambda: not self.claims("ben"), lambda: self.claims("ben"))
        self.change("ben", "a.xml", "quick", "slow")
        self.write("ana/.pleachrules", "[*]\nclaim-period = soon\n")
        self.assertIn(".pleachrules:2", self.pleach("claim a.xml //p", "ana", 2))


class LargeFiles(Team):
    def test_a_small_change_stores_little_and_every_version_comes_back(self):
        lines = [f"<p>{number} {hash((number, 1)):x}</p>\n" for number in range(120000)]
        versions = ["<d>\n" + "".join(lines) + "</d>\n"]
        self.team({"a.xml": versions[0]})
        size = (self.home / "repo").stat().st_size
        for number in (7, 60000, 119999):
            self.change("ana", "a.xml", f"<p>{number} ", f"<p>new {number} ")
            versions.append(self.read("ana/a.xml"))
        self.assertLess((self.home / "repo").stat().st_size, size + 100000)
        self.pleach("update", "ben")
        self.assertTrue(self.read("ben/a.xml") == versions[-1])
        for number, content in enumerate(versions, 1):
            self.assertTrue(self.pleach(f"show a.xml -r {number}", "ben") == content)
        self.edit("ana/a.xml", "<p>50000 ", "<p>&oops; ")
        self.assertIn("a.xml:50002:", self.pleach("commit -m broken", "ana", 1))


class Users(Team):
    def test_no_reader_at_a_full_pipe_blocks_a_commit(self):
        self.team({f"{'long' * 40}{number}.xml": "<a/>" for number in range(600)} | {"a.xml": DOC.format("a " * 50000, "b")})
        for number in range(600):
            self.write(f"ana/{'stray' * 40}{number}", "")
        for number, line in enumerate(("status", "log", "blame a.xml", "show a.xml", "diff -r 0", "export ../repo")):
            with subprocess.Popen([PLEACH, *line.split()], cwd=self.home / "ana", env=self.env, stdout=subprocess.PIPE) as reader:
                reader.stdout.read(1)
                self.change("ana", "a.xml", "<q>", f"<q>{number} ")
                self.assertIsNone(reader.poll(), line)
                reader.stdout.read()

    @unittest.skipUnless(os.getuid() == 0 and not os.environ.get("PLEACH_SANITIZED"), "acting as other users needs root")
    def test_a_group_shares_a_repository_through_a_crash(self):
        def run(user, line, where, status=0, **env):
            return self.call(["setpriv", f"--reuid={user}", f"--regid={user}", "--groups=60000", "sh", "-c",
                              f"umask 077; exec {self.home}/program {line}"], where, status, **env)

        shutil.copy(PLEACH, self.home / "program")
        shutil.copy(Path(PLEACH).parent / "tests/libfaults.so", self.home / "faults.so")
        os.chmod(self.home, 0o755)
        for folder, user in (("group", 0), ("ana", 60001), ("ben", 60002)):
            (self.home / folder).mkdir()
            os.chown(self.home / folder, user, 60000)
            os.chmod(self.home / folder, 0o770)
        run(60001, "init repo", "group")
        for user, name in ((60001, "ana"), (60002, "ben")):
            run(user, "checkout ../group/repo .", name)
            self.write(f"{name}/{name}.txt", "")
            os.chown(self.home / name / f"{name}.txt", user, user)
            run(user, "add .", name)
        crashes = 0
        for number in range(1, 60, 3):
            self.write("ana/ana.txt", str(time.time()))
            run(60001, "update", "ana")
            run(60001, "commit -m a", "ana", None, LD_PRELOAD=str(self.home / "faults.so"), PLEACH_FAULT=f"kill {number} /dev/null")
            crashes += (self.home / "group/repo-journal").exists()
            self.write("ben/ben.txt", str(number))
            run(60002, "update", "ben")
            run(60002, "commit -m b", "ben")
        self.assertGreater(crashes, 0)
        run(60001, "verify", "ana")
