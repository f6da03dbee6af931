"""What must come out the same with every version of libxml2."""
import re

from support.harness import Case

XSD = '<schema xmlns="http://www.w3.org/2001/XMLSchema">{}</schema>'
ANY_A = '<element name="a"/>'
WAYS = ("check", "check --valid", "check --schema s.xsd")


class Limits(Case):
    def setUp(self):
        super().setUp()
        self.write("s.xsd", XSD.format(ANY_A))

    def test_the_stated_depth_holds_with_and_without_a_tree(self):
        self.write("a.xml", "<a>" * 3000 + "</a>" * 3000)
        limit = int(re.search(r"nested too deeply \(the limit is (\d+)\)", self.pleach("check a.xml", status=1))[1])
        self.assertIn(limit, (2000, 2500))
        self.write("a.xml", "<a>" * limit + "</a>" * limit)
        for way in WAYS[0], WAYS[2]:
            self.pleach(f"{way} a.xml")

    def test_entities_may_expand_far_beyond_the_file(self):
        entities = f'<!ELEMENT a ANY><!ATTLIST a k CDATA #IMPLIED><!ENTITY e "{"x" * 1000}"><!ENTITY f "{"&e;" * 2000}">'
        for root in f"<a>{'&e;' * 8000}</a>", f"<a k='{'&e;' * 4000}'/>", "<a>&f;&f;</a>", "<a k='&f;'/>":
            self.write("a.xml", f"<!DOCTYPE a [{entities}]>{root}")
            for way in WAYS:
                self.pleach(f"{way} a.xml")

    def test_a_dtd_may_expand_far_beyond_its_files(self):
        lists = "".join(f"<!ELEMENT e{i} (%names;)*>" for i in range(1500))
        self.write("a.dtd", f'<!ENTITY % names "a{" " * 2000}"><!ELEMENT a ANY>{lists}')
        self.write("a.xml", '<!DOCTYPE a SYSTEM "a.dtd"><a/>')
        self.pleach("check --valid a.xml")

    def test_a_bomb_is_refused_with_the_figure(self):
        general = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
        for rest in "]><a>&e12;</a>", ']><a k="&e12;"/>', ']><a xmlns="&e12;"/>', '<!ATTLIST a k CDATA "&e12;">]><a/>':
            self.write("a.xml", f"<!DOCTYPE a [{general}{rest}")
            self.assertIn("(the limit is 16)", self.pleach("check a.xml", status=1))
        self.write("a.dtd", '<!ENTITY % e0 "ha">' + "".join(f'<!ENTITY % e{i + 1} "{f"%e{i};" * 10}">' for i in range(12)))
        self.write("a.xml", '<!DOCTYPE a SYSTEM "a.dtd"><a/>')
        self.assertIn("(the limit is 16)", self.pleach("check --valid a.xml", status=2))

    def test_long_text_reaches_a_tree_whole(self):
        self.write("a.xml", f'<a k="{"x" * 11_000_000}">{"y&amp;" * 100}{"y" * 11_000_000}</a>')
        self.pleach("check --schema s.xsd a.xml")


class Faults(Case):
    def test_a_fault_is_found_after_many_that_do_not_count(self):
        for fault in "<b></c>", "<p:b/>":
            self.write("a.xml", "<a>" + '<b xmlns:n="no uri"/>' * 300 + f"\n{fault}</a>")
            self.assertIn("a.xml:2:", self.pleach("check a.xml", status=1))

    def test_common_faults_are_explained_at_their_place(self):
        for text, said in (("<a>\nb & c</a>", ":2:3: & must start"), ("<a>\n<b></c></a>", ":2:4: "),
                           ("<a>\n &e;</a>", ":2:2: "), ("<a>\n <b k='1' k='2'/></a>", ":2:2: "),
                           ("<a>\n <p:b/></a>", ":2:2: "), ("<!-- -->\n", ":2:1: the document has no root"),
                           ("<a>\n<<<<<<< x\n</a>", ":2:1: a conflict marker"),
                           (b"<a>\n\xe9 </a>", ":2:1: the file should be in UTF-8")):
            self.write("a.xml", text)
            self.assertIn("a.xml" + said, self.pleach("check a.xml", status=1))

    def test_entities_may_go_undeclared_after_a_parameter_entity(self):
        for subset in '<!ENTITY % p SYSTEM "p.ent">%p;', '<!ENTITY % p "">%p;', "%p;":
            self.write("a.xml", f"<!DOCTYPE a [{subset}]><a k='&e;'>&e;</a>")
            self.pleach("check a.xml")
        self.write("a.xml", '<!DOCTYPE a [<!ENTITY % p "">]><a>&e;</a>')
        self.pleach("check a.xml", status=1)

    def test_the_library_prints_nothing(self):
        rules = '<schema xmlns="http://purl.oclc.org/dsdl/schematron"><pattern><rule context="a">{}</rule></pattern></schema>'
        self.write("a.xml", "<a>b</a>")
        self.write("catalog.xml", "<catalog")
        for name, schema in (("s.xsd", XSD.format('<element name="a" type="none"/>')), ("s.xsd", "<schema"),
                             ("s.xsd", XSD.format('<import namespace="n" schemaLocation="gone.xsd"/>' + ANY_A)),
                             ("s.rnc", 'element a {xsd:string {pattern="(["}}'), ("s.rng", "<grammar"),
                             ("s.rnc", 'element a {xsd:int {minInclusive="x"}}'), ("s.rnc", 'include "http:gone.rnc"'),
                             ("s.sch", rules.format('<assert test="none($x)"/><assert test="(("/><assert test="p:q"/>')),
                             ("s.dtd", '<!ELEMENT a (><!ENTITY % p SYSTEM "gone.ent">%p;')):
            self.write(name, schema)
            said = self.pleach(f"check --schema {name} a.xml", status=None, XML_CATALOG_FILES="catalog.xml")
            self.assertLessEqual(len(said.splitlines()), 1, said)

    def test_files_are_found_whatever_their_paths_hold(self):
        folder = "a b%41#é"
        self.write(f"{folder}/d/a.dtd", '<!ENTITY % m SYSTEM "m%20%2541.mod">%m;')
        self.write(f"{folder}/d/m %41.mod", '<!ELEMENT a (b)><!ELEMENT b EMPTY><!ENTITY e SYSTEM "e%23%2541.xml">')
        self.write(f"{folder}/d/e#%41.xml", "<b/>")
        self.write(f"{folder}/a.xml", '<!DOCTYPE a SYSTEM "d/a.dtd"><a>&e;</a>')
        self.write(f"{folder}/s.xsd", XSD.format('<include schemaLocation="t%20%2541.xsd"/>'))
        self.write(f"{folder}/t %41.xsd", XSD.format(ANY_A))
        for way in WAYS[1:]:
            self.pleach(f"{way} a.xml", folder)
