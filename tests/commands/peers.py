"""Peers that share a file through a folder."""
import os
import shutil
import time

from support.harness import PROJECT, Case

DOC = '<!DOCTYPE d [<!ENTITY e "v">]>\n<d xmlns:x="urn:x">\n  <p>one two</p>\n  <q>three</q>\n</d>\n'


class Group(Case):
    def group(self, content=DOC, name="a.xml"):
        self.name = name
        self.write(f"ana/{name}", content)
        self.pleach(f"peer init {name} ../folder", "ana")
        self.join("ben")

    def join(self, site, folder="folder"):
        (self.home / site).mkdir(exist_ok=True)
        self.pleach(f"peer join ../{folder} {self.name}", site)

    def sync(self, *sites):
        return {site: self.pleach(f"peer sync {self.name}", site) for site in sites}

    def agreed(self, *sites):
        self.sync(*sites, *sites)
        texts = {(self.home / site / self.name).read_bytes() for site in sites}
        self.assertEqual(len(texts), 1, texts)
        return texts.pop()

    def clash(self, of_ana, of_ben, content=DOC):
        """Both are told. Returns the site whose change gave way."""
        self.group(content)
        self.edit("ana/a.xml", *of_ana)
        self.edit("ben/a.xml", *of_ben)
        self.sync("ana")
        self.told = {site: self.report("peer sync a.xml", site)["set_aside"] for site in ("ben", "ana")}
        self.agreed("ana", "ben")
        self.pleach("check ana/a.xml")
        self.assertTrue(self.told["ana"] and self.told["ben"], self.told)
        return [site for site, told in self.told.items() if told[0]["own"]][0]

    def send(self, site, old, new):
        self.edit(f"{site}/{self.name}", old, new)
        self.sync(site)

    def batches(self, site=None):
        sites = {peer["author"]: peer["site"] for peer in self.report("peer status", "ana")["sites"]}
        return sorted(self.home.glob(f"folder/*{sites[site] if site else ''}/0*"))


class Moves(Group):
    def test_an_edit_follows_its_words(self):
        base = "<d>\n<p>Stop the engine first. Do press it.</p>\n<p>Then wait a while.</p>\n<q>The end.</q>\n</d>\n"
        moved = "<d>\n<p>Then wait a while.</p>\n<q>The end.</q>\n<p>Stop the engine first. Do press it.</p>\n</d>\n"
        for name, other in {"split": base.replace(" Do", "</p><p>Do"), "join": base.replace("</p>\n<p>", " "), "move": moved,
                            "wrap": base.replace("<p>Stop", "<n><p>Stop").replace("it.</p>", "it.</p></n>"),
                            "unwrap": base.replace("<p>Stop", "Stop").replace("it.</p>", "it.")}.items():
            with self.subTest(name):
                self.setUp()
                self.group(base)
                self.write("ana/a.xml", other)
                self.write("ben/a.xml", base.replace("Do ", "Do not ").replace("a while", "while"))
                self.assertNotIn("set aside", "".join(self.sync("ana", "ben").values()))
                self.assertEqual(self.agreed("ana", "ben").decode(), other.replace("Do ", "Do not ").replace("a while", "while"))

    def test_one_splits_where_the_other_types_the_half_again(self):
        whole, split = "<d>\n<p>one two three four</p>\n</d>\n", "<d>\n<p>one two</p>\n<p>three four</p>\n</d>\n"
        for typist, splitter in (("ana", "ben"), ("ben", "ana")):
            self.setUp()
            self.group(whole)
            self.send(typist, " three four", "")
            self.send(typist, "</d>", "<p>three four</p>\n</d>")
            self.write(f"{splitter}/a.xml", split)
            self.assertEqual(self.agreed("ana", "ben").decode(), split)

    def test_edits_follow_a_short_sentence(self):
        base = "<d>\n<p>Never open the lid. Wait a while.</p>\n<p>Clean it weekly.</p>\n</d>\n"
        for place in ("weekly.", "a while."):
            moved = base.replace("Never open the lid. ", "").replace(place, f"{place} Never open the lid.")
            for edit in (("the ", ""), ("open", "shut"), ("the", "the hot")):
                with self.subTest(place=place, edit=edit):
                    self.assertEqual(self.merge(base, moved, base.replace(*edit)), moved.replace(*edit))

    def test_a_split_is_still_one_after_a_merge_with_a_third_site(self):
        self.group("<d>\n<p>One two.</p>\n<p>Open the lid of the box. Wait sixty seconds before you start the day.</p>\n</d>\n")
        self.join("cleo")
        self.send("cleo", "two", "2")
        self.send("ana", "box. ", "box.</p>\n<p>")
        self.edit("ben/a.xml", "Wait", "Now Wait")
        self.assertNotIn("set aside", self.sync("ben")["ben"])
        self.assertIn(b"box.</p>\n<p>Now Wait", self.agreed("ana", "ben", "cleo"))

    def test_two_splits_beside_a_join_keep_the_order_or_conflict(self):
        base = "<d>\n<p>Open the lid of the box. Wait sixty seconds before you start. Then press the red button.</p>\n<p>Store it dry.</p>\n</d>\n"
        split = base.replace("box. ", "box.</p>\n<p>").replace("start. ", "start.</p>\n<p>")
        merged = self.merge(base, split, base.replace("</p>\n<p>", " "), "--policy local")
        self.assertLess(merged.index("Then press"), merged.index("Store it"))

    def test_a_declaration_goes_before_a_doctype(self):
        for sides in (('<?xml version="1.0"?>\n<d/>', "<!DOCTYPE d>\n<d/>"), ("<!DOCTYPE d>\n<d/>", '<?xml version="1.0"?>\n<d/>')):
            self.assertEqual(self.merge("<d/>", *sides), '<?xml version="1.0"?>\n<!DOCTYPE d>\n<d/>')

    def test_declarations_of_the_prolog_merge(self):
        self.group()
        self.edit("ana/a.xml", '"v">', '"w">')
        self.edit("ben/a.xml", "]>", '<!ENTITY f "x">]>')
        self.assertEqual(self.agreed("ana", "ben").decode(), DOC.replace('"v">', '"w"><!ENTITY f "x">'))

    def test_what_the_editor_recorded_tells_equal_nodes_apart(self):
        self.group("<d>\n<p>same words</p>\n<p>same words</p>\n</d>\n")
        editor = self.terminal("+2 a.xml", "ana")
        editor.expect("2:1")
        editor.keys("C-x C-s")
        self.eventually(lambda: self.read("ana/a.xml").count("<p>") == 1, editor.screen)
        editor.keys("C-q")
        editor.expect_exit()
        self.edit("ben/a.xml", "</p>\n</d>", " twice</p>\n</d>")
        self.assertEqual(self.agreed("ana", "ben").decode(), "<d>\n<p>same words twice</p>\n</d>\n")


class Conflicts(Group):
    def test_of_two_relabels_the_loser_can_restore(self):
        loser = self.clash(("two", "ana"), ("two", "ben"))
        self.assertEqual(self.report("restore", loser)["set_aside"][0]["text"], f'change "two" to "{loser}"')
        self.pleach("restore 1", loser)
        self.assertEqual(self.agreed("ana", "ben").decode(), DOC.replace("two", loser))
        self.assertIn("Nothing", self.pleach("restore", loser))

    def test_a_delete_beats_an_edit(self):
        self.assertEqual(self.clash(("two</p>\n  <q>three</q>", "2</p>"), ("three", "three four")), "ben")
        self.pleach("restore 1", "ben")
        self.assertEqual(self.read("ben/a.xml"), DOC.replace("two", "2").replace("three", "three four"))

    def test_one_attribute_added_twice(self):
        loser = self.clash(("<p>", '<p k="ana">'), ("<p>", '<p k="ben">'))
        self.pleach("restore 1", loser)
        self.assertIn(f'k="{loser}"', self.read(f"{loser}/a.xml"))

    def test_a_prefix_that_was_undeclared_meanwhile(self):
        self.assertEqual(self.clash((' xmlns:x="urn:x"', ""), ("two", "two <x:b/>")), "ben")

    def test_an_entity_that_was_undeclared_meanwhile(self):
        self.assertEqual(self.clash(('<!ENTITY e "v">', ""), ("two", "two &e;")), "ben")

    def test_touching_words_are_told_with_place_and_sentence(self):
        loser = self.clash(("30", "90"), ("seconds", "minutes"), "<d>\n<p>Stop. Wait 30 seconds here. Go.</p>\n</d>\n")
        sentences = {"ana": "Wait 90 seconds here.", "ben": "Wait 30 minutes here."}
        wanted = sentences.pop(loser)
        for (told,) in self.told.values():
            self.assertEqual((told["line"], told["node"], told["author"], told["sentence"], told["kept"]),
                             (2, "/d/p", loser, wanted, *sentences.values()))

    def test_words_in_one_place_both_stay(self):
        self.clash(("one ", "one a b "), ("one ", "one 1 2 "))
        self.assertRegex(self.read("ana/a.xml"), "one (a b 1 2|1 2 a b) two")
        self.pleach("restore 1", "ben")
        self.assertIn("one 1 2 two", self.read("ben/a.xml"))

    def test_each_change_is_restored_alone_from_any_folder_and_once(self):
        lines = "<d>\n<p>a {} b</p>\n<p>c {} d</p>\n<p>e {} f</p>\n</d>\n".format
        loser = self.clash((lines(0, 0, 0), lines(*["ana"] * 3)), (lines(0, 0, 0), lines(*["ben"] * 3)), lines(0, 0, 0))
        (winner,) = {"ana", "ben"} - {loser}
        self.write(f"{winner}/a.xml", self.read(f"{winner}/a.xml").replace("<p>", "<n><p>").replace("</p>", "</p></n>"))
        self.agreed(winner, loser)
        self.write(f"{loser}/below/other", "")
        self.write("elsewhere/other", "")
        self.pleach("restore 2", f"{loser}/below")
        self.assertEqual(self.read(f"{loser}/a.xml").count(loser), 1)
        self.pleach("restore 3", "elsewhere", PLEACH_AUTHOR=loser)
        self.assertIn("--path", self.pleach("restore 1", "", 2))
        self.pleach(f"restore 1 --path {loser}/a.xml")
        self.pleach("restore 1", winner)
        self.assertEqual(self.agreed("ana", "ben").decode(), lines(*[loser] * 3).replace("<p>", "<n><p>").replace("</p>", "</p></n>"))
        self.assertEqual(os.listdir(self.home / loser / ".pleach-peers/aside"), [])

    def test_a_merge_that_both_make_is_told_once(self):
        self.group()
        shutil.copytree(self.home / "folder", self.home / "stick")
        self.join("ben", "stick")
        self.send("ana", "two", "ana")
        self.send("ben", "two", "ben")
        for _ in range(3):
            for site in self.home.glob("[fs][ot]*/*-*"):
                shutil.copytree(site, self.home / {"folder": "stick", "stick": "folder"}[site.parent.name] / site.name, dirs_exist_ok=True,
                                ignore=lambda *_: ["seen"])
            self.sync("ana", "ben")
        self.assertEqual([len(self.report("restore", site)["set_aside"]) for site in ("ana", "ben")], [1, 1])
        self.assertEqual(self.read("ana/a.xml"), self.read("ben/a.xml"))


class Healing(Group):
    def setUp(self):
        super().setUp()
        self.group()
        self.send("ana", "one", "1")
        self.send("ana", "two", "2")
        self.wanted = DOC.replace("one two", "1 2").encode()
        self.second = self.batches("ana")[1]

    def waits(self, site):
        return [(wait["author"], wait["file"], wait["state"]) for wait in self.report("peer sync a.xml", site)["waits"]]

    def test_a_missing_or_damaged_batch_is_named_and_written_again(self):
        name, sound = str(self.second.relative_to(self.home / "folder")), self.second.read_bytes()
        for state, harm in (("missing", self.second.unlink), ("damaged", lambda: self.second.write_bytes(sound[:-9] + bytes(9)))):
            harm()
            self.assertEqual(self.waits("ben"), [("ana", name, state)])
            self.assertIn(f"waiting for ana: {name} is {state}", self.pleach("peer status", "ben"))
            self.assertIn("wrote 1 of your batches again", self.sync("ana")["ana"])
            self.assertEqual(self.second.read_bytes(), sound)
        self.assertEqual((self.waits("ben"), self.agreed("ana", "ben")), ([], self.wanted))

    def test_a_missing_last_batch_is_noticed(self):
        self.batches("ana")[-1].unlink()
        self.assertEqual(self.waits("ben")[0][2], "missing")

    def test_an_emptied_folder_fills_again(self):
        self.send("ben", "three", "3")
        for site in self.home.glob("folder/*"):
            shutil.rmtree(site)
        self.sync("ana", "ben")
        self.join("cleo")
        self.assertEqual(self.agreed("ana", "ben", "cleo"), self.wanted.replace(b"three", b"3"))

    def test_a_sound_conflicted_copy_serves(self):
        self.second.rename(self.second.with_name("00000002 (ana's conflicted copy)"))
        self.second.write_bytes(b"")
        self.assertEqual((self.waits("ben"), self.read("ben/a.xml").encode()), ([], self.wanted))

    def test_another_site_stands_in_for_one_that_has_left(self):
        self.join("cleo")
        self.second.unlink()
        self.assertTrue(self.waits("ben"))
        self.sync("cleo")
        self.assertEqual((self.waits("ben"), self.read("ben/a.xml").encode()), ([], self.wanted))

    def test_a_site_from_a_backup_sends_nothing_twice(self):
        for restored in ("ana", "ana/.pleach-peers"):
            with self.subTest(restored):
                self.setUp()
                self.edit("ana/a.xml", "<q>", "<r>draft</r><q>")
                shutil.copytree(self.home / restored, self.home / "backup")
                self.send("ana", "three", "3")
                self.sync("ben")
                self.send("ben", "<r>draft</r>", "")
                self.sync("ana")
                shutil.rmtree(self.home / restored)
                shutil.copytree(self.home / "backup", self.home / restored)
                self.assertFalse(self.report("peer sync a.xml", "ana")["sent"])
                self.send("ana", "3", "3 4")
                self.assertEqual(self.agreed("ana", "ben"), self.wanted.replace(b"three", b"3 4"))

    def test_what_a_backup_may_have_sent_is_set_aside(self):
        self.edit("ana/a.xml", "three", "big three")
        shutil.copytree(self.home / "ana", self.home / "backup")
        self.send("ana", "big", "big bad")
        shutil.rmtree(self.home / "ana")
        shutil.copytree(self.home / "backup", self.home / "ana")
        self.assertIn("set aside (ana): <q>big three", self.sync("ana")["ana"])
        self.assertEqual(self.agreed("ana", "ben"), self.wanted.replace(b"three", b"big bad three"))

    def test_a_newcomer_is_told_what_it_lacks_and_any_site_supplies_it(self):
        self.sync("ben")
        self.batches("ana")[0].unlink()
        self.write("cleo/other", "")
        self.assertRegex(self.pleach("peer join ../folder a.xml", "cleo", 1), "waiting for ana: .*/00000001 is missing")
        self.sync("ben")
        self.join("cleo")
        self.assertEqual(self.read("cleo/a.xml").encode(), self.wanted)

    def test_status_tells_who_is_there_and_changes_nothing(self):
        self.edit("ben/a.xml", "three", "3")
        before = {path: path.read_bytes() for path in self.home.rglob("*") if path.is_file()}
        status = self.report("peer status a.xml", "ben")
        self.assertEqual({path: path.read_bytes() for path in self.home.rglob("*") if path.is_file()}, before)
        self.assertEqual((status["unsent"], status["incoming"], status["waiting"]), (True, 2, 0))
        self.assertEqual({peer["author"]: peer["state"] for peer in status["sites"]}, {"ana": "ahead", "ben": "you"})
        self.assertTrue(all(abs(peer["last_seen"] - time.time()) < 700 for peer in status["sites"]))


class Checkpoints(Group):
    def write_many(self, *listeners):
        for number in range(70):
            self.send("ana", "</q>", f" {number}</q>")
        for _ in range(2):
            self.sync(*listeners, "ana")

    def test_batches_go_once_every_site_has_them(self):
        self.group()
        self.edit("ben/a.xml", "one", "1")
        self.write_many()
        self.assertEqual(len(self.batches()), 71, "all but the first text, while ben lacks them")
        self.agreed("ana", "ben")
        self.agreed("ana", "ben")
        self.assertLess(len(self.batches()), 12)
        self.join("cleo")
        self.assertRegex(self.agreed("ana", "ben", "cleo").decode(), r"(?s)1 two.*three 0 1 .* 69<")

    def test_a_backup_older_than_all_batches_brings_nothing_back(self):
        self.group()
        self.edit("ana/a.xml", "one", "one gone")
        shutil.copytree(self.home / "ana", self.home / "backup")
        self.sync("ana", "ben")
        self.send("ben", " gone", "")
        self.write_many("ben")
        shutil.rmtree(self.home / "ana")
        shutil.copytree(self.home / "backup", self.home / "ana")
        self.assertIn("comes from a backup", self.sync("ana")["ana"])
        self.assertNotIn(b"gone", self.agreed("ana", "ben"))

    def test_a_site_that_nobody_knew_of_still_merges(self):
        self.group()
        shutil.copytree(self.home / "folder", self.home / "stick")
        self.join("cleo", "stick")
        self.send("cleo", "one", "1")
        self.write_many("ben")
        self.assertLess(len(self.batches()), 12)
        self.join("cleo")
        self.assertRegex(self.agreed("ana", "ben", "cleo").decode(), r"(?s)1 two.*three 0 1 .* 69<")
        self.assertEqual([self.report("peer sync a.xml", site)["waiting"] for site in ("ana", "ben", "cleo")], [0, 0, 0])


class Format1(Group):
    """Ben has sent 5 and has yet to send 8, and Ana has yet to send 1. Cleo has not upgraded."""

    def setUp(self):
        super().setUp()
        self.name = "d.xml"
        shutil.copytree(PROJECT / "tests/fixtures/format-1-peers", self.home, dirs_exist_ok=True)

    def test_sites_go_on_with_their_unsent_edits(self):
        self.join("ana")
        self.assertRegex(self.read("ana/d.xml"), "(?s)1 two.*5 six seven eight")
        self.assertRegex(self.pleach("peer status", "ana"), "unknown .* ben")
        shutil.copytree(self.home / "late", self.home / "folder", dirs_exist_ok=True)
        self.sync("ana")
        self.assertIn("ten 11", self.read("ana/d.xml"))
        self.join("ben")
        self.join("dora")
        agreed = self.agreed("ana", "ben", "dora").decode()
        self.assertRegex(agreed, "(?s)<p>1 two three four</p>.*<q>5 six seven 8</q>.*<r>(NINE|nueve) ten 11</r>")
        (loser,) = [path.parts[-4] for path in self.home.glob("*/.pleach-peers/aside/1")]
        self.pleach("restore 1", loser)
        self.assertEqual("NINE" in self.agreed("ana", "ben").decode(), "NINE" not in agreed)

    def test_a_newcomer_reads_the_folder(self):
        self.join("dora")
        self.assertRegex(self.read("dora/d.xml"), "(?s)one two.*5 six seven eight")


class Sharing(Group):
    def test_changes_in_any_encoding_reach_a_late_joiner(self):
        text = "eins zwei\r\ndrei é\r\n"
        self.group(text.encode("utf-16"), "a.txt")
        self.write("ana/a.txt", text.replace("eins", "1").encode("utf-16"))
        self.write("ben/a.txt", text.replace("drei", "3 4").encode("utf-16"))
        self.sync("ana", "ben")
        self.join("cleo")
        self.assertEqual(self.agreed("ana", "ben", "cleo").decode("utf-16"), "1 zwei\r\n3 4 é\r\n")

    def test_batches_wait_for_their_bytes_and_their_forerunners(self):
        self.group()
        shutil.copytree(self.home / "folder", self.home / "stick")
        self.join("ben", "stick")
        for old, new in (("one", "1"), ("two", "2")):
            self.edit("ana/a.xml", old, new)
            self.sync("ana")
        shutil.copytree(self.home / "folder", self.home / "stick", dirs_exist_ok=True)
        (second,) = self.home.glob("stick/*/00000002")
        second.write_bytes(second.read_bytes()[:-3])
        self.assertIn("waiting", self.sync("ben")["ben"])
        self.assertEqual(self.read("ben/a.xml"), DOC)
        shutil.copytree(self.home / "folder", self.home / "stick", dirs_exist_ok=True)
        self.assertEqual(self.agreed("ana", "ben").decode(), DOC.replace("one two", "1 2"))

    def test_a_copied_replica_becomes_a_new_site(self):
        self.group()
        shutil.copytree(self.home / "ana", self.home / "copy")
        self.edit("copy/a.xml", "one", "1")
        self.edit("ana/a.xml", "three", "3")
        self.assertIn("copied", self.sync("copy")["copy"])
        self.assertEqual(self.agreed("ana", "ben", "copy").decode(), DOC.replace("one", "1").replace("three", "3"))

    def test_mistakes_lose_nothing(self):
        self.group()
        self.write("cleo/a.xml", "<mine/>")
        self.assertIn("exists", self.pleach("peer join ../folder a.xml", "cleo", 2))
        self.assertIn("already", self.pleach("peer init a.xml ../folder", "cleo", 2))
        self.assertIn("name is empty", self.pleach("peer init a.xml ''", "cleo", 2))
        self.assertEqual(self.read("cleo/a.xml"), "<mine/>")
        self.edit("ana/a.xml", "</p>", "")
        self.assertIn("a.xml:", self.pleach("peer sync a.xml", "ana", 1))

    def test_joining_again_brings_a_deleted_file_back(self):
        self.group()
        (self.home / "ben/a.xml").unlink()
        self.assertIn("peer join", self.pleach("peer sync a.xml", "ben", 2))
        self.join("ben")
        self.assertEqual(self.read("ben/a.xml"), DOC)
        self.assertEqual(self.report("peer sync a.xml", "ben"),
                         {"sent": False, "taken": 0, "healed": 0, "doubtful": False, "waiting": 0, "waits": [], "set_aside": []})
        self.assertIn("peer join", self.pleach("peer --help"))

    def test_two_live_editors(self):
        self.group()
        ana, ben = (self.terminal("--live a.xml", site) for site in ("ana", "ben"))
        for editor, word in ((ana, "one"), (ben, "three")):
            editor.expect("live")
            editor.find(word)
        ana.type("from ana ")
        ben.expect("from ana one", "4:6")
        ben.type("from ben ")
        ana.expect("from ben three", "3:15")

    def test_a_chapter_that_needs_its_book(self):
        self.write("ana/book.xml", '<!DOCTYPE b [<!ENTITY e "v"><!ENTITY c SYSTEM "c.xml">]><b>&c;</b>')
        self.group("<p>one &e; two</p>\n<p>three four</p>\n", "c.xml")
        self.write("ben/book.xml", self.read("ana/book.xml"))
        self.edit("ana/c.xml", "one", "1")
        self.edit("ben/c.xml", "four", "4")
        self.assertEqual(self.agreed("ana", "ben"), b"<p>1 &e; two</p>\n<p>three 4</p>\n")

    def test_the_editor_tells_of_a_conflict(self):
        self.group()
        self.send("ana", "  <q>three</q>\n", "")
        self.edit("ben/a.xml", "three", "3")
        ben = self.terminal("--live a.xml", "ben")
        ben.expect("Line 4: set aside your", "(pleach restore 1)")

    def test_ctrl_u_syncs(self):
        self.group()
        self.edit("ana/a.xml", "two", "2")
        self.sync("ana")
        ben = self.terminal("a.xml", "ben")
        ben.expect("Sync")
        ben.keys("C-u")
        ben.expect("one 2", "Synced")
