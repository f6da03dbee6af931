"""Books of several files, their schemas, and what is said about them."""
import os

from support.harness import Case

XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
DTD = """<?xml version="1.0" encoding="ISO-8859-1"?><!-- Caf\xe9 -->
<!ELEMENT book (title, sec+)><!ELEMENT title (#PCDATA)><!ELEMENT sec (title, (p|sec)*)><!ELEMENT p (#PCDATA|ref)*>
<!ELEMENT ref EMPTY><!ATTLIST ref to IDREF #REQUIRED><!ATTLIST sec name ID #IMPLIED kind (a|b) "a">
<!ATTLIST p xmlns:x CDATA #FIXED "urn:x" x:note CDATA #IMPLIED>""".encode("latin-1")
BOOK = {
    "b.dtd": DTD,
    "parts.ent": '<!ENTITY one SYSTEM "text/one.xml"><!ENTITY two SYSTEM "text/two.xml">',
    "book.xml": '<!DOCTYPE book SYSTEM "b.dtd" [<!ENTITY tool "bill\'hook"><!ENTITY % parts SYSTEM "parts.ent">%parts;]>\n'
                "<book><title>&tool;</title>\n&one;\n&two;</book>\n",
    "text/one.xml": '<?xml encoding="UTF-8"?>\n<sec name="cut"><title>Cut low</title>\n<p x:note="&tool;">Use the &tool; well.</p></sec>\n'
                    '<sec name="lay"><title>Lay flat</title></sec>\n',
    "text/two.xml": '<sec name="bind"><title>Bind</title>\n<p>See <ref to="cut"/> first.</p></sec>\n',
}


class Books(Case):
    def files(self, files, folder=""):
        for path, content in files.items():
            self.write(folder + path, content)

    def errors(self, line, where=""):
        return self.pleach(f"check --valid {line}", where, 1).splitlines()


class Entities(Books):
    def test_a_book_and_each_part_are_valid_in_any_folder(self):
        for folder in "plain", "a b#c?d%41 é":
            self.files(BOOK, folder + "/")
            self.assertEqual(self.pleach("check --valid book.xml text/one.xml text/two.xml", folder), "")
            self.assertEqual(self.pleach("check --valid one.xml", folder + "/text"), "")
            self.assertEqual(self.pleach(f"check --valid '{folder}/text/one.xml'"), "")

    def test_errors_name_the_file_that_they_are_in(self):
        self.files(BOOK)
        self.edit("text/two.xml", '"cut"', '"cat"')
        self.edit("text/one.xml", 'name="lay"', 'name="bind" knd="b"')
        self.assertEqual(self.errors("book.xml text/two.xml"), [
            "text/one.xml:4:18: the attribute knd is not allowed on <sec> (did you mean kind?); expected kind",
            'text/two.xml:1:6: the id "bind" is used twice; the other is at text/one.xml:4',
            'text/two.xml:2:13: to links to "cat", and no element has that id'])
        self.assertEqual([(problem["path"], problem["line"]) for problem in self.report("check --valid text/one.xml", status=1)["files"][0]["problems"]],
                         [("text/one.xml", 4)] * 2)

    def test_a_part_is_well_formed_only_within_its_book(self):
        self.files(BOOK)
        self.pleach("check text/one.xml")
        self.edit("text/one.xml", "the &tool;", "the &toll;")
        self.assertRegex(self.pleach("check text/one.xml", status=1), "^text/one.xml:3:.*toll")
        self.write("text/stray.xml", "<sec/><sec/>")
        self.pleach("check text/stray.xml", status=1)

    def test_a_master_rule_reaches_a_book_that_is_far_away(self):
        self.files({"build/all.xml": '<!DOCTYPE book SYSTEM "b.dtd" [<!ENTITY tool "axe">]><book><title/><sec name="old"><title/></sec></book>',
                    "build/b.dtd": DTD, "src/new.xml": '<sec><title>&tool;</title></sec><p><ref to="old"/></p>'})
        self.pleach("check src/new.xml", status=1)
        self.write(".pleachrules", "[src/*]\nmaster = build/all.xml\n")
        self.pleach("check --valid src/new.xml")
        self.edit("src/new.xml", "old", "odd")
        self.assertIn("odd", self.errors("src/new.xml")[0])

    def test_a_missing_file_a_circle_and_a_broken_part(self):
        for change, error in {"&one;": "text/two.xml:1:1: text/two.xml includes itself", "<sec>": "text/two.xml:1:"}.items():
            self.files({**BOOK, "text/two.xml": change.replace("one", "two")})
            self.assertEqual([line[:len(error)] for line in self.errors("book.xml")], [error])
        self.assertIn("not all was checked: a part of the book: text/two.xml:1:", self.pleach("check --valid text/one.xml"))
        os.remove(self.home / "text/two.xml")
        self.assertEqual(self.errors("book.xml"), ["book.xml:4:1: &two; cannot be included: text/two.xml does not exist"])

    def test_nothing_outside_the_project_is_included(self):
        self.write("private.xml", "<hidden/>")
        self.files({**BOOK, ".pleachrules": ""}, "project/")
        os.symlink("../private.xml", self.home / "project/link.xml")
        for address in "../private.xml", "link.xml", f"file://{self.home}/private.xml":
            self.write("project/parts.ent", f'<!ENTITY one SYSTEM "{address}"><!ENTITY two "">')
            (error,) = self.errors("book.xml", "project")
            self.assertRegex(error, "^book.xml:3:1: .*outside the project")

    def test_parts_are_committed_and_merged_by_node(self):
        self.team(BOOK)
        self.change("ana", "text/one.xml", "Lay flat", "Lay them flat")
        self.edit("ben/text/one.xml", 'name="lay"', 'name="lay" kind="b"')
        self.pleach("lock text/one.xml '/sec[1]'", "ben")
        self.assertEqual(self.pleach("update", "ben"), "merged   text/one.xml\nUpdated to version 2\n")
        self.assertIn('<sec name="lay" kind="b"><title>Lay them flat', self.read("ben/text/one.xml"))
        self.pleach("commit -m mine", "ben")
        self.pleach("verify", "ben")
        self.edit("ben/text/one.xml", "&tool; well", "&fool; well")
        self.assertIn("fool", self.pleach("commit -m slip", "ben", 1))

    def test_a_merge_of_a_part_obeys_the_books_schema(self):
        self.files({**BOOK, ".pleachrules": "[*]\nmany = p\n", "b.dtd": DTD.replace(b"(p|sec)*", b"p?")})
        base = BOOK["text/one.xml"]
        self.merge(base, *(base.replace("flat</title>", f"flat</title><p>{word}</p>") for word in ("Slope it", "Bend")), "--path text/one.xml", 1)
        self.assertIn("each change is fine, but not both", self.said)

    def test_an_update_lists_the_links_that_it_breaks(self):
        self.team({**BOOK, "text/two.xml": BOOK["text/two.xml"].replace("first", '<ref to="gone"/>')})
        self.change("ana", "text/one.xml", 'name="lay"', 'name="flat"')
        self.edit("ben/text/two.xml", "See", 'See <ref to="lay"/>')
        (entry,) = self.report("update --dry-run", "ben")["review"]
        self.assertEqual((entry["path"], entry["line"], entry["node"]), ("text/two.xml", 2, "/sec/p/ref[1]/@to"))
        self.assertRegex(self.pleach("update", "ben"), 'text/two.xml:2:17: review .*"lay" leads nowhere: no element in book.xml has')


class XInclude(Books):
    def setUp(self):
        super().setUp()
        self.write("s.rnc", 'default namespace = "urn:b"\nstart = element book {sec+}\nsec = element sec {attribute xml:id {xsd:ID}?, (text | sec | ref)*}\n'
                            "ref = element ref {attribute to {xsd:IDREF}}")

    def book(self, *includes):
        self.write("book.xml", f'<?xml-model href="s.rnc"?><book xmlns="urn:b" {XI}>\n' + "\n".join(includes) + "</book>")

    def test_parts_keep_their_own_entities_and_namespaces(self):
        self.book('<xi:include href="a/one.xml"/>')
        self.write("a/one.xml", f'<!DOCTYPE sec [<!ENTITY to "deep">]><b:sec xmlns:b="urn:b" {XI}><b:ref to="&to;"/><xi:include href="two.xml"/></b:sec>')
        self.write("a/two.xml", '<sec xmlns="urn:b" xml:id="deep"/>')
        self.pleach("check --valid book.xml a/one.xml a/two.xml")
        self.write("a/two.xml", '<sec xml:id="deep"/>')
        self.assertEqual(self.errors("a/two.xml"), ['a/two.xml:1:1: the unknown element <sec> is not allowed in <b:sec>; it needs xmlns="urn:b"'])

    def test_pointers_text_and_fallbacks(self):
        self.write("pool.xml", '<pool xmlns="urn:b"><sec xml:id="x"><sec/></sec><odd/></pool>')
        self.write("code.c", "a < b && c")
        self.book('<xi:include href="pool.xml" xpointer="x"/>', '<xi:include href="pool.xml" xpointer="element(x/1)"/>',
                  '<xi:include href="pool.xml" xpointer="xmlns(q=urn:b)xpointer(//q:sec/q:sec)"/>', '<sec><xi:include href="code.c" parse="text"/></sec>',
                  '<xi:include href="no.xml"><xi:fallback><sec/></xi:fallback></xi:include>')
        self.assertEqual(self.pleach("check --valid book.xml"), "")
        self.book('<xi:include href="pool.xml" xpointer="element(/1/2)"/>', '<xi:include href="pool.xml" xpointer="y"/>', '<xi:include href="book.xml"/>')
        self.assertRegex("\n".join(self.errors("book.xml")), "^pool.xml:1:49: .*odd.*\nbook.xml:3:1: .*selects nothing\nbook.xml:4:1: .*in a circle$")

    def test_includes_cannot_grow_without_bound(self):
        for level in range(12):
            self.write(f"{level}.xml", f'<sec xmlns="urn:b" {XI}>' + f'<xi:include href="{level + 1}.xml"/>' * 10 * (level < 11) + "</sec>")
        self.book('<xi:include href="0.xml"/>')
        self.assertIn("expand to more than", self.errors("book.xml")[0])


class Dita(Books):
    HEAD = '<!DOCTYPE {} PUBLIC "-//OASIS//DTD DITA {}//EN" "none.dtd">\n'
    FILES = {
        "dtd/d.dtd": "<!ELEMENT map ANY><!ELEMENT topicref EMPTY><!ELEMENT topic ANY><!ELEMENT p ANY>" + "".join(
            f"<!ATTLIST {name} id NMTOKEN #IMPLIED href CDATA #IMPLIED keys CDATA #IMPLIED keyref CDATA #IMPLIED conref CDATA #IMPLIED "
            "conkeyref CDATA #IMPLIED scope CDATA #IMPLIED>" for name in ("topicref", "topic", "p")),
        "dtd/cat alog.xml": '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><public publicId="-//OASIS//DTD DITA Map//EN" uri="d.dtd"/>'
                            '<public publicId="-//OASIS//DTD DITA Topic//EN" uri="d.dtd"/></catalog>',
        ".pleachrules": "[*]\ncatalog = dtd/cat alog.xml\n",
        "all.ditamap": HEAD.format("map", "Map") + '<map><topicref keys="cut" href="t/a.dita"/>\n<topicref href="t/b.dita"/><topicref href="x.dita" scope="peer"/></map>',
        "t/a.dita": HEAD.format("topic", "Topic") + '<topic id="a"><p id="low">Low</p></topic>',
        "t/b.dita": HEAD.format("topic", "Topic") + '<topic id="b"><p id="low" keyref="cut"/><p conref="a.dita#a/low"/>\n<p conkeyref="cut/low"/><p href="#./low"/></topic>',
    }

    def test_a_catalog_from_the_rules_or_the_environment(self):
        self.files(self.FILES)
        self.assertEqual(self.pleach("check --valid all.ditamap t/a.dita t/b.dita"), "")
        os.remove(self.home / ".pleachrules")
        self.assertIn("no XML catalog has", self.errors("t/a.dita")[0])
        self.pleach("check --valid all.ditamap", XML_CATALOG_FILES="dtd/cat%20alog.xml")

    def test_keys_and_conrefs_must_lead_somewhere(self):
        for path, old, new, places in [("t/a.dita", '"low"', '"high"', ["t/b.dita:2", "t/b.dita:3"]), ("all.ditamap", '"cut"', '"hew"', ["t/b.dita:2", "t/b.dita:3"]),
                                       ("all.ditamap", "b.dita", "c.dita", ["all.ditamap:3"]), ("t/a.dita", "<p ", "<p x='' ", ["t/a.dita:2"]),
                                       ("t/a.dita", "Low", '<p conref="#a/low"/>', ["t/a.dita:2"]), ("all.ditamap", "t/b.dita", "all.ditamap", ["all.ditamap:3"])]:
            self.files(self.FILES)
            self.edit(path, old, new)
            self.assertEqual([line.rsplit(":", line.count(":") - 1)[0] for line in self.errors("all.ditamap")], places, new)

    def test_an_update_lists_a_new_link_to_a_topic_that_is_gone(self):
        self.team({**self.FILES, "t/c.dita": self.FILES["t/a.dita"]})
        self.pleach("rm t/c.dita", "ana")
        self.pleach("commit -m less", "ana")
        self.edit("ben/t/a.dita", "Low", '<p href="c.dita"/>')
        self.assertRegex(self.pleach("update", "ben"), "t/a.dita:2:.*review.*t/c.dita does not exist")


class Messages(Books):
    def test_each_fault_gives_one_error_that_says_what_would_do(self):
        self.write("s.rnc", 'element r {element head {attribute n {xsd:int}, attribute on {"yes" | "no"}?}, element item {xsd:date}+, element end {empty}}')
        sound = '<r><head n="1"/><item>2020-01-01</item><end/></r>'
        for old, new, error in [
                (' n="1"', "", "1:4: <head> needs the attribute n"),
                ('n="1"', 'm="1"', "1:10: the attribute m is not allowed on <head>; expected n or on"),
                ('"1"', '"1" on="si"', '1:16: "si" is not allowed for the attribute on of <head>; expected "no" or "yes"'),
                ("2020-01", "soon", '1:23: "soon-01" is not allowed in <item>; expected a date'),
                ("head", "haed", "1:4: the unknown element <haed> is not allowed in <r> (did you mean head?); expected head"),
                ('<head n="1"/>', "", "1:4: <item> is not allowed yet in <r>; expected head"),
                ("<end/>", "<end/><end/>", "1:46: <end> is not allowed here in <r>; expected the end tag"),
                ("<end/>", "", "1:40: <r> ends too soon; expected end or item"),
                ("<end/>", "so<end/>", '1:40: the text "so" is not allowed here in <r>; expected end or item')]:
            self.write("a.xml", sound.replace(old, new))
            self.assertEqual(self.errors("a.xml --schema s.rnc"), ["a.xml:" + error])

    def test_a_fault_in_a_schema_is_named_and_is_status_2(self):
        self.write("a.xml", "<r/>")
        for schema, fault in {"start = r": "s.rnc:1: r is not defined", "start = a\na = a": "refers to itself", "element r {\na, b | c}": "s.rnc:2: to mix , | and &, a pair of brackets",
                              "element r {xsd:odd}": "odd", 'include "s.rnc"': "includes itself", "start = empty\nstart = text": "defined twice"}.items():
            self.write("s.rnc", schema)
            self.assertIn(fault, self.pleach("check a.xml --schema s.rnc", status=2))

    def test_a_merge_says_why_it_could_not_validate(self):
        self.write("s.rnc", "element r {element a {text}, element b {text}}")
        self.write("odd.rnc", "element r {")
        for head, extra, reason in [("s.rnc", "", None), ("no.rnc", "", "no.rnc does not exist"), ("odd.rnc", "", "cannot be used"),
                                    ("s.rnc", "<c/>", "local version is not valid")]:
            self.merge(*(f'<?xml-model href="{head}"?><r><a>{a}</a><b>{b}</b>{extra}</r>' for a, b in ("ab", "Ab", "aB")))
            self.assertRegex(self.said, f"^local.xml: the result was not validated: .*{reason}.*\n$" if reason else "^$")
            self.assertEqual(len(self.report("merge base.xml local.xml remote.xml -o out")["not_validated"]), bool(reason))


class Schematron(Books):
    def check(self, rules, content, status):
        self.write("s.sch", f'<schema xmlns="http://purl.oclc.org/dsdl/schematron"><ns prefix="n" uri="urn:n"/>{rules}</schema>')
        self.write("a.xml", f'<?xml-model href="s.sch"?><r xmlns="urn:n">\n{content}</r>')
        return self.pleach("check --valid a.xml", status=status)

    def test_rules_variables_and_messages(self):
        rules = ('<let name="most" value="2"/><pattern><rule abstract="true" id="small"><assert test="@v &lt;= $most"><name/> has <value-of select="@v"/></assert></rule>'
                 '<rule context="n:a[@free]"/><rule context="n:a | n:b"><extends rule="small"/><report role="warning" test="../*[@v > current()/@v]">outdone</report></rule></pattern>')
        self.assertEqual(self.check(rules, '<a v="9" free=""/>\n<b v="3"/>', 1), "a.xml:3:1: b has 3\na.xml:3:1: warning: outdone\n")
        self.assertEqual(self.check(rules, '<a v="1"/><a v="2"/>', 0), "a.xml:2:1: warning: outdone\n")

    def test_abstract_patterns(self):
        rules = ('<pattern abstract="true" id="has"><rule context="$it"><assert test="$part">lacks a part</assert></rule></pattern>'
                 '<pattern is-a="has"><param name="it" value="n:a"/><param name="part" value="@v"/></pattern>')
        self.assertEqual(self.check(rules, '<a v=""/><a/>', 1), "a.xml:2:10: lacks a part\n")

    def test_what_was_not_checked_is_named(self):
        rules = '<pattern><rule context="n:a"><assert test="matches(., \'x\')">x</assert><assert test="@v">no v</assert></rule></pattern>'
        self.assertRegex(self.check(rules, '<a v=""/>', 0), "^a.xml: no error was found, but not all was checked: 1 rule of s.sch.*XPath 1.0\n$")
        self.assertIn("no v", self.check(rules, "<a/>", 1))
        self.write("s.rnc", "element r {empty}")
        self.write("n.nvdl", "")
        self.write("a.xml", '<?xml-model href="s.rnc"?><?xml-model href="n.nvdl"?><?xml-model href="far.sch"?><r/>')
        (file,) = self.report("check --valid a.xml")["files"]
        self.assertRegex(" ".join(sorted(entry["message"] for entry in file["unchecked"])), "far.sch.*n.nvdl")

    def test_rules_inside_a_compact_schema(self):
        self.write("s.rnc", 'namespace s = "http://purl.oclc.org/dsdl/schematron"\n'
                            'start = [s:pattern [s:rule [context = "r" s:assert [test = "@a" "needs a"]]]] element r {attribute a {text}?}')
        self.write("a.xml", '<?xml-model href="s.rnc"?><?xml-model href="s.rnc" schematypens="http://purl.oclc.org/dsdl/schematron"?><r/>')
        self.assertIn("needs a", self.errors("a.xml")[0])

    def test_an_order_that_xpath_1_would_take_for_numbers_is_not_checked(self):
        self.write("a.xml", '<?xml-model href="s.sch"?><r id="b" n="3"/>')
        for test, said in ("@id &lt; 'z'", "not all was checked"), ("@n &lt; 2", "wrong"), ("count(*) > @n", "wrong"):
            self.write("s.sch", '<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">'
                                f'<pattern><rule context="r"><assert test="{test}">wrong</assert></rule></pattern></schema>')
            self.assertIn(said, self.pleach("check --valid a.xml", status=int(said == "wrong")))


class Addresses(Books):
    def test_an_include_goes_by_xml_base(self):
        self.files({"s.rnc": "start = r\nr = element r {attribute xml:base {text}?, r*}", "a/b/c.xml": "<r/>",
                    "m.xml": f'<?xml-model href="s.rnc"?><r {XI} xml:base="a/x.xml"><r xml:base="b/"><xi:include href="c.xml"/></r></r>'})
        self.assertEqual(self.pleach("check --valid m.xml"), "")
        self.edit("m.xml", 'href="c.xml"', 'href="c.xml" parse="txt"')
        self.assertIn('parse must be "xml" or "text"', self.errors("m.xml")[0])

    def test_a_map_hands_down_scope_and_names_copies(self):
        self.files({"s.rnc": "start = e\ne = element * {attribute * {text}*, e*}", ".pleachrules": "[*.{dita,ditamap}]\nschema = s.rnc\n",
                    "m.ditamap": '<map><topicgroup scope="peer"><topicref href="far.dita"/><topicref scope="local" href="a.dita" copy-to="z.dita"/></topicgroup></map>',
                    "a.dita": '<topic id="a"><xref href="z.dita#a"/></topic>'})
        self.assertEqual(self.pleach("check --valid m.ditamap"), "")
        self.edit("m.ditamap", "</map>", '<topicref href="near.dita"/></map>')
        self.edit("a.dita", "z.dita#a", "z.dita#b")
        self.assertEqual(len(self.errors("m.ditamap")), 2)

    def test_a_prefix_that_a_missing_dtd_would_supply(self):
        self.write("a.xml", '<!DOCTYPE a SYSTEM "no.dtd"><a xlink:href="x"/>')
        self.assertRegex(self.errors("a.xml")[0], "xlink.*its DTD might supply that, but no.dtd does not exist")

    def test_an_update_that_takes_an_entity_out_of_another_file(self):
        self.team({**BOOK, "parts.ent": BOOK["parts.ent"] + '<!ENTITY old "x">'})
        self.change("ana", "parts.ent", '<!ENTITY old "x">', "")
        self.edit("ben/text/two.xml", "first", "&old;")
        (review,) = self.report("update", "ben")["review"]
        self.assertIn("&old;", str(review))

    def test_values_that_libxml2_lets_through(self):
        for kind, good, bad in ("base64Binary", "YQ==", "!!!!"), ("double", "1e3", "1e"):
            self.write("s.rnc", f"element a {{xsd:{kind}}}")
            for value in good, bad:
                self.write("a.xml", f"<a>{value}</a>")
                self.pleach("check --schema s.rnc a.xml", status=int(value == bad))
