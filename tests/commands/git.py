"""Real git, with pleach as its merge driver and mergetool."""
import re
import shlex
import shutil

from support.harness import Case

DOC = "<doc>\n<p>{} and {}</p>\n</doc>\n"


class Repository(Case):
    def git(self, line, status=0, **env):
        return self.call(["git", "-c", "user.name=n", "-c", "user.email=n@example.org", *shlex.split(line)], "g", status, **env)


class Git(Repository):
    def branches(self, base, ours, theirs, name="a b.xml", setup="git-setup"):
        self.write("g/README", "")
        self.git("init -b main")
        self.pleach(setup, "g")
        for command, content in (("", base), ("checkout -b other", theirs), ("checkout main", ours)):
            if command:
                self.git(command)
            if content is not None:
                self.write(f"g/{name}", content)
            self.git("add .")
            self.git(f"commit -m {shlex.quote(command or 'base')}")

    def conflict(self, **more):
        self.branches(DOC.format("a", "b"), DOC.format("ours", "b"), DOC.format("theirs", "B"), **more)

    def test_merge_rebase_and_cherry_pick(self):
        self.branches(DOC.format("a", "b"), DOC.format("A", "b"), DOC.format("a", "B"))
        self.git("tag start")
        for command in ("merge other", "rebase other", "cherry-pick other"):
            self.git("reset --hard start")
            self.git(command)
            self.assertEqual(self.read("g/a b.xml"), DOC.format("A", "B"))

    def test_utf16_under_a_global_setup(self):
        self.branches(*(DOC.format(*words).encode("utf-16") for words in ("ab", "Ab", "aB")), setup="git-setup --global")
        self.git("merge other")
        self.assertEqual((self.home / "g/a b.xml").read_bytes().decode("utf-16"), DOC.format("A", "B"))

    def test_both_add_the_file(self):
        self.branches(None, '<r>\n<s name="a"/>\n</r>\n', '<r>\n<s name="b"/>\n</r>\n')
        self.git("merge other", 1)
        self.assertRegex(self.read("g/a b.xml"), '(?s)<<<<<<<.*"a".*=======.*"b".*>>>>>>>')
        self.pleach("resolve --policy remote", "g")
        self.assertEqual(self.read("g/a b.xml"), '<r>\n<s name="b"/>\n</r>\n')

    def test_setting_up_twice_changes_nothing(self):
        self.conflict()
        before = self.read("g/.git/info/attributes"), self.read("g/.git/config")
        self.pleach("git-setup", "g")
        self.assertEqual((self.read("g/.git/info/attributes"), self.read("g/.git/config")), before)
        self.assertIn("--global", self.pleach("git-setup", status=2))

    def test_markers_have_the_size_that_git_asks_for(self):
        self.write("g/.gitattributes", "*.xml conflict-marker-size=12\n")
        self.conflict()
        self.git("merge other", 1)
        self.assertIn("\n" + "=" * 12 + "\n", self.read("g/a b.xml"))

    def test_markers_have_the_style_that_git_asks_for_and_name_the_branches(self):
        self.conflict(name="a.plist")
        self.git("config merge.conflictStyle zdiff3")
        self.git("merge other", 1)
        self.assertRegex(self.read("g/a.plist"), r"(?s)<{7} HEAD\n.*ours.*\|{7} .*={7}\n.*theirs.*>{7} other\n")
        self.assertIn("merge: pleach", self.git("check-attr merge a.plist"))

    def test_a_missing_driver_leaves_markers(self):
        self.conflict()
        self.write("bin/pleach", "#!/bin/sh\nexit 127\n")
        (self.home / "bin/pleach").chmod(0o755)
        self.git("merge other", 1, PATH=f"{self.home}/bin:{self.env['PATH']}")
        self.assertIn("theirs", self.read("g/a b.xml"))

    def test_ill_formed_input_is_merged_by_lines(self):
        self.branches("<r>\na\n\nb\n</r>\n", "<r>\nA &\n\nb\n</r>\n", "<r>\na\n\nB\n</r>\n")
        self.assertIn("line", self.git("merge other", None))
        self.assertEqual(self.read("g/a b.xml"), "<r>\nA &\n\nB\n</r>\n")

    def test_mergetool_and_resolve(self):
        self.conflict(name="sub/a b.xml")
        for command in ("git mergetool", "pleach resolve", "sh -c 'cd sub; pleach resolve \"a b.xml\"'"):
            self.git("merge other", 1)
            view = self.terminal(command, "g", shell=True)
            view.expect("2 remote")
            view.keys("1 Enter")
            view.expect_exit()
            self.assertEqual(self.read("g/sub/a b.xml"), DOC.format("ours", "B"))
            self.assertEqual(self.git("ls-files -u"), "")
            self.git("reset --hard")

    def test_resolve_names_a_file_that_one_side_deleted(self):
        self.conflict()
        self.git("rm 'a b.xml'")
        self.git("commit -m gone")
        self.git("merge other", 1)
        self.assertIn("a b.xml: one side deleted", self.pleach("resolve", "g", 1))

    def test_resolve_keeps_what_was_done_by_hand(self):
        self.conflict()
        self.git("merge other", 1)
        self.edit("g/a b.xml", "<doc>", "<doc by='hand'>")
        self.pleach("resolve --policy remote", "g")
        self.assertEqual(self.read("g/a b.xml"), DOC.format("theirs", "B"))
        self.assertIn("by='hand'", self.read("g/a b.xml.orig"))
        self.git("checkout -m 'a b.xml'")
        self.edit("g/a b.xml", "<doc>", "<doc by='foot'>")
        self.pleach("resolve", "g", 1)
        self.assertFalse((self.home / "g/a b.xml.orig-2").exists())
        self.pleach("resolve --policy remote", "g")
        self.assertIn("by='hand'", self.read("g/a b.xml.orig"))
        self.assertIn("by='foot'", self.read("g/a b.xml.orig-2"))

    def test_resolve_reports_that_git_fails(self):
        self.conflict()
        self.git("merge other", 1)
        self.write("g/.git/index.lock", "")
        self.assertIn("index.lock", self.pleach("resolve --policy local", "g", 2))
        self.write("g/.git/index", "damaged")
        self.assertIn("index", self.pleach("resolve", "g", 2))
        self.assertIn("cannot run git", self.pleach("resolve", "g", 2, PATH="/nowhere"))

    def test_working_tree_encoding(self):
        for name, codec in (("UTF-16LE-BOM", "utf-16"), ("Shift_JIS", "shift_jis")):
            shutil.rmtree(self.home / "g", ignore_errors=True)
            text = f'<?xml version="1.0" encoding="{name[:6] if "16" in name else name}"?>\n<山 a="{{}}" b="{{}}"/>\n'
            self.write("g/.gitattributes", f"*.xml text working-tree-encoding={name}\n")
            self.branches(*(text.format(*values).encode(codec) for values in ("11", "川1", "1海")))
            self.git("merge other")
            self.assertEqual((self.home / "g/a b.xml").read_bytes(), text.format("川", "海").encode(codec))

    def test_revert_and_stash(self):
        self.branches(DOC.format("a", "b"), DOC.format("A", "b"), DOC.format("a", "B"))
        self.git("merge other")
        self.git("revert --no-edit other")
        self.assertEqual(self.read("g/a b.xml"), DOC.format("A", "b"))
        self.write("g/a b.xml", DOC.format("stashed", "b"))
        self.git("stash")
        self.git("reset --hard HEAD^")
        self.git("stash pop")
        self.assertEqual(self.read("g/a b.xml"), DOC.format("stashed", "B"))

    def test_submodules(self):
        self.conflict()
        self.git("init -b main ../top")
        self.git("-C ../top -c protocol.file.allow=always submodule add ../g sub")
        self.git("-C ../top commit -m sub")
        self.assertIn("submodule foreach", self.pleach("git-setup", "top"))
        self.git("-C ../top submodule foreach pleach git-setup")
        self.git("-C ../top/sub merge origin/other", 1)
        self.assertEqual(self.read("top/sub/a b.xml").count(" B</p>"), 2)
        self.assertIn("sub/a b.xml:", self.pleach("resolve", "top", 1))
        self.pleach("resolve sub/a\\ b.xml --policy local", "top")
        self.assertEqual((self.read("top/sub/a b.xml"), self.git("-C ../top/sub ls-files -u")), (DOC.format("ours", "B"), ""))

    def test_setup_asks_git_what_it_will_do(self):
        self.write("g/.gitattributes", "made.xml merge=union\n")
        self.write("g/made.xml", "<a/>")
        self.write(".gitconfig", "[include]\npath = more\n")
        self.write("more", "[core]\nattributesFile = ~/mine\n")
        self.write("mine", "# *.xml merge=pleach\n")
        self.conflict(setup="git-setup --global")
        self.assertIn("merge: pleach", self.git("check-attr merge a.xml"))
        self.assertIn("merge: pleach", self.git("check-attr merge U.XML"))
        self.write("mine", self.read("mine") + "*.svg binary\n")
        self.assertIn("*.svg: an attribute chooses another", self.pleach("git-setup --global", "g"))
        self.assertIn("made.xml: an attribute chooses another", self.pleach("git-setup --global", "g"))
        self.git("config merge.pleach.recursive binary")
        self.assertIn("merge.pleach.recursive", self.pleach("git-setup --global", "g", 1))
        self.assertIn("made.xml: pleach now overrules", self.pleach("git-setup", "g"))
        for path, line, where in (("g/.git/info/attributes", "git-setup", "g"), ("mine", "git-setup --global", "")):
            self.write(path, self.read(path) + "* merge=text\n")
            self.assertIn('the attribute merge is "text"', self.pleach(line, where, 1))


class CrissCross(Repository):
    """Both branches have merged the other's first commit, so they have two common ancestors."""

    def commit(self, *words):
        self.write("g/a.xml", "<d>\n" + "<hr/>\n".join(f"<p>{word}</p>\n" if word else "" for word in words) + "</d>\n")
        self.git("add .")
        self.git("commit --allow-empty -m work")

    def history(self, setup, ours, theirs, ours_later, theirs_later):
        shutil.rmtree(self.home / "g", ignore_errors=True)
        self.write("g/README", "")
        self.git("init -b main")
        self.commit("one", "two", "three")
        self.git("branch other")
        self.commit(*ours)
        self.git("checkout other")
        self.commit(*theirs)
        self.git("tag first")
        self.git("merge -s ours --no-commit main")
        self.commit(*theirs_later)
        self.git("checkout main")
        self.git("merge -s ours --no-commit first")
        self.commit(*ours_later)
        setup()

    def outcome(self, **env):
        self.said = self.git("merge other", None, **env)
        return " ".join(re.findall("<p>(.*)</p>", self.read("g/a.xml"))) if self.last.returncode == 0 else "conflict"

    def set_up(self):
        self.pleach("git-setup", "g")

    TAKEN_BACK = (("ONE", "two", "three"), ("one", "TWO", "three"), ("ONE", "TWO", "THREE"), ("one", "", "three"))

    def test_pleach_agrees_with_git(self):
        rivals = (("left", "two", "three"), ("right", "two", "three"))
        for history, wanted in ((self.TAKEN_BACK, "one THREE"),
                                ((*rivals, ("left", "TWO", "three"), ("left", "two", "THREE")), "left TWO THREE"),
                                ((*rivals, ("new", "TWO", "three"), ("new", "two", "")), "new TWO"),
                                ((*rivals, ("left", "TWO", "three"), ("right", "two", "three")), "conflict"),
                                ((*rivals, ("left", "two", "three"), ("", "two", "THREE")), "conflict")):
            for setup in (lambda: None, self.set_up):
                self.history(setup, *history)
                self.assertEqual(self.outcome(), wanted, history)

    def test_conflicting_ancestors_leave_the_rest_to_merge_by_word(self):
        self.history(self.set_up, ("left", "a b c", ""), ("right", "a b c", ""), ("left", "A b c", ""), ("left", "a b C", ""))
        self.assertEqual(self.outcome(), "left A b C")

    def test_no_policy_picks_an_ancestor(self):
        self.history(self.set_up, ("left", "two", ""), ("right", "two", ""), ("left", "TWO", ""), ("right", "two", ""))
        self.write("g/.pleachrules", "[*]\npolicy = remote\n")
        self.assertEqual(self.outcome(), "conflict")
        self.assertIn("no policy applies", self.pleach("resolve --policy remote", "g", 1))

    def test_an_old_setup_stops_the_merge_and_is_mended(self):
        def set_up_as_before():
            self.set_up()
            self.git("config merge.pleach.recursive binary")
            self.git("config --remove-section merge.pleach-ancestors")

        self.history(set_up_as_before, *self.TAKEN_BACK)
        self.assertEqual(self.outcome(), "conflict")
        self.assertIn("git merge --abort", self.said)
        self.git("merge --abort")
        self.assertEqual(self.outcome(), "one THREE")


class Keys(Case):
    def test_two_new_entries_with_one_version_conflict(self):
        entry = "<revision><version>{}</version><remark>{}</remark></revision>\n"
        text = '<!DOCTYPE h SYSTEM "h.dtd">\n<h>\n&notice;\n{}' + entry.format(1, "First") + "</h>\n"
        self.merge(text.format(""), text.format(entry.format(2, "Fix a date")), text.format(entry.format(2, "Add examples")), status=1)
        self.merge(text.format(""), text.format(entry.format(2, "Fix a date")), text.format(entry.format(3, "Add examples")))
