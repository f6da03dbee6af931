"""What writing a file keeps: owner, group, access lists and other names, wherever the file is."""
import os
import shutil
import struct
import subprocess
import unittest

from support.harness import PLEACH, PROJECT, Case

DOC = "<d>\n<p>{}</p>\n</d>\n"
ANA, BEN, TEAM = 61001, 61002, 61000
ACCESS_LIST, INHERITED_LIST = "system.posix_acl_access", "system.posix_acl_default"
needs_root = unittest.skipUnless(os.geteuid() == 0, "only root can act as several users")
needs_mounts = unittest.skipIf(subprocess.run("unshare -rm true", shell=True, capture_output=True, check=False).returncode,
                               "this system allows no private mounts")


def list_that_admits(user):
    entries = ((1, 6, 0xFFFFFFFF), (2, 7, user), (4, 5, 0xFFFFFFFF), (16, 7, 0xFFFFFFFF), (32, 0, 0xFFFFFFFF))
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)


class Saving(Case):
    def setUp(self):
        super().setUp()
        self.team({"sub/a.xml": DOC.format("old")})
        self.write("ana/sub/new.xml", "<new/>")
        self.pleach("add .", "ana")
        self.change("ana", "sub/a.xml", "old", "a longer one")
        self.write("base.xml", DOC.format("old"))
        self.write("mine.xml", DOC.format("x"))
        self.file = self.home / "ben/sub/a.xml"

    def access(self, path=None):
        status = os.stat(path or self.file)
        return status.st_uid, status.st_gid, status.st_mode, {name: os.getxattr(path or self.file, name) for name in os.listxattr(path or self.file)}

    def admit(self, path, name):
        try:
            os.setxattr(self.home / path, name, list_that_admits(os.getuid()))
        except OSError:
            self.skipTest("this file system has no access lists")

    def hand_to_ben(self):
        shutil.copy(PLEACH, self.home / "program")
        self.call(["chown", "-R", f"{BEN}:{TEAM}", "."])
        return ["setpriv", f"--reuid={BEN}", f"--regid={BEN}", f"--groups={TEAM}", self.home / "program"]

    def each_way_keeps_access(self, program=(PLEACH,), check=lambda: None):
        before = self.access()
        for line, word in (("merge ../base.xml ../mine.xml ../base.xml -o sub/a.xml", "x"), ("revert sub/a.xml", "old"),
                           ("restore 1", "x"), ("update --policy remote", "a longer one"), ("update --undo", "x")):
            self.call([*program, *line.split()], "ben")
            self.assertEqual((self.file.read_text(), self.access()), (DOC.format(word), before), line)
            self.assertEqual(list(self.home.rglob("*pleach-backup*")), [])
            check()

    def test_hard_links_stay_one_file(self):
        os.link(self.file, self.home / "other")
        self.each_way_keeps_access(check=lambda: self.assertTrue(self.file.samefile(self.home / "other")))
        self.pleach("mv sub/a.xml b.xml", "ben")
        self.assertTrue((self.home / "ben/b.xml").samefile(self.home / "other"))

    def test_an_inherited_list_reaches_new_files_only(self):
        os.chmod(self.file, 0o640)
        self.admit("ben/sub", INHERITED_LIST)
        self.each_way_keeps_access()
        self.pleach("update --policy remote", "ben")
        self.write("ben/sub/by-hand", "")
        self.assertEqual(self.access(self.home / "ben/sub/new.xml"), self.access(self.home / "ben/sub/by-hand"))

    def test_a_list_of_its_own_stays(self):
        self.admit("ben/sub/a.xml", ACCESS_LIST)
        self.each_way_keeps_access()

    @needs_root
    def test_a_colleague_stays_the_owner_and_new_files_get_the_group(self):
        program = self.hand_to_ben()
        os.chown(self.file, ANA, TEAM)
        os.chmod(self.file, 0o660)
        os.chmod(self.file.parent, 0o2775)
        self.each_way_keeps_access(program)
        self.call([*program, "update", "--policy=remote"], "ben")
        self.assertEqual(self.access(self.home / "ben/sub/new.xml")[:2], (BEN, TEAM))

    @needs_root
    def test_a_folder_that_cannot_be_written(self):
        self.pleach("rm sub/new.xml", "ana")
        self.pleach("commit -m gone", "ana")
        program = self.hand_to_ben()
        os.chmod(self.file.parent, 0o555)
        self.each_way_keeps_access(program)

    @needs_root
    def test_an_old_workspace_that_cannot_be_written_is_read(self):
        shutil.copytree(PROJECT / "tests/fixtures/format-1", self.home / "old")
        program = self.hand_to_ben()
        self.call(["chmod", "-R", "a-w", "old"])
        self.assertIn("(ana", self.call([*program, "restore"], "old/ben"))
        self.assertIn("read-only", self.call([*program, "unlock", "a.xml", "//q"], "old/ben", 2))

    @needs_mounts
    def test_mounted_folders_and_files(self):
        for source, target in (("volume", "sub"), ("volume/a.xml", "sub/a.xml")):
            self.write("volume/a.xml", DOC.format("old"))
            script = (f"mount --bind ../{source} {target} && pleach update && cat sub/* && pleach status && "
                      "pleach update --undo && cat sub/*")
            said = self.call(["unshare", "-rm", "sh", "-c", script], "ben")
            self.assertIn(f"{DOC.format('a longer one')}<new/>At version 2\n", said)
            self.assertTrue(said.endswith(DOC.format("old")), said)

    @needs_mounts
    def test_an_update_that_does_not_fit_changes_nothing(self):
        self.change("ana", "sub/a.xml", "longer", "long " * 50000)
        script = "mount -t tmpfs -o size=64k none sub && cp ../base.xml sub/a.xml; pleach update; ls sub; pleach status"
        said = self.call(["unshare", "-rm", "sh", "-c", script], "ben")
        self.assertRegex(said, "^a.xml\nAt version 1.*\nsub/a.xml: its disk is too full")

    @needs_root
    def test_an_update_of_a_file_that_only_another_may_replace_changes_nothing(self):
        program = self.hand_to_ben()
        for path, mode in ((self.file, 0o644), (self.file.parent, 0o1777)):
            os.chown(path, ANA, TEAM)
            os.chmod(path, mode)
        self.assertIn("only its owner", self.call([*program, "update"], "ben", 2))
        self.assertIn("At version 1", self.call([*program, "status"], "ben"))

    def test_a_file_that_comes_back_is_as_private_as_it_was(self):
        os.chmod(self.file, 0o600)
        before = self.access()
        for line in ("mv sub/a.xml b.xml", "rm b.xml"):
            self.pleach(line, "ana")
            self.pleach("commit -m more", "ana")
            self.pleach("update", "ben")
            self.pleach("update --undo", "ben")
            self.assertEqual(self.access(), before)
        self.write("ben/sub/a.xml", DOC.format("secret"))
        self.pleach("rm -f sub/a.xml", "ben")
        self.pleach("restore 1", "ben")
        self.assertEqual(self.access(), before)

    def test_the_editor_names_what_an_interrupted_save_left(self):
        self.write("a.xml.pleach-backup", "<a>before</a>")
        os.link(self.home / "base.xml", self.home / "a.xml")
        editor = self.editor("<a>x</a>")
        editor.expect("cut short", "a.xml.pleach-backup")
        editor.find("x")
        editor.type("y")
        editor.saves("<a>yx</a>")
        self.assertEqual((self.read("base.xml"), self.read("a.xml.pleach-backup")), ("<a>yx</a>", "<a>before</a>"))
