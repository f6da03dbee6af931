"""The syntax of the rules and of the configuration."""
from support.harness import Case

DOC = "<d xmlns:s='s'><s:g id='a; b'>{} and {}</s:g></d>"


class Rules(Case):
    def outcome(self, rules, name="a.xml", local=("mine", "b"), remote=("theirs", "b")):
        self.write(".pleachrules", rules)
        self.write("out", "")
        merged = self.merge(DOC.format("a", "b"), DOC.format(*local), DOC.format(*remote), f"--path {name}", status=None)
        return {0: merged, 1: "conflict", 2: self.said}[self.last.returncode]

    def marks(self, rule):
        return self.outcome(f"[*.xml]\n{rule}\n", remote=("a", "B")) == "conflict"

    def test_a_comment_after_a_section_leaves_it_a_section(self):
        for header in ("[made/*] ; a = b", "[made/*]# see [docs]", "\t[ made/* ]\t;", "[m[a#;]de/*] ; x"):
            rules = f"[*.xml]\nunit = word\n{header}\npolicy = remote\n"
            self.assertEqual(self.outcome(rules), "conflict", header)
            self.assertEqual(self.outcome(rules, "made/a.xml"), DOC.format("theirs", "b"), header)

    def test_values_arrive_whole(self):
        self.assertFalse(self.marks("mark = //g[@id='other']"))
        for rule in ("mark = //g[@id='a; b']", "mark: //g[@id='a; b']", "mark://g[@id=\"a; b\"] ; it's a comment",
                     "mark = //g # and this", "mark = /d/child::g", f"mark = {'//x | ' * 2000}//g"):
            self.assertTrue(self.marks(rule), rule[:50])

    def test_an_extension_matches_in_either_case_and_a_folder_does_not(self):
        for pattern, name in (("*.xml", "U.XML"), ("*.XML", "u.xml"), ("a/*.xml", "a/U.Xml"), ("./a/*", "a/u.xml")):
            self.assertEqual(self.outcome(f"[{pattern}]\npolicy = local\n", name), DOC.format("mine", "b"), pattern)
        self.assertEqual(self.outcome("[a.b/*]\npolicy = local\n", "a.B/u.xml"), "conflict")

    def test_mistakes_are_named_with_their_place(self):
        for rules, said in (("[*.xml\npolicy = local", ":1:1: this section's name lacks"),
                            ("[*.xml] policy = local", ":1:9: only a comment"),
                            ("[*.xml]\n  mark //s:g[@id='a']", ":2:3: expected"),
                            ("[*.xml]\r\n\r\npolicy = theirs\r\n", ":3:1: ")):
            self.assertIn(".pleachrules" + said, self.outcome(rules))


class Config(Case):
    def commit_under(self, config, status=0, author=""):
        self.write(".config/pleach/config", config)
        self.write("ana/a.txt", self.read("ana/a.txt") + "more\n")
        said = self.pleach("commit -m more", "ana", status, PLEACH_AUTHOR=author)
        return said if status else self.report("log", "ana")["versions"][0]["author"]

    def test_a_name_is_read_rightly_or_refused(self):
        self.team({"a.txt": "one\n"}, ("ana",))
        for encoding in ("utf-8", "utf-8-sig", "utf-16"):
            self.assertEqual(self.commit_under("author = Иван O'Brien ; me\r\n".encode(encoding)), "Иван O'Brien")
        for name, encoding in (("Иван", "cp1251"), ("José", "cp1252"), ("山田", "shift_jis"), ("Łukasz", "cp1250")):
            self.assertIn("config:2:1: this name is in a code page", self.commit_under(f"\nauthor = {name}".encode(encoding), 2))
        self.assertEqual(self.commit_under("; мой файл\nauthor = Ivan".encode("cp1251")), "Ivan")
        self.assertEqual(self.commit_under("author = Иван".encode("cp1251"), author="Иван"), "Иван")
        self.assertIn("not UTF-8", self.commit_under("", 2, author="Jos\udce9"))

    def test_a_key_may_be_a_sign_of_the_syntax(self):
        self.write(".config/pleach/config", "[keys] ; mine\nAlt-: = quit\nAlt-= = quit\nAlt-;=quit\n")
        for key in (":", "=", ";"):
            editor = self.editor("<a/>")
            editor.type("\x1b" + key)
            editor.expect_exit()
