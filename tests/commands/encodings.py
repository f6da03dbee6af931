"""Files in other encodings than UTF-8, wherever their text goes."""
from support.harness import Case

TAKA = b"\xee\xe0"  # the second code of 髙 in Windows-31J


def document(encoding, first, second=b"b"):
    return b'<?xml version="1.0" encoding="%s"?>\n<d>\n<p>%s</p>\n<hr/>\n<q>%s</q>\n</d>\n' % (encoding, first, second)


class Merging(Case):
    def test_a_conflict_is_written_in_the_encoding_that_it_declares(self):
        base, local, remote = (document(b"ISO-8859-1", word).replace(b"\n", b"") for word in (b"a", b"\xe9", b"\xe8"))
        self.assertEqual(self.merge(base, local, remote, status=1), b"<<<<<<< local\n%s\n=======\n%s\n>>>>>>> remote\n" % (local, remote))
        base, local, remote = document(b"UTF-8", b"\na\n"), document(b"KOI8-R", b"\n\xf6\n"), document(b"UTF-8", "\n山\n".encode())
        self.assertIn(b"\n\xf6\n=======\n&#x5C71;\n", self.merge(base, local, remote, status=1))

    def test_what_no_reference_can_spell_is_a_conflict_by_name(self):
        self.merge(document(b"UTF-8", b"a"), document(b"EUC-JP", b"a"), document(b"UTF-8", "a<!-- ¥ -->".encode()), status=1)
        self.assertIn("U+00A5", self.said)

    def test_a_corrected_declaration_merges_with_edits(self):
        merged = self.merge(document(b"UTF-8", b"\xe9"), document(b"ISO-8859-1", b"\xe9"), document(b"UTF-8", b"\xe9", b"\xe8"))
        self.assertEqual(merged, document(b"ISO-8859-1", b"\xe9", b"\xe8"))

    def test_text_is_not_converted_on_a_guess(self):
        for page, old, new, status in (("cp1252", "café\n", "\nthé\n", 0), ("cp1251", "раз\n", "\nдва\n", 1)):
            merged = self.merge(old.encode(page), old.encode(), (old + new).encode(page), status=status, suffix=".txt")
            self.assertIn(new.strip().encode(page if status else "utf-8"), merged)
        merged = self.merge("раз\n\nb\n".encode("cp1251"), b"b\n", "раз\n\nb\n\nдва\n".encode("cp1251"), suffix=".txt")
        self.assertEqual(merged, "b\n\nдва\n".encode("cp1251"))


class SecondCodes(Case):
    def test_reports_show_the_character(self):
        self.team({"a.xml": document(b"Windows-31J", b"a")})
        self.write("ana/a.xml", document(b"Windows-31J", TAKA))
        self.write("ben/a.xml", document(b"Windows-31J", b"mine"))
        self.assertIn("髙", self.pleach("diff --json", "ana"))
        self.pleach("commit -m name", "ana")
        for line, where in (("blame a.xml", "ana"), ("log a.xml --node //p", "ana"), ("update --policy local", "ben")):
            self.assertIn("髙", self.pleach(line, where))

    def test_the_editor_converts_and_copies_it(self):
        self.write("b.xml", "<b></b>")
        editor = self.editor(document(b"Windows-31J", TAKA), options="+3:1")
        editor.keys("C-c")
        editor.find("Windows-31J")
        editor.keys("DC " * 11)
        editor.type("UTF-8")
        editor.saves(document(b"UTF-8", "髙".encode()))
        editor.find("<hr")
        editor.keys("C-v")
        editor.saves(document(b"UTF-8", "髙".encode()).replace(b"<hr", "<p>髙</p>\n<hr".encode()))

    def test_peers_keep_it(self):
        self.write("ana/a.xml", document(b"Windows-31J", TAKA))
        self.write("ben/other", "")
        self.pleach("peer init a.xml ../shared", "ana")
        self.pleach("peer join ../shared a.xml", "ben")
        theirs = (self.home / "ben/a.xml").read_bytes()
        self.assertIn("<p>髙</p>", theirs.decode("cp932"))
        self.write("ben/a.xml", theirs.replace(b"<q>b", b"<q>c"))
        for author in ("ben", "ana"):
            self.pleach("peer sync a.xml", author)
        self.assertEqual((self.home / "ana/a.xml").read_bytes(), document(b"Windows-31J", TAKA, b"c"))
