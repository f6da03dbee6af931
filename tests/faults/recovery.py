"""Kills pleach, or fails its Nth write, sync, rename or allocation, and looks at what is left.

A thorough run tries every N for the disk, and every 23rd allocation or every PLEACH_STRIDE-th. Any
other takes a sample."""
import itertools
import os
import shutil
from pathlib import Path

from support.harness import PLEACH, PROJECT, THOROUGH, Case

LIBRARY = str(Path(PLEACH).parent / "tests/libfaults.so")
STRIDES = {"kill": 13, "write": 17, "sync": 5, "rename": 2, "alloc": 997}
if THOROUGH:
    STRIDES = {**dict.fromkeys(STRIDES, 1), "alloc": int(os.environ.get("PLEACH_STRIDE", 23))}
DOC = "<d><p>{}</p><q>{}</q></d>\n"


class Recovery(Case):
    def files(self, folder):
        root = self.home / folder
        return {str(path.relative_to(root)): path.read_text() for path in root.rglob("*")
                if path.is_file() and ".pleach" not in path.parts}

    def under_faults(self, line, where, check, kinds=tuple(STRIDES), prepare=lambda: None):
        """Runs the command from the same start under each fault; `check` learns whether it claimed success."""
        start = self.home / "start"
        shutil.copytree(self.home / "w", start)
        for kind in kinds:
            self.fault = kind
            for number in itertools.count(1, STRIDES[kind] if kind == "alloc" or "merge" not in line else 1):
                shutil.rmtree(self.home / "w")
                shutil.copytree(start, self.home / "w")
                prepare()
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
        self.under_faults("update", "w/ben", check, kinds=("kill", "write"))
        shutil.rmtree(self.home / "start")
        self.under_faults("commit -m more", "w/ben", check, kinds=("kill", "write"))

    def test_update(self):
        def check(claimed):
            self.pleach("status", "w/ben")
            self.assertIn(self.files("w/ben"), [after] if claimed else [before, after])
            self.pleach("update", "w/ben")
            self.assertEqual(self.files("w/ben"), after)
            self.pleach("verify", "w/ben")

        self.diverge()
        self.pleach("commit -m 2", "w/ana")
        before, after = self.files("w/ben"), {"a.xml": DOC.format("A", "B"), "sub/new.txt": "new\n"}
        self.under_faults("update", "w/ben", check)

    def test_checkout(self):
        def check(claimed):
            if not claimed:
                self.pleach("checkout repo cleo", "w", None)
            self.assertNotIn(".", self.pleach("status", "w/cleo"))
            self.assertEqual(self.files("w/cleo"), self.files("w/ana"))

        self.diverge()
        self.pleach("commit -m 2", "w/ana")
        self.under_faults("checkout repo cleo", "w", check)

    def test_save(self):
        def check(claimed):
            merged = DOC.format("A", "B")
            self.assertIn(self.read("w/local.xml"), [merged] if claimed else [merged, DOC.format("A", "b")])

        for name, words in {"base": "ab", "local": "Ab", "remote": "aB"}.items():
            self.write(f"w/{name}.xml", DOC.format(*words))
        kinds = [kind for kind in STRIDES if kind != "sync"]  # a merge's output is not synced
        self.under_faults("merge base.xml local.xml remote.xml -o local.xml", "w", check, kinds)

    def test_save_in_place(self):
        def check(claimed):
            backup = self.home / "w/local.xml.pleach-backup"
            if self.read("w/other") != merged:
                self.assertFalse(claimed)
                self.assertIn(before, [self.read("w/other"), self.last.returncode == -9 and backup.exists() and backup.read_text()])

        before, merged = DOC.format("A", "a long word"), DOC.format("A", "B")
        for name, content in {"base": DOC.format("a", "a long word"), "local": before, "remote": DOC.format("a", "B")}.items():
            self.write(f"w/{name}.xml", content)
        self.under_faults("merge base.xml local.xml remote.xml -o local.xml", "w", check,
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
        self.under_faults("restore 1", "w/ben", check, prepare=lambda: os.link(self.home / "w/ben/a.xml", self.home / "w/other"))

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
