"""Odd input, limits, crowds, and repositories that are not what they should be."""
import concurrent.futures
import os
import random
import shutil
import socket
import sqlite3
import subprocess

from support.harness import PLEACH, PROJECT, THOROUGH, Case

DOC = "<d>\n<p>{}</p>\n<q>{}</q>\n</d>\n"


class Input(Case):
    def test_a_new_encoding_or_line_end_merges_with_edits(self):
        declared = '<?xml version="1.0" encoding="{}"?>\n' + DOC
        merged = self.merge(declared.format("UTF-8", "é", "b").encode(),
                            declared.format("ISO-8859-1", "é", "b").replace("\n", "\r\n").encode("latin-1"),
                            declared.format("UTF-8", "é", "山</q>\n<q>c").encode())
        wanted = declared.format("ISO-8859-1", "é", "&#x5C71;</q>\n<q>c")
        self.assertEqual(merged, wanted.replace("\n", "\r\n").encode("latin-1"))

    def test_text_in_a_code_page(self):
        texts = (text.encode("cp1251") for text in ("раз два три\n", "РАЗ два три\n", "раз два ТРИ\n"))
        self.assertEqual(self.merge(*texts, suffix=".txt"), "РАЗ два ТРИ\n".encode("cp1251"))

    def test_deep_and_too_deep(self):
        deep = "<a>" * 2000 + "{} and {}" + "</a>" * 2000
        self.assertEqual(self.merge(deep.format("a", "b"), deep.format("A", "b"), deep.format("a", "B")), deep.format("A", "B"))
        self.write("deeper.xml", "<a>" * 100000 + "</a>" * 100000)
        self.assertIn("deep", self.pleach("check deeper.xml", status=None))
        self.assertIn(self.last.returncode, (1, 2))

    def test_long_text_and_attribute(self):
        self.write("long.xml", f'<a b="{"x" * 50_000_000}">{"y " * 25_000_000}</a>')
        self.pleach("check long.xml")

    def test_an_entity_bomb_is_refused(self):
        entities = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
        for use in ("<a>&e12;</a>", '<a b="&e12;"/>'):
            self.write("bomb.xml", f'<!DOCTYPE a [<!ELEMENT a ANY><!ENTITY e0 "ha">{entities}]>{use}')
            self.assertIn("entit", self.pleach("check --valid bomb.xml", status=None))
            self.assertIn(self.last.returncode, (1, 2))

    def test_namespaces_are_compared_with_entities_expanded(self):
        self.write("a.xml", '<!DOCTYPE a [<!ENTITY e "y">]><a xmlns:p="x:y" xmlns:q="x:&e;" p:k="1" q:k="2"/>')
        self.assertRegex(self.pleach("check a.xml", status=1), r"a\.xml:1:\d+: .*ttribute k .*(twice .* x:y|x:y.* redefined)")

    def test_nothing_is_fetched_and_no_file_is_pulled_in(self):
        with socket.create_server(("127.0.0.1", 0)) as server:
            address = f"http://127.0.0.1:{server.getsockname()[1]}/s"
            self.write("secret", "<secret/>")
            self.write("s.xsd", f'<schema xmlns="http://www.w3.org/2001/XMLSchema"><include schemaLocation="{address}"/></schema>')
            self.write("a.xml", f'<!DOCTYPE a SYSTEM "{address}" [<!ELEMENT a ANY><!ENTITY s SYSTEM "secret">]><a>&s;</a>')
            for options in ("", "--valid", "--schema s.xsd"):
                self.assertNotIn("secret", self.pleach(f"check {options} a.xml", status=None))
            server.setblocking(False)
            self.assertRaises(BlockingIOError, server.accept)

    def test_saving_keeps_mode_and_link(self):
        self.write("real", "")
        os.chmod(self.home / "real", 0o640)
        os.symlink("real", self.home / "out")
        self.merge("<a/>", "<a/>", "<b/>")
        self.assertEqual((self.read("real"), os.stat(self.home / "real").st_mode & 0o777), ("<b/>", 0o640))


class Crowds(Case):
    def test_16_processes_commit_at_once(self):
        authors = [f"a{i}" for i in range(16)]
        self.team({"a.xml": "<d>\n" + "".join(f'<s id="{author}">\n</s>\n' for author in authors) + "</d>\n"}, authors)

        def succeeds(author, *words):
            result = subprocess.run([PLEACH, *words], cwd=self.home / author, env=self.env, capture_output=True, check=False)
            self.assertIn(result.returncode, (0, 1), result.stderr)
            return result.returncode == 0

        def work(author):
            for number in range(commits):
                self.edit(f"{author}/a.xml", f'id="{author}">\n', f'id="{author}">\n<c n="{author}-{number}"/>\n')
                while not succeeds(author, "commit", "-m", "more"):
                    self.assertTrue(succeeds(author, "update"))

        commits = 50 if THOROUGH else 2
        with concurrent.futures.ThreadPoolExecutor(len(authors)) as pool:
            list(pool.map(work, authors))
        self.pleach("update", "a0")
        self.assertEqual(self.read("a0/a.xml").count("<c "), 16 * commits)
        self.pleach("verify", "a0")

    def test_two_processes_in_one_workspace(self):
        self.team({"a.xml": DOC.format(0, 0)})
        for number in range(1, 6):
            self.change("ana", "a.xml", f"<p>{number - 1}", f"<p>{number}")
            self.edit("ben/a.xml", f"<q>{number - 1}", f"<q>{number}")
            self.call(["sh", "-c", "pleach update & pleach update & pleach commit -m x; wait"], "ben")
            self.assertEqual(self.read("ben/a.xml"), DOC.format(number, number))
            self.pleach("update", "ana")
        self.pleach("verify", "ben")


class Repositories(Case):
    def test_foreign_files_are_named_as_such(self):
        self.write("text", "not a repository, but long enough to have a header\n" * 9)
        with sqlite3.connect(self.home / "other") as database:
            database.execute("CREATE TABLE t (x)")
        for name in ("text", "other"):
            self.assertIn("not a pleach repository", self.pleach(f"checkout {name} w", status=2))

    def test_damage_never_crashes_or_gives_wrong_bytes(self):
        self.team({"a.xml": DOC.format("a", "b")})
        self.change("ana", "a.xml", "<p>a", "<p>A")
        sound = (self.home / "repo").read_bytes()
        used = [at for at, byte in enumerate(sound) if byte]
        chance = random.Random(1)
        for number in range(60):
            damaged = bytearray(sound)
            damaged[chance.choice(used)] ^= 1 << chance.randrange(8)
            self.write("bad", bytes(damaged))
            for line in ("verify bad", f"checkout bad w{number}"):
                self.pleach(line, status=None)
                self.assertIn(self.last.returncode, (0, 1, 2))
            for file in (self.home / f"w{number}").glob("*.xml"):
                self.assertIn(file.read_text(), (DOC.format("A", "b"), DOC.format("a", "b")))

    def test_a_checkout_stays_in_its_folder(self):
        self.team({"sub/a.txt": "x\n"})
        for path in ("../out.txt", f"{self.home}/out.txt", ".git/config", "x/../.pleach/y", ".GIT/config"):
            shutil.copy(self.home / "repo", self.home / "bad")
            with sqlite3.connect(self.home / "bad") as database:
                for (table,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
                    if "path" in [column[1] for column in database.execute(f"PRAGMA table_info({table})")]:
                        database.execute(f"UPDATE {table} SET path = ?", (path,))
            self.pleach("checkout bad w", status=2)
        self.write("outside/keep", "")
        (self.home / "linked").mkdir()
        os.symlink("../outside", self.home / "linked/sub")
        self.assertIn("link", self.pleach("checkout repo linked", status=1))
        self.assertEqual(os.listdir(self.home / "outside"), ["keep"])
        self.assertFalse((self.home / "out.txt").exists())

    def test_names_and_messages_stay_text(self):
        odd = "'); DROP TABLE versions; --\x1b[2J\"\\"
        self.team({"it's \"ä\".txt": "x\n"})
        self.write("ana/it's \"ä\".txt", "y\n")
        self.call([PLEACH, "commit", "-m", odd], "ana", PLEACH_AUTHOR="a\x1b]0;b")
        self.assertNotIn("\x1b", self.pleach("log", "ana"))
        self.assertIn(repr(odd)[1:-1], repr(self.report("log", "ana")))

    def test_the_same_change_is_taken_once_whether_stored_or_inferred(self):
        self.team({"a.xml": DOC.format("see the colour by Object of old", "b")})
        changed = DOC.format("see the color pela Object of new things", "b")
        self.write("ana/a.xml", changed)
        self.pleach("commit -m same", "ana")
        self.write("ben/a.xml", changed.replace("<q>b", "<q>B"))
        self.pleach("update", "ben")
        self.assertEqual(self.read("ben/a.xml"), changed.replace("<q>b", "<q>B"))

    def test_a_node_that_an_update_kept_against_its_deletion_is_still_itself(self):
        node = "<s><a>one</a><b>two</b></s>"
        self.team({"a.xml": f"<d>{node}<q>rest</q></d>"}, authors=("ana", "ben", "cho", "dee"))
        self.change("ana", "a.xml", node, "")
        self.edit("ben/a.xml", "one", "one more")
        self.pleach("update --policy local", "ben")
        self.pleach("commit -m kept", "ben")
        self.edit("cho/a.xml", "two", "too")
        self.pleach("update", "cho")
        self.assertEqual(self.read("cho/a.xml"), "<d><s><a>one more</a><b>too</b></s><q>rest</q></d>")
        self.edit("dee/a.xml", node, "")
        self.pleach("update", "dee", 1)

    def test_format_1_opens(self):
        shutil.copytree(PROJECT / "tests/fixtures/format-1", self.home / "old")
        status = self.pleach("status", "old/ben")
        self.assertRegex(status, r"locked +a\.xml +/d/q")
        self.assertIn("(ana", self.pleach("restore", "old/ben"))
        self.assertIn("3 versions", self.pleach("verify", "old/ben"))
        self.assertEqual(self.pleach("show a.xml -r 1", "old/ben"), DOC.format("one", "two"))
        self.pleach("update", "old/ben")
        self.assertEqual(self.read("old/ben/a.xml"), DOC.format("ONE", "ben"))
        self.assertEqual(self.read("old/ben/moved.txt"), "notes\n")
        self.assertEqual((self.home / "old/repo").read_bytes(), (PROJECT / "tests/fixtures/format-1/repo").read_bytes())
        self.pleach("commit -m more", "old/ben")
        self.assertIn("4 versions", self.pleach("verify", "old/ben"))
