"""Each group of the editor's commands, with whole screens of a small terminal."""
import os
import random
import signal
import subprocess

from support.harness import Case

DOC = "<doc>\n  <a>one two</a>\n  <b k=\"v\">three</b>\n</doc>\n"
SMALL = (60, 10)
HINTS = "| ^S Save  ^Q Quit  ^F Find  ^Z Undo  ^G Go to  ^T Tree"


def screen(rows, left, right, hints=HINTS):
    status = f" {left}".ljust(SMALL[0] - len(right) - 1) + right
    return "\n".join([*(f"|{row}" for row in rows), "~", f"|{status}", hints])


def numbered(text):
    return [f"{number:3}  {line}".rstrip() for number, line in enumerate(text.split("\n"), 1)]


class Basics(Case):
    def test_select_cut_paste_and_undo(self):
        editor = self.editor(DOC, size=SMALL)
        editor.expect_screen(screen(numbered(DOC), "a.xml  /", "1:1"))
        editor.find("one")
        editor.keys("C-S-Right C-x")
        editor.find("three")
        editor.keys("C-v")
        moved = DOC.replace("one", "").replace("three", "onethree")
        editor.expect_screen(screen(numbered(moved), "a.xml [+]  /doc/b", "3:15"))
        self.assertEqual(editor.tmux("show-buffer"), "one")
        editor.keys("C-z C-z")
        editor.saves(DOC)

    def test_replace_with_a_regular_expression_leaves_tags_alone(self):
        editor = self.editor(DOC)
        editor.keys("C-r Tab")
        editor.type("t(\\w+)\r$1!\ra")
        editor.saves(DOC.replace("two", "wo!").replace("three", "hree!"))

    def test_go_to_a_line_or_an_xpath(self):
        editor = self.editor(DOC, size=SMALL)
        editor.keys("C-g")
        editor.type("//b[@k]\r")
        editor.expect("3:3")
        editor.keys("C-g")
        editor.type("2\r")
        editor.expect_screen(screen(numbered(DOC), "a.xml  /doc", "2:1"))

    def test_a_click_places_the_cursor_and_a_drag_selects(self):
        editor = self.editor(DOC)
        editor.type("\x1b[<0;11;2M\x1b[<32;15;2M\x1b[<0;15;2m")
        editor.keys("Delete")
        editor.saves(DOC.replace("one ", ""))

    def test_unsaved_work_is_not_dropped_without_asking(self):
        editor = self.editor(DOC)
        editor.find("one")
        editor.type("x")
        editor.keys("C-q")
        editor.expect("Save")
        editor.keys("Escape C-q n")
        editor.expect_exit()
        self.assertEqual(self.read("a.xml"), DOC)

    def test_several_files_and_save_as(self):
        self.write("b.xml", "<other/>\n")
        editor = self.editor(DOC)
        editor.keys("C-o")
        editor.type("b.x\r")
        editor.expect("<other/>")
        editor.keys("C-n")
        editor.expect("one two")
        editor.command("save-as")
        editor.type("c.xml\r")
        editor.expect("Saved")
        self.assertEqual(self.read("c.xml"), DOC)


class AcrossTags(Case):
    def test_deleting_keeps_tags_that_are_partly_covered(self):
        editor = self.editor(DOC, size=SMALL)
        editor.find("two")
        editor.keys("S-Down S-Right S-Right S-Right S-Right Delete")
        kept = "<doc>\n  <a>one </a><b k=\"v\">ree</b>\n</doc>\n"
        editor.expect_screen(screen(numbered(kept), "a.xml [+]  /doc/a", "2:10"))

    def test_a_paste_is_literal_and_unbalanced_markup_is_escaped(self):
        editor = self.editor(DOC)
        editor.find("two")
        editor.paste("<i>x</i>\ny")
        editor.paste("<b>")
        editor.expect("cannot go in as markup")
        editor.keys("e")
        editor.saves(DOC.replace("two", "<i>x</i>\ny&lt;b&gt;two"))


class Structure(Case):
    def test_each_command_is_one_undo_step(self):
        a, b = "<a>one two</a>", '<b k="v">three</b>'
        editor = self.editor(DOC)
        for keys, wanted in {
            "C-e i Enter": DOC.replace("two", "<i>two</i>"),
            "M-u": DOC.replace(a, "one two"),
            "F2 z Enter": DOC.replace(a, "<z>one two</z>"),
            "M-s": DOC.replace(a, "<a>one</a>\n  <a>two</a>"),
            "C-d": DOC.replace(a, f"{a}\n  {a}"),
            "M-Down": f"<doc>\n  {b}\n  {a}\n</doc>\n",
            "M-c": DOC.replace(a, f"<!-- {a} -->"),
            "M-g M-g M-g C-e w Enter": DOC.replace(a, f"<w>\n    {a}\n  </w>"),
        }.items():
            with self.subTest(keys):
                editor.keys("C-Home")
                editor.find("two")
                editor.keys(keys)
                editor.saves(wanted)
                editor.keys("C-z")
                editor.saves(DOC)

    def test_join_and_reindent(self):
        editor = self.editor("<d><s><p>a <i>b</i></p><p>c</p></s></d>\n")
        editor.keys("M-i")
        editor.saves("<d>\n  <s>\n    <p>a <i>b</i></p>\n    <p>c</p>\n  </s>\n</d>\n")
        editor.find("a ")
        editor.keys("M-j")
        editor.saves("<d>\n  <s>\n    <p>a <i>b</i> c</p>\n  </s>\n</d>\n")

    def test_jumps_and_folds(self):
        editor = self.editor(DOC, size=SMALL)
        editor.find("two")
        for key, place in {"M-p": "2:3", "M-Right": "3:3", "M-m": "3:17", "M-Left": "2:3"}.items():
            editor.keys(key)
            editor.expect(place)
        editor.keys("M-f")
        editor.expect_screen(screen(["  1  <doc> …", "  5"], "a.xml  /", "1:1"))
        editor.keys("M-f")
        editor.expect_screen(screen(numbered(DOC), "a.xml  /", "1:1"))


SCHEMAS = {
    "s.dtd": ('<!DOCTYPE r SYSTEM "s.dtd">\n<r>',
              '<!ELEMENT r (head,(item|note)*)><!ELEMENT head EMPTY><!ELEMENT item EMPTY><!ELEMENT note EMPTY>'
              '<!ATTLIST item kind (big|small) #REQUIRED>'),
    "s.xsd": ('<r xmlns:i="http://www.w3.org/2001/XMLSchema-instance"\n i:noNamespaceSchemaLocation="s.xsd">',
              '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="r"><complexType><sequence>'
              '<element name="head" type="string"/><choice minOccurs="0" maxOccurs="unbounded"><element name="note"/>'
              '<element name="item"><complexType><attribute name="kind" use="required"><simpleType>'
              '<restriction base="string"><enumeration value="big"/><enumeration value="small"/></restriction>'
              '</simpleType></attribute></complexType></element></choice></sequence></complexType></element></schema>'),
    "s.rng": ('<?xml-model href="s.rng"?>\n<r>',
              '<grammar xmlns="http://relaxng.org/ns/structure/1.0"><start><element name="r"><element name="head">'
              '<empty/></element><zeroOrMore><ref name="x"/></zeroOrMore></element></start><define name="x">'
              '<element name="note"><empty/></element></define><define name="x" combine="choice"><element name="item">'
              '<attribute name="kind"><choice><value>big</value><value>small</value></choice></attribute></element>'
              '</define></grammar>'),
}


class Schemas(Case):
    def test_completion_and_validation_in_each_language(self):
        for name, (head, schema) in SCHEMAS.items():
            with self.subTest(name):
                self.write(name, schema)
                editor = self.editor(f"{head}\n<head/>\n\n</r>\n", f"{name}.xml", size=SMALL)
                editor.expect("valid")
                editor.keys("C-End Up Up C-Space")
                editor.expect_screen(screen([*(row[:SMALL[0]] for row in numbered(f"{head}\n<head/>\n<></>")),
                                             "  5   item", "  6   note"], f"{name}.xml [+]  /r/", "valid  4:2",
                                            "| Enter Accept  Up/Down Choose  Esc Close"))
                editor.keys("Enter F8")
                editor.expect('<item kind=""></item>', "1 error", "1/1: ")
                editor.find('""')
                editor.keys("Right s Tab")
                editor.saves(f'{head}\n<head/>\n<item kind="small"></item>\n</r>\n', f"{name}.xml")
                editor.expect("valid")

    def test_tab_after_a_whole_name_adds_no_white_space(self):
        editor = self.editor(DOC)
        editor.find("two")
        editor.type("<b\t k\t\t\t")
        editor.saves(DOC.replace("two", '<b k="v"></b>two'))

    def test_the_list_takes_no_typed_key(self):
        editor = self.editor(DOC.replace("<b", "<bold").replace("b>", "bold>"))
        editor.find("two")
        editor.type("<b")
        editor.expect("Tab Accept")
        editor.type("\r>x")
        editor.expect(">x</b>two")


class Together(Case):
    def test_an_attribute_can_be_locked(self):
        self.team({"a.xml": DOC.replace('k="v"', 'k="v" z="1"')})
        self.pleach("lock a.xml //@k", "ben")
        self.assertIn("/doc/b/@k", self.pleach("status", "ben"))

    def test_changes_locks_and_new_versions_are_in_sight(self):
        self.team({"a.xml": DOC})
        self.change("ana", "a.xml", "three", "four")
        self.pleach("lock a.xml //b", "ben")
        self.edit("ben/a.xml", "one", "1")
        editor = self.terminal("a.xml", "ben", size=SMALL)
        editor.expect_screen(screen(["  1  <doc>", "  2▎   <a>1 two</a>", '  3L   <b k="v">three</b>', "  4  </doc>", "  5"],
                                    "a.xml  /", "1 new version  1:1",
                                    "| ^S Save  ^Q Quit  ^F Find  ^T Tree  ^U Update  ^K Commit"))


class Repair(Case):
    def test_a_prolog_alone_needs_none(self):
        editor = self.editor("<!DOCTYPE a [<!ELEMENT a EMPTY>]>\n")
        editor.keys("C-End C-Space Enter")
        editor.saves("<!DOCTYPE a [<!ELEMENT a EMPTY>]>\n<a></a>")

    def test_the_guards_come_on_once_it_is_well_formed(self):
        editor = self.editor("<doc>\n<a>x & y</a>\n</doc>\n", size=SMALL)
        editor.expect("REPAIR", "Not well-formed at 2:")
        editor.find("& y")
        editor.keys("Delete")
        editor.expect_screen(screen(numbered("<doc>\n<a>x  y</a>\n</doc>\n"), "a.xml [+]  /doc/a", "2:6",
                                    "| The document is well-formed now, and the guards are on"))

    def test_a_wrong_declaration_is_mended(self):
        for wrong, right in {
            "<a>é</a>".encode("latin-1"): '<?xml version="1.0" encoding="WINDOWS-1252"?>\n<a>é</a>'.encode("latin-1"),
            '<?xml version="1.0" encoding="UTF-16"?><a>é</a>'.encode(): '<?xml version="1.0" encoding="UTF-8"?><a>é</a>'.encode(),
            '<?xml version="1.0" encoding="UTF-8"?><a/>'.encode("utf-16"): '<?xml version="1.0" encoding="UTF-16"?><a/>'.encode("utf-16"),
        }.items():
            editor = self.editor(wrong)
            editor.expect("Alt-R")
            editor.keys("M-r Enter")
            editor.saves(right)
            editor.keys("C-q")
            editor.expect_exit()


class NothingLost(Case):
    def test_typing_survives_a_kill(self):
        editor = self.editor(DOC)
        editor.find("two")
        editor.type("kept ")
        editor.expect("kept two")
        editor.keys("Right")
        editor.expect("2:16")
        os.kill(editor.process(), signal.SIGKILL)
        editor.expect("[exit")
        again = self.terminal("a.xml", size=SMALL)
        again.expect("unsaved")
        again.keys("y")
        again.expect("kept two")
        again.keys("C-Home")
        again.expect_screen(screen(numbered(DOC.replace("two", "kept two")), "a.xml [+]  /", "1:1"))

    def test_a_change_on_disk_is_merged(self):
        editor = self.editor(DOC)
        editor.find("two")
        editor.type("mine ")
        editor.expect("mine")
        self.edit("a.xml", "three", "theirs")
        editor.saves(DOC.replace("two", "mine two").replace("three", "theirs"))

    def test_random_keys_never_save_a_broken_file(self):
        keys = ("< > / a b Space & = Enter BSpace Delete Left Right Up Down S-Right S-Down C-x C-v C-z C-y C-d Tab BTab "
                "M-u M-s M-j M-c M-i M-g M-m M-p M-f M-Up M-Down M-Left M-Right C-Space F8 C-s").split()
        editor = self.editor(DOC)
        chance = random.Random(1)
        for _ in range(12):
            editor.tmux("send-keys", *chance.choices(keys, k=100))
            editor.keys("C-c C-c F1")  # to an editor that lags, Escape would make the next key Alt
            editor.expect("Help: keys")
            editor.keys("Escape")
            editor.expect_gone("Help: keys")
            self.pleach("check a.xml")
        self.assertNotEqual(self.read("a.xml"), DOC)


class Terminals(Case):
    def test_wide_and_combined_characters_go_as_one(self):
        editor = self.editor("<a>x山e\u0301👩‍👩‍👧y</a>\n")
        editor.find("y")
        editor.keys("BSpace BSpace BSpace")
        editor.saves("<a>xy</a>\n")

    def test_controls_are_shown_in_any_terminal(self):
        for settings in ({"LANG": "C"}, {"NO_COLOR": "1"}, {"TERM": "linux"}, {"TERM": "xterm"}):
            editor = self.editor("a\x1b[2Jb\x07\n", "a.txt", size=SMALL, **settings)
            editor.expect_screen(screen(["  1  a^[[2Jb^G", "  2"], "a.txt  text", "1:1"))
            editor.keys("C-q")
            editor.expect_exit()

    def test_the_terminal_is_restored_when_told_to_end(self):
        editor = self.editor(DOC)
        os.kill(editor.process(), signal.SIGTERM)
        editor.expect_exit(2)
        self.assertEqual(editor.tmux("display", "-p", "#{alternate_on}#{mouse_any_flag}").strip(), "00")
        modes = subprocess.run(["stty", "-F", editor.tmux("display", "-p", "#{pane_tty}").strip()],
                               capture_output=True, text=True, check=True).stdout
        self.assertNotIn("-echo ", modes)


class Discoverable(Case):
    def test_the_configuration_binds_keys_and_the_palette_shows_them(self):
        self.write(".config/pleach/config", "[keys]\nF5 = duplicate\nCtrl-D = none\n")
        editor = self.editor(DOC, size=SMALL)
        editor.find("two")
        editor.keys("F5 C-p")
        editor.type("duplicate")
        editor.expect("Duplicate the node", "F5")
        editor.keys("Escape C-Home")
        editor.expect_screen(screen(numbered(DOC.replace("  <b", "  <a>one two</a>\n  <b")), "a.xml [+]  /", "1:1"))


class Replacing(Case):
    def test_a_pasted_pattern_keeps_its_spaces(self):
        editor = self.editor("a bb \n", "a.txt")
        editor.keys("C-r")
        editor.paste(" b")
        editor.type("\r_\ra")
        editor.saves("a_b \n", "a.txt")
