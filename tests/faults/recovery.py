"""Kills pleach, cuts its power, or fails its Nth write, sync, rename or allocation, and looks at what is left.

A thorough run tries every N for the disk, and every 23rd allocation or every PLEACH_STRIDE-th. Any
other takes a sample."""
import itertools
import os
import shlex
import shutil
import subprocess
from pathlib import Path

from support import power
from support.harness import PLEACH, PROJECT, THOROUGH, Case

LIBRARY = str(Path(PLEACH).parent / "tests/libfaults.so")
STRIDES = {"kill": 13, "write": 17, "sync": 5, "rename": 2, "alloc": 997, "power": 5}
if THOROUGH:
    STRIDES = {**dict.fromkeys(STRIDES, 1), "alloc": int(os.environ.get("PLEACH_STRIDE", 23))}
KINDS_WITH_HARD_LINKS = [kind for kind in STRIDES if kind != "power"]  # whose trees have no hard links
DOC = "<d><p>{}</p><q>{}</q></d>\n"


class Recovery(Case):
    def files(self, folder):
        root = self.home / folder
        return {str(path.relative_to(root)): f"-> {os.readlink(path)}" if path.is_symlink() else
                ("run " if path.stat().st_mode & 0o100 else "") + path.read_text()
                for path in root.rglob("*") if (path.is_file() or path.is_symlink()) and ".pleach" not in path.parts}

    def start_over(self, prepare):
        shutil.rmtree(self.home / "w")
        shutil.copytree(self.home / "start", self.home / "w", symlinks=True)
        prepare()

    def under_power_cuts(self, line, where, check):
        note = self.home / "synced"
        env = {**self.env, "PLEACH_AUTHOR": "w", "LD_PRELOAD": LIBRARY, "PLEACH_FAULT": f"pause 0 {note}"}
        with open(self.input, "rb") as source:
            trees = power.cuts([PLEACH, *shlex.split(line)], self.home / "w", note, cwd=self.home / where, env=env, stdin=source)
        for number, (tree, has_ended) in enumerate(trees.items()):
            if has_ended or number % STRIDES["power"] == 0:
                shutil.rmtree(self.home / "w")
                power.lay_out(tree, self.home / "w")
                with self.subTest(f"power {number}: {[name for name, *_ in tree]}"):
                    check(has_ended)

    def under_faults(self, line, where, check, kinds=tuple(STRIDES), prepare=lambda: None):
        """Runs the command from the same start under each fault; `check` learns whether it claimed success."""
        shutil.rmtree(self.home / "start", ignore_errors=True)
        shutil.copytree(self.home / "w", self.home / "start", symlinks=True)
        for kind in kinds:
            self.fault = kind
            if kind == "power":
                self.start_over(prepare)
                self.under_power_cuts(line, where, check)
                continue
            for number in itertools.count(1, STRIDES[kind] if kind == "alloc" or "merge" not in line else 1):
                self.start_over(prepare)
                witness = self.home / "w/struck"
                said = self.pleach(line, where, None, LD_PRELOAD=LIBRARY, PLEACH_FAULT=f"{kind} {number} {witness}")
                status = self.last.returncode
                if not witness.exists():
                    self.assertEqual((status, number > 1), (0, True), f"{kind} {said}")
                    break
                with self.subTest(f"{kind} {number}: {said}"):
                    self.assertIn(status, [-9] if kind == "kill" else [0, 2])
                    self.assertTrue(status != 2 or said)
                    check(status == 0)

    def diverge(self):
        self.write("w/ana/a.xml", DOC.format("a", "b"))
        self.write("w/ana/gone.txt", "old\n")
        for line, where in (("init repo", "w"), ("checkout repo ana", "w"), ("add .", "w/ana"), ("commit -m 1", "w/ana"),
                            ("checkout repo ben", "w")):
            self.pleach(line, where)
        self.write("w/ana/a.xml", DOC.format("A", "b"))
        self.write("w/ana/sub/new.txt", "new\n")
        self.write("w/ana/sub/tool", "echo\n")
        os.chmod(self.home / "w/ana/sub/tool", 0o755)
        os.symlink("../a.xml", self.home / "w/ana/sub/link")
        self.pleach("add sub", "w/ana")
        self.pleach("rm gone.txt", "w/ana")
        self.write("w/ben/a.xml", DOC.format("a", "B"))

    def test_commit(self):
        def check(claimed):
            is_pending = "a.xml" in self.pleach("status", "w/ana")
            self.assertFalse(claimed and is_pending)
            self.assertIn("1 version" if is_pending else "2 versions", self.pleach("verify", "w/ana"))
            if is_pending:
                self.assertIn("version 2", self.pleach("commit -m 2", "w/ana"))
            self.assertEqual(self.pleach("show a.xml -r 2", "w/ana"), DOC.format("A", "b"))

        self.diverge()
        self.under_faults("commit -m 2", "w/ana", check)

    def test_upgrading_format_1(self):
        def check(claimed):
            self.assertRegex(self.pleach("status", "w/ben"), r"locked +a\.xml +/d/q")
            self.assertIn("(ana", self.pleach("restore", "w/ben"))
            self.pleach("update", "w/ben")
            self.pleach("commit -m again", "w/ben")
            self.assertIn("4 versions", self.pleach("verify", "w/ben"))
            self.assertIn("ben", self.pleach("show a.xml", "w/ben"))

        shutil.copytree(PROJECT / "tests/fixtures/format-1", self.home / "w")
        self.under_faults("update", "w/ben", check, kinds=("power", "kill", "write"))
        self.under_faults("commit -m more", "w/ben", check, kinds=("power", "kill", "write"))

    def test_update(self):
        def check(claimed):
            self.pleach("status", "w/ben")
            self.assertIn(self.files("w/ben"), [after] if claimed else [before, after])
            self.pleach("update", "w/ben")
            self.assertEqual(self.files("w/ben"), after)
            self.pleach("verify", "w/ben")

        self.diverge()
        self.pleach("commit -m 2", "w/ana")
        before, after = self.files("w/ben"), {"a.xml": DOC.format("A", "B"), "sub/new.txt": "new\n",
                                              "sub/tool": "run echo\n", "sub/link": "-> ../a.xml"}
        self.under_faults("update", "w/ben", check)

    def test_a_lack_of_memory_is_not_taken_for_a_fact_about_the_files(self):
        def check_status(claimed):
            if claimed:
                self.assertNotIn(b"ignored", self.last.stdout)

        def check_update(claimed):
            self.assertTrue(claimed or b"memory" in self.last.stderr)

        self.diverge()
        self.pleach("commit -m 2", "w/ana")
        self.write("w/ben/ignored/a.bak", "")
        (self.home / "w/ben/sub/new.txt/empty").mkdir(parents=True)
        self.under_faults("status", "w/ben", check_status, kinds=("alloc",))
        self.under_faults("update", "w/ben", check_update, kinds=("alloc",))

    def test_a_lack_of_memory_is_never_an_answer(self):
        # In UTF-8, since glibc calls an encoding unknown when it lacks the memory to load it.
        page = ('<?xml version="1.0"?>\n<doc>\n  <sec id="a" class="{}"><title>Hedges</title>\n'
                '    <p>Cut the {} stems <em>low</em>, caf\xe9 and all.</p>\n    <p>Then {} them.</p>{}\n  </sec>\n</doc>\n')
        for name, parts in (("base", ("x", "old", "lay", "")), ("local", ("x y", "thick", "weave", "<p>Rest.</p>")),
                            ("remote", ("x z", "old", "bind", '<xref linkend="a"/>'))):
            (self.home / f"{name}.xml").write_bytes(page.format(*parts).encode())
        witness = self.home / "struck"
        for line in ("merge base.xml local.xml remote.xml", "merge base.xml local.xml remote.xml --policy combine --explain",
                     "compare base.xml local.xml", "check local.xml"):
            def answer(**env):
                done = subprocess.run([PLEACH, *line.split()], cwd=self.home, env={**self.env, **env}, capture_output=True)
                return done.returncode, done.stdout, done.stderr
            wanted = answer()
            for number in itertools.count(1, int(os.environ.get("PLEACH_STRIDE", 3)) if THOROUGH else 53):
                status, _, said = given = answer(LD_PRELOAD=LIBRARY, PLEACH_FAULT=f"alloc {number} {witness}")
                if not witness.exists():
                    self.assertGreater(number, 1)
                    break
                witness.unlink()
                with self.subTest(f"{line}: {number}"):
                    # libxml2 2.9 crashes if it cannot allocate a new thread's state.
                    if (status != 2 or b"memory" not in said) and not said.startswith(b"xmlGetGlobalState"):
                        self.assertEqual(given, wanted)

    def test_checkout(self):
        def check(claimed):
            if not claimed:
                self.pleach("checkout repo cleo", "w", None)
            self.assertNotIn(".", self.pleach("status", "w/cleo"))
            self.assertEqual(self.files("w/cleo"), self.files("w/ana"))

        self.diverge()
        self.pleach("commit -m 2", "w/ana")
        self.under_faults("checkout repo cleo", "w", check)

    def test_going_back(self):
        def check(claimed):
            self.pleach("status", "w/ana")
            self.assertIn(self.files("w/ana"), [after] if claimed else [before, after])
            self.pleach("revert -r 1 .", "w/ana")
            self.assertEqual(self.files("w/ana"), after)
            self.assertIn("unsent", self.pleach("restore 1 -o -", "w/ana"))

        self.diverge()
        self.pleach("commit -m 2", "w/ana")
        self.write("w/ana/a.xml", DOC.format("unsent", "b"))
        before, after = self.files("w/ana"), {"a.xml": DOC.format("a", "b"), "gone.txt": "old\n"}
        self.under_faults("revert -r 1 .", "w/ana", check)

    def test_tags_and_claims(self):
        def check(claimed):
            self.assertIn(sum(word in self.pleach(listing, "w/ben") for word in words), [2] if claimed else [0, 2])
            self.pleach("verify", "w/ben")
            self.pleach(line, "w/ana")

        self.diverge()
        for line, listing, words in (("tag first", "tag", ("first", "version 1")), ("claim a.xml /d/*", "status", ("/d/p", "/d/q"))):
            self.under_faults(line, "w/ana", check)

    def test_import(self):
        def check(claimed):
            if claimed or (self.home / "w/repo").exists():
                self.assertRegex(self.pleach("verify repo", "w"), "2 versions" if claimed else "[02] versions")
            self.pleach("import repo", "w")
            self.assertEqual(self.pleach("export repo", "w"), whole)

        self.input = PROJECT / "tests/fuzz/findings/stream-of-every-command"
        self.pleach("import whole")
        whole = self.pleach("export whole")
        (self.home / "w").mkdir()
        self.under_faults("import repo", "w", check)

    def share(self, *sites):
        """The locks lie outside, so that starting over does not make the sites look like copies."""
        for site in sites:
            self.write(f"{site}.lock", "")
            (self.home / f"w/{site}/.pleach-peers").mkdir(parents=True)
            os.symlink(self.home / f"{site}.lock", self.home / f"w/{site}/.pleach-peers/a.xml.lock")
        self.write("w/ana/a.xml", DOC.format("a", "b"))

    def sync_all(self, name="a.xml"):
        said = [self.pleach(f"peer sync {name}", f"w/{site}") for site in ("ben", "ana", "ben")]
        self.assertEqual(self.read(f"w/ana/{name}"), self.read(f"w/ben/{name}"))
        self.assertNotIn("waiting", said[-1])
        return "".join(said)

    def test_peer_sync(self):
        def check(claimed):
            self.assertIn(self.read("w/ben/a.xml"), [merged] if claimed else [merged, DOC.format("a gone", "B")])
            self.assertNotIn("copied", self.sync_all())
            self.assertEqual(self.read("w/ben/a.xml"), merged)
            for site in ("ana", "ben"):
                self.assertEqual(len(self.report("restore", f"w/{site}")["set_aside"]), 1)

        merged = DOC.format("a", "B")
        self.share("ana", "ben")
        self.write("w/ana/a.xml", DOC.format("a old", "b"))
        self.pleach("peer init a.xml ../folder", "w/ana")
        self.pleach("peer join ../folder a.xml", "w/ben")
        self.write("w/ana/a.xml", DOC.format("a", "b"))
        self.pleach("peer sync a.xml", "w/ana")
        self.write("w/ben/a.xml", DOC.format("a gone", "B"))
        self.under_faults("peer sync a.xml", "w/ben", check)

    def test_peer_init_and_join(self):
        def check_init(claimed):
            if not claimed and "already" in self.pleach("peer init a.xml ../folder", "w/ana", None):
                self.pleach("peer sync a.xml", "w/ana")
            check_join(False)

        def check_join(claimed):
            if not claimed:
                self.pleach("peer join ../folder a.xml", "w/ben")
            self.sync_all()
            self.assertEqual(self.read("w/ben/a.xml"), DOC.format("a", "b"))

        self.share("ana", "ben")
        self.under_faults("peer init a.xml ../folder", "w/ana", check_init, kinds=("power", "kill"))
        self.start_over(lambda: self.pleach("peer init a.xml ../folder", "w/ana"))
        self.under_faults("peer join ../folder a.xml", "w/ben", check_join, kinds=("power", "kill"))

    def test_upgrading_a_peer(self):
        def check(_):
            for site in ("ana", "ben"):
                self.pleach("peer join ../folder d.xml", f"w/{site}")
            self.sync_all("d.xml")
            self.assertRegex(self.read("w/ben/d.xml"), "(?s)<p>1 two.*<q>5 six seven 8<")

        shutil.copytree(PROJECT / "tests/fixtures/format-1-peers", self.home / "w")
        self.under_faults("peer join ../folder d.xml", "w/ana", check, kinds=("power", "kill"))

    def test_a_file_in_parts(self):
        def check(claimed):
            self.assertIn(self.pleach("status", "w/ana").splitlines()[0], ["At version 2"] if claimed else ["At version 1", "At version 2"])
            self.pleach("verify", "w/ana")

        self.write("w/ana/large.txt", "".join(f"line {number}\n" for number in range(200000)))
        self.diverge()
        self.edit("w/ana/large.txt", "line 100000", "edited")
        self.under_faults("commit -m 2 large.txt", "w/ana", check, kinds=("sync", "power"))

    def test_save(self):
        def check(claimed):
            merged = DOC.format("A", "B")
            self.assertIn(self.read("w/local.xml"), [merged] if claimed else [merged, DOC.format("A", "b")])

        for name, words in {"base": "ab", "local": "Ab", "remote": "aB"}.items():
            self.write(f"w/{name}.xml", DOC.format(*words))
        kinds = [kind for kind in STRIDES if kind not in ("sync", "power")]  # a merge's output is not synced
        self.under_faults("merge base.xml local.xml remote.xml -o local.xml", "w", check, kinds)

    def test_a_long_line_is_printed_in_full_or_fails(self):
        name, witness = "n" * 5000, self.home / "struck"
        for number in itertools.count(1):
            said = self.pleach(f"git-diff {name}", status=None, LD_PRELOAD=LIBRARY, PLEACH_FAULT=f"alloc {number} {witness}")
            if self.last.returncode:
                self.assertIn("out of memory", said)
            else:
                self.assertEqual(said, f"{name}: unmerged\n")
            if not witness.exists():
                break
            witness.unlink()

    def test_save_in_place(self):
        def check(claimed):
            backup = self.home / "w/local.xml.pleach-backup"
            if self.read("w/other") != merged:
                self.assertFalse(claimed)
                self.assertIn(before, [self.read("w/other"), self.last.returncode == -9 and backup.exists() and backup.read_text()])

        before, merged = DOC.format("A", "a long word"), DOC.format("A", "B")
        for name, content in {"base": DOC.format("a", "a long word"), "local": before, "remote": DOC.format("a", "B")}.items():
            self.write(f"w/{name}.xml", content)
        self.under_faults("merge base.xml local.xml remote.xml -o local.xml", "w", check, KINDS_WITH_HARD_LINKS,
                          prepare=lambda: os.link(self.home / "w/local.xml", self.home / "w/other"))

    def test_restore_in_place(self):
        def check(claimed):
            listed = self.pleach("restore", "w/ben")
            is_restored = "set aside by restore" in listed
            self.assertTrue(is_restored or not claimed)
            self.assertEqual(self.read("w/other"), DOC.format("A" if is_restored else "mine", "b"))
            if list(self.home.rglob("*backup*")):
                self.assertEqual((self.fault, claimed), ("rename", True), "only a failed removal leaves the backup")

        self.diverge()
        self.pleach("commit -m 2", "w/ana")
        self.write("w/ben/a.xml", DOC.format("mine", "b"))
        self.pleach("update --policy local", "w/ben")
        self.under_faults("restore 1", "w/ben", check, KINDS_WITH_HARD_LINKS, prepare=lambda: os.link(self.home / "w/ben/a.xml", self.home / "w/other"))

    def test_the_editor_keeps_its_buffer_when_saving_fails(self):
        for kind in ("write", "sync", "rename"):
            for number in itertools.count(1):
                name, witness = f"{kind}{number}.xml", self.home / f"{kind}{number}.struck"
                editor = self.editor("<a>x</a>", name, LD_PRELOAD=LIBRARY, PLEACH_FAULT=f"{kind} {number} {witness}")
                editor.find("x")
                editor.keys("y C-s F1")
                editor.expect("Help: keys")
                was_struck = witness.exists()
                self.assertIn(self.read(name), ["<a>x</a>", "<a>yx</a>"])
                editor.keys("Escape C-s")
                self.eventually(lambda: self.read(name) == "<a>yx</a>", editor.screen)
                if not was_struck:
                    self.assertGreater(number, 1)
                    break
