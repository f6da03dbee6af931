"""The habits of someone who revises a document, on any terminal."""
import time

from support.harness import Case

DOC = "<doc>\n  <sec>\n    <p>one two</p>\n    <p>three</p>\n  </sec>\n  <end/>\n</doc>\n"


class Structure(Case):
    def test_a_paste_or_an_arrow_spares_what_a_guard_selected(self):
        editor = self.editor(DOC, options="+3:8")
        editor.keys("BSpace")
        editor.paste("a ")
        editor.keys("Left Left BSpace S-Right x")
        editor.saves(DOC.replace("one", "x one"))

    def test_an_end_tag_shows_while_it_is_typed(self):
        editor = self.editor(DOC, options="+3:12")
        editor.type("</p")
        editor.expect("one </p", "End that element here")
        editor.keys("Escape")
        editor.type("</\t<p>")
        editor.saves(DOC.replace("one two", "one </p><p>two"))

    def test_an_edit_follows_words_through_typed_tags(self):
        self.team({"a.xml": DOC})
        self.change("ana", "a.xml", "two", "2")
        ben = self.terminal("+3:12 a.xml", "ben")
        ben.expect("^K Commit")
        ben.type("</p><p>")
        ben.saves(DOC.replace("one two", "one </p><p>two"), "ben/a.xml")
        self.pleach("update", "ben")
        self.assertEqual(self.read("ben/a.xml"), DOC.replace("one two", "one </p><p>2"))

    def test_commands_after_a_wrap_mean_the_new_element(self):
        editor = self.editor(DOC, options="+3:8")
        editor.keys("C-S-Right C-S-Right C-e b Enter C-e i Enter F2 u Enter")
        editor.saves(DOC.replace("one two", "<u><b>one two</b></u>"))

    def test_cutting_on_a_tags_line_takes_the_element_and_pasting_indents_it(self):
        editor = self.editor(DOC.replace("<end/>", "<end>\n    <in/>\n  </end>"), options="+2:1")
        editor.keys("C-x")
        editor.saves("<doc>\n  <end>\n    <in/>\n  </end>\n</doc>\n")
        editor.keys("Down C-v")
        editor.saves("<doc>\n  <end>\n    <sec>\n      <p>one two</p>\n      <p>three</p>\n    </sec>\n    <in/>\n  </end>\n</doc>\n")

    def test_rules_say_where_space_is_content(self):
        self.write(".pleachrules", "[*.xml]\nverbatim = p\n")
        editor = self.editor(DOC, options="+3:11")
        editor.keys("Enter")
        editor.saves(DOC.replace("one", "one\n"))

    def test_refilling_text_to_a_chosen_width(self):
        editor = self.editor("Head\n\n- aa bb cc dd ee\n- ff\n", "a.md", "+3:4")
        editor.command("refill-to")
        editor.type("10\r")
        editor.saves("Head\n\n- aa bb cc\n  dd ee\n- ff\n", "a.md")

    def test_refilling_spares_the_structure_of_markdown(self):
        text = "# T\na\nb  \nc\n\n```\nx\ny\n```\n\n    p\n    q\n"
        editor = self.editor(text, "a.md", "+2")
        editor.keys("M-q Down Down Down Down M-q C-End Up M-q")
        editor.expect("set off as code")
        editor.saves(text.replace("a\nb", "a b"), "a.md")

    def test_a_walk_by_words_passes_the_new_end_tag(self):
        editor = self.editor(DOC, options="+3:8")
        editor.type("<em>\x1b[1;5C</em>")
        editor.saves(DOC.replace("one", "<em>one</em>"))

    def test_cutting_a_paragraphs_last_line_keeps_the_layout(self):
        editor = self.editor(DOC.replace("one ", "one\n      "), options="+4:8")
        editor.keys("C-x")
        editor.saves(DOC.replace(" two", ""))

    def test_the_arrows_choose_and_the_likeliest_name_is_first(self):
        text = "<r><a/><d><g/><z/><v/></d><d><g/></d></r>"
        editor = self.editor(text, options="+1:34")
        editor.type("<\t/><")
        editor.keys("Down Enter")
        editor.saves(text.replace("<g/></d>", "<g/><z/><g></g></d>"))


class Terminals(Case):
    def test_alt_keys_edit_a_prompt_and_answer_no_question(self):
        editor = self.editor(DOC)
        editor.keys("C-f")
        editor.type("one xx\x1b\x7f\x1bw\x1b[1;9Ptwo\r!")
        editor.keys("C-q M-w M-n")
        editor.expect("unsaved changes")
        editor.keys("y")
        editor.expect_exit()
        self.assertEqual(self.read("a.xml"), DOC.replace("one", "!one"))

    def test_a_sequence_may_pause_as_long_as_escdelay_says(self):
        editor = self.editor(DOC, ESCDELAY="9000")
        editor.keys("C-f")
        editor.type("tree\x1b")
        time.sleep(0.3)
        editor.type("[D\x1b[D\x1b[Dh\r!")
        editor.saves(DOC.replace("three", "!three"))

    def test_a_paste_that_pauses_arrives_whole(self):
        editor = self.editor(DOC, options="+3:8")
        editor.type("\x1b[200~a & ")
        editor.expect("Waiting for the rest")
        editor.type("b\r< \x1b[201~")
        editor.saves(DOC.replace("one", "a &amp; b\n&lt; one"))

    def test_ctrl_l_wipes_what_others_wrote_and_a_new_size_is_followed(self):
        editor = self.editor(DOC)
        with open(editor.tmux("display", "-p", "#{pane_tty}").strip(), "w") as terminal:
            terminal.write("\x1b7\x1b[15;1Hstray\x1b8")
        editor.expect("stray")
        editor.keys("C-l")
        editor.expect_gone("stray")
        editor.tmux("resize-window", "-x", "50", "-y", "6")
        self.eventually(lambda: editor.screen().splitlines()[4].endswith(" 1:1"), editor.screen)

    def test_joined_emoji_are_whole_and_the_cursor_is_right_after_them(self):
        editor = self.editor("<a>👩‍👩‍👧❤️👍🏽x</a>\n")
        editor.find("x")
        editor.expect("👩‍👩‍👧", "❤️", "👍🏽", "1:13")
        editor.type("y")
        editor.expect("yx</a>")
        editor.keys("Home Right Right Right Delete")
        editor.expect("<a>❤️👍🏽yx</a>\n")


class Replacing(Case):
    TEXT = '<foo k="foo">foo Foo <!--foo--><![CDATA[foo]]>&foo;</foo>'
    HEAD = '<!DOCTYPE r [<!ENTITY foo "">]>\n'

    def replace(self, text, keys, old, new):
        editor = self.editor(text)
        editor.keys("C-r " + keys)
        editor.type(f"{old}\r{new}\ra")
        return editor

    def test_only_text_of_the_same_case_by_default(self):
        self.replace(self.HEAD + self.TEXT, "", "foo", "R&D").saves(
            self.HEAD + '<foo k="foo">R&amp;D Foo <!--foo--><![CDATA[R&D]]>&foo;</foo>')

    def test_markup_and_any_case_on_request(self):
        self.replace(self.TEXT.replace("&foo;", ""), "M-m M-c", "foo", "b").saves('<b k="b">b b <!--b--><![CDATA[b]]></b>')

    def test_a_pattern_is_found_as_it_reads(self):
        self.replace("<a>Q&amp;A amp</a>", "", "Q&A", "FAQ").saves("<a>FAQ amp</a>")


class Spelling(Case):
    def setUp(self):
        super().setUp()
        for language, words in {"xx_XX": "hedge\nlay\nthe\nit's\n", "yy": "haie\n"}.items():
            self.write(f".config/enchant/hunspell/{language}.aff", "SET UTF-8\nWORDCHARS '\n")
            self.write(f".config/enchant/hunspell/{language}.dic", f"9\n{words}")
        self.write(".config/pleach/config", "language = xx-XX\n")

    def test_prose_is_checked_in_its_language_and_corrected(self):
        text = '<d k="zzz">Lay <!--zzz--><code>zzz</code> z_z http://zz.zz <q xml:lang="yy">haie</q> it’s the hegde haie</d>'
        editor = self.editor(text)
        editor.keys("F6")
        editor.expect("Correct to:", " hedge")
        editor.keys("Enter F6")
        editor.type("ignore\r")
        editor.keys("F6")
        editor.expect("No word is misspelt")
        editor.saves(text.replace("hegde", "hedge"))

    def test_the_teams_words_are_versioned_and_misspelt_ones_underlined(self):
        self.team({"in/a.xml": "<d>the billhook lay slasher</d>"})
        ana = self.terminal("in/a.xml", "ana", NO_COLOR="1")
        ana.expect("billhook")
        ana.keys("F6")
        ana.type("add it\r")
        ana.expect("Added billhook")
        self.assertRegex(ana.screen("-e"), r"the billhook lay \x1b\[4mslasher")
        self.pleach("commit -m words", "ana")
        self.pleach("update", "ben")
        self.assertEqual(self.read("ben/.pleachwords"), "billhook\n")

    def test_without_a_dictionary_it_says_what_to_install(self):
        editor = self.editor('<d xml:lang="qq">word</d>')
        with open(f"/proc/{editor.process()}/maps") as maps:
            self.assertNotIn("enchant", maps.read())
        editor.keys("F6")
        editor.expect("no dictionary for qq", "hunspell-qq")


class InGit(Case):
    def git(self, *words, status=0):
        return self.call(["git", "-c", "user.name=a", "-c", "user.email=a@example.org", *words], status=status)

    def setUp(self):
        super().setUp()
        self.write("a.xml", DOC)
        self.git("init", "-b", "main")
        self.git("add", "a.xml")
        self.git("commit", "-m", "start")

    def test_the_gutter_shows_changes_against_head(self):
        editor = self.editor(DOC.replace("three", "3"), options="+3:8")
        editor.type("x")
        editor.expect("  3▎", "  4▎", "  5  ")
        self.git("commit", "-am", "more")
        editor.expect("  3▎", "  4  ")

    def test_a_conflicted_file_offers_the_split_view(self):
        for branch, word in ("other", "3"), ("main", "III"):
            self.git("checkout", "-B", branch, "main")
            self.edit("a.xml", "three", word)
            self.git("commit", "-am", word)
        self.git("merge", "other", status=1)
        editor = self.terminal("a.xml")
        editor.expect("git has left conflicts in a.xml")
        editor.keys("n")
        editor.expect("REPAIR")
        editor.command("resolve")
        editor.expect("Conflict 1 of 1")
        editor.keys("2 Enter")
        editor.expect("Resolved", "<p>3</p>")
        self.assertNotIn("REPAIR", editor.screen())
        self.assertEqual(self.git("show", ":a.xml"), DOC.replace("three", "3"))
