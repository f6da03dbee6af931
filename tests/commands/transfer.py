"""Histories into a repository from git, and out again."""
import os
import shutil
import unittest

from support.harness import PROJECT, Case

PROSE = "<d>\n<p>The quick brown fox jumps over the lazy dog.</p>\n<q>Nobody expects another sentence here.</q>\n</d>\n"


class Transfer(Case):
    def git(self, line, where="g"):
        return self.call(["sh", "-c", f"git -c user.name='Ana Ruiz' -c user.email=ana@example.org {line}"], where)

    def commit(self, message, files=()):
        for path, content in dict(files).items():
            self.write(f"g/{path}", content)
        self.git("add -A")
        self.git(f"commit -q --allow-empty -m '{message}'")

    def setUp(self):
        super().setUp()
        self.git("init -q -b main g", "")
        self.commit("Start\n\nWith a body.", {"a.xml": PROSE, "bad.xml": "<a>", "é \"q\"\n.bin": b"\0\1", "empty": "", "s/x": "x", "s/y": "y"})
        self.git("tag -a v1 -m one")
        os.chmod(self.home / "g/s/x", 0o755)
        os.symlink("a.xml", self.home / "g/link.xml")
        self.commit("Kinds", {"bad.xml": "<a><b>"})
        self.git("mv a.xml b.xml")
        self.commit("Rename", {"b.xml": PROSE.replace("quick", "slow")})
        self.commit("Nothing")
        shutil.rmtree(self.home / "g/s")
        os.remove(self.home / "g/empty")
        self.commit("Folders and files change places", {"s": "now a file", "empty/z": "now a folder"})
        os.remove(self.home / "g/s")
        self.commit("Back", {"s/x": "x", "bad.xml": "<a/>"})

    def load(self, stream, name="repo", status=0):
        self.write("stream", stream)
        self.input = self.home / "stream"
        return self.pleach(f"import {name}", status=status)

    def stream(self, options="main", where="g"):
        self.git(f"fast-export {options}", where)
        return self.last.stdout

    def exported(self, name="repo", form="%T"):
        shutil.rmtree(self.home / "back", ignore_errors=True)
        self.call(["sh", "-c", f"git init -q --bare back && pleach export {name} | git -C back fast-import --quiet && git -C back fsck --strict"])
        return self.git(f"log --reverse --format={form} main", "back").split()

    def test_a_line_comes_back_as_the_same_commits(self):
        for number, options in enumerate(("main", "-M -C --all", "--full-tree --use-done-feature --show-original-ids main")):
            self.load(self.stream(options), f"repo{number}")
            self.assertEqual(self.exported(f"repo{number}", "%H"), self.git("log --reverse --format=%H").split())
            self.pleach(f"verify repo{number}")

    def test_a_workspace_has_its_files_renames_authors_and_tags(self):
        self.load(self.stream("--all"))
        self.pleach("checkout repo ana")
        self.call(["diff", "-r", "--no-dereference", "-x", ".git", "-x", ".pleach", "g", "ana"])
        versions = self.report("log b.xml", "ana")["versions"]
        self.assertEqual([(version["author"], version["message"], version["tags"], version["files"][0]["action"]) for version in versions],
                         [("Ana Ruiz", "Rename", [], "renamed"), ("Ana Ruiz", "Start\n\nWith a body.", ["v1"], "added")])
        self.change("ana", "b.xml", "lazy", "idle")
        self.assertEqual(len(self.exported()), 7)
        self.assertEqual(self.git("log -1 --format=%an:%s main", "back"), "ana:change\n")

    def test_only_first_parents_are_followed(self):
        self.git("checkout -q -b side HEAD~2")
        self.commit("Aside", {"side.xml": "<s/>"})
        self.git("tag aside")
        self.git("checkout -q main")
        self.git("merge -q side -m Merge")
        self.assertIn("refs/tags/aside is left out", self.load(self.stream("--all")))
        self.assertEqual(self.exported(), self.git("log --first-parent --reverse --format=%T").split())

    def test_a_cut_stream_leaves_whole_versions_and_can_be_finished(self):
        stream, trees = self.stream(), self.git("log --reverse --format=%T").split()
        start = stream.index(b"Kinds")
        ends = [end for end in range(start, len(stream)) if stream[end - 1] == 10 or end % 37 == 0][:45]
        for end in ends:
            said = self.load(stream[:end], f"repo{end}", None)
            if self.last.returncode:
                self.assertRegex(said, rf"standard input:\d+: the stream is cut off \(byte {end}\)")
            else:
                self.assertTrue(stream[:end].endswith(b"\n\n"))
            found = self.exported(f"repo{end}")
            self.assertEqual(found, trees[:len(found)])
        self.assertIn("had the first 1", self.load(stream, f"repo{ends[0]}"))
        self.assertEqual(self.exported(f"repo{ends[0]}"), trees)

    def test_damage_is_placed_and_another_history_is_refused(self):
        stream = self.stream()
        line = stream[:stream.index(b"M 100755")].count(b"\n") + 1
        self.assertIn(f"standard input:{line}: expected the mode", self.load(stream.replace(b"M 100755", b"M 1x0755"), status=2))
        self.assertIn("1 version ", self.pleach("verify repo"))
        self.assertIn("not from this stream", self.load(stream.replace(b"Start", b"Other"), status=2))
        self.load(b"nonsense\n", "none", 2)
        self.assertFalse((self.home / "none").exists())

    def test_what_no_workspace_may_hold_is_left_out(self):
        head = b"commit refs/heads/main\ncommitter A <a> 1 +0000\ndata 0\n"
        said = self.load(head + b"".join(b"M 100644 inline %s\ndata 1\nx\n" % path for path in (b"../up", b".git/config", b".pleach/lock")) +
                         b"M 160000 " + b"1" * 40 + b" module\n\n")
        self.assertEqual(said.count("is left out"), 3)
        self.assertIn("(1 file)", self.pleach("checkout repo ana"))
        self.assertEqual((self.read("ana/%.pleach/lock"), self.read("ana/.pleach/lock")), ("x", ""))
        self.assertIn('".pleach/lock"', self.pleach("export repo"))

    def test_files_that_swap_names_come_out_right(self):
        self.team({"a": "one", "b": "two", "c": "three"}, ("ana",))
        for line in ("mv a t", "mv b a", "mv t b", "mv c d", "commit -m swap"):
            self.pleach(line, "ana")
        self.exported()
        self.assertEqual(self.git("grep -e . main", "back"), "main:a:two\nmain:b:one\nmain:d:three\n")

    @unittest.skipUnless((PROJECT / ".git").exists() and not os.environ.get("PLEACH_SANITIZED"), "it needs the project's history")
    def test_this_project_goes_in_and_out(self):
        own = f"-c safe.directory='*' -C '{PROJECT}'"
        self.git(f"{own} fast-export HEAD", "")
        self.load(self.last.stdout)
        self.assertEqual(self.exported(), self.git(f"{own} log --first-parent --reverse --format=%T", "").split())
