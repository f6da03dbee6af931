"""A clean merge is a right one: each kind of merge that could go wrong unseen, and its harmless neighbour."""
from itertools import permutations, product

from support.harness import Case


def changed(text, *pairs):
    """The text with each old part, which stands in it once, replaced by the new one after it."""
    for old, new in zip(pairs[::2], pairs[1::2]):
        assert text.count(old) == 1, (old, text)
        text = text.replace(old, new)
    return text


def lines(root, *items, indent="  "):
    return f"<{root}>\n" + "".join(f"{indent}{item}\n" for item in items) + f"</{root.split()[0]}>\n"


class Trust(Case):
    def merges(self, base, one, other, result, options="", suffix=".xml"):
        """Either side may be the local one."""
        for local, remote in (one, other), (other, one):
            self.assertEqual(self.merge(base, local, remote, options, suffix=suffix), result)

    def conflicts(self, base, one, other, reason, options="", suffix=".xml"):
        for local, remote in (one, other), (other, one):
            self.assertRegex(self.merge(base, local, remote, options, 1, suffix), "(?ms)^<{7} .*^={7}$.*^>{7} ")
            self.assertIn(reason, self.said)

    def both_apply(self, base, one, other, **more):
        self.merges(base, changed(base, *one), changed(base, *other), changed(base, *one, *other), **more)

    def clash(self, base, one, other, reason, **more):
        self.conflicts(base, changed(base, *one), changed(base, *other), reason, **more)


class Identity(Trust):
    def test_a_key_that_counts_yields_to_content(self):
        def sheet(*names):
            return lines("sheet", *(f'<cell ref="A{n}">{name}</cell>' for n, name in enumerate(names, 1)))
        base, grown = sheet("rent", "power", "water"), sheet("wages", "rent", "power", "water")
        self.merges(base, grown, changed(base, ">power", ' bold="1">power'), changed(grown, ">power", ' bold="1">power'))

    def test_a_pair_in_doubt_conflicts_only_once_the_other_side_has_changed_it(self):
        base = lines("staff", *(f"<person><name>{name}</name><city>Oslo</city></person>" for name in ("Ann", "Eve")))
        self.clash(base, ("Ann", "Bob"), ("Ann</name>", "Ann</name><phone>5</phone>"), "not certain")
        self.both_apply(base, ("Ann", "Bob"), ("Eve</name>", "Eve</name><phone>5</phone>"))

    def test_a_boolean_is_no_key(self):
        base = lines("doors", '<door open="true"><at>north gate</at></door>', '<door open="false"><at>south yard</at></door>')
        self.both_apply(base, ('"true"><at>n', '"false"><at>n', '"false"><at>s', '"true"><at>s'), ("gate</at>", "gate</at><bell/>"))

    def test_a_value_stays_with_its_key(self):
        self.write(".pleachrules", "[<settings>]\nentry = settings/name\n")
        def settings(**values):
            return lines("settings", *(part for name, on in values.items() for part in (f"<name>{name}</name>", f"<{on}/>")))
        self.merges(settings(zoom="off", beep="off", mute="on"), settings(beep="off", mute="on", zoom="off"),
                    settings(zoom="on", beep="off", mute="on"), settings(beep="off", mute="on", zoom="on"))

    def test_values_of_flat_records_go_with_their_label(self):
        """Every order of three records, one of which may be new, against an edit of each."""
        forms = {".xml": lambda rows: lines("form", *(f'<ask for="{name}"/>\n  <box need="{need}"/>' for name, need in rows)),
                 ".yaml": lambda rows: "".join(f"{name}:\n  kind: box\n  need: {need}\n" for name, need in rows)}
        base = ["name", "age", "town"]
        for (suffix, form), order, edited in product(forms.items(), permutations(base + ["job"], 3), base):
            # A new label in the place of an old one is taken for a correction.
            if any(new == "job" and old not in order for old, new in zip(base, order)):
                continue
            def version(names, need):
                return form((name, need if name == edited else "no") for name in names)
            result = self.merge(version(base, "no"), version(order, "no"), version(base, "yes"), status=None, suffix=suffix)
            if self.last.returncode != 1:
                self.assertEqual((edited in order, result), (True, version(order, "yes")), (order, edited))

    def test_a_line_added_to_a_flat_record_that_moved(self):
        users = "".join(f"- name: {name}\n  shell: sh\n  root: no\n" for name in ("al", "bo"))
        swapped = changed(users, "al\n", "x\n", "bo\n", "al\n", "x\n", "bo\n")
        self.conflicts(users, swapped, users + "  sudo: yes\n", "not certain", suffix=".yaml")

    def test_a_key_and_a_heading_outweigh_content_that_moved(self):
        text = "<p>Keep the mint in a large pot outside.</p>"
        base = lines("g", f'<sec id="s1"><h>One</h><hr/>{text}</sec>', '<sec id="s2"><h>Two</h></sec>')
        self.both_apply(base, (text, "", "Two</h>", "Two</h>" + text), ("One</h>", "One</h><note/>"))

    def test_equal_cells_follow_their_column(self):
        base = lines("table", "<tr><th>least</th><th>most</th></tr>", "<tr><td>0</td><td>0</td></tr>")
        self.clash(base, ("least</th><th>most", "most</th><th>least"), ("0</td></tr>", "9</td></tr>"), "columns")


class Order(Trust):
    def test_a_short_node_moved_to_two_places(self):
        task = "<task>Fix login</task>"
        base = f"<b><todo>{task}</todo><doing></doing><done></done></b>\n"
        self.clash(base, (task, "", "<doing>", "<doing>" + task), (task, "", "<done>", "<done>" + task), "different places")

    def test_what_follows_a_split_element_follows_both_halves(self):
        base = lines("how", "<do>Lift the lid up. Pour the water in.</do>", "<do>Drink it all.</do>")
        self.both_apply(base, ("up. ", "up.</do>\n  <do>"), ("<do>Drink", "<do>Wait an hour.</do>\n  <do>Drink"))

    def test_nothing_can_stand_between_what_was_joined(self):
        base = lines("how", "<do>Lift the lid up.</do>", "<do>Pour the water in.</do>")
        self.clash(base, ("</do>\n  <do>", " "), ("<do>Pour", "<do>Rinse out every pot.</do>\n  <do>Pour"), "order")

    def test_an_attribute_does_not_reach_half_of_a_split(self):
        base = lines("how", "<do>Lift the lid up. Pour the water in.</do>")
        self.clash(base, ("up. ", "up.</do>\n  <do>"), ("<do>", '<do who="cook">'), "as a whole")

    def test_two_reorderings(self):
        def tracks(order):
            return lines("album", *(f'<track name="{name}"/>' for name in order))
        self.conflicts(tracks("abcd"), tracks("bacd"), tracks("acbd"), "order")
        self.merges(tracks("abcdef"), tracks("bacdef"), tracks("abcdfe"), tracks("bacdfe"))

    def test_where_order_matters_two_insertions_at_one_place_conflict(self):
        base = lines("route", '<stop name="a"/>', '<stop name="z"/>')
        sides = [changed(base, '<stop name="z"', f'<stop name="{name}"/>\n  <stop name="z"') for name in ("pier", "mill")]
        self.merge(base, *sides)
        self.write(".pleachrules", "[<route>]\nordered = route\n")
        self.conflicts(base, *sides, "")


class Splice(Trust):
    def test_touching_words_conflict_unless_the_unit_is_word(self):
        for base, suffix in ("<p>Take 2 spoons a day.</p>\n", ".xml"), ("Take 2 spoons a day.\n", ".txt"):
            self.clash(base, ("2", "6"), ("spoons", "cups"), "same phrase", suffix=suffix)
            self.both_apply(base, ("2", "6"), ("spoons", "cups"), options="--unit word", suffix=suffix)
            self.both_apply(base, ("2", "6"), ("day", "week"), suffix=suffix)

    def test_words_touch_across_inline_tags(self):
        self.clash("<p>Take <b>2</b> spoons a day.</p>\n", ("2", "6"), ("spoons", "cups"), "same phrase")
        self.clash("<p><r><t>Take 2</t></r><r><s><b/></s><t> spoons.</t></r></p>\n", ("2", "6"), ("spoons", "cups"), "same phrase")
        self.both_apply("<p><x>2</x><y>spoons</y></p>\n", ("2", "6"), ("spoons", "cups"))

    def test_a_word_that_outlasts_a_rewriting_by_chance(self):
        self.clash("<p>We send all the items using plain presence stanzas today.</p>\n",
                   ("send all the items", "then report", "stanzas", "messages"), ("plain", "signed"), "same phrase")

    def test_characters_of_scripts_without_spaces_do_not_splice(self):
        self.clash("<p>请在三天内回复。</p>\n", ("三", "五"), ("天", "周"), "same phrase")
        self.clash("<p>รอสามวันก่อน</p>\n", ("สาม", "ห้า"), ("วัน", "ปี"), "same")

    def test_numbers_in_a_row_keep_their_positions(self):
        self.both_apply("<m>0 0 0 0 1 0 0 0</m>\n", ("0 1 0", "0 0 0"), ("<m>0", "<m>7"))

    def test_indentation_is_content_in_source_files_and_listings(self):
        code = "if ready:\n    start()\nlog()\ndone()\n"
        edits = ("log()", "    log()"), ("done()", "flush()\ndone()")
        self.clash(code, *edits, "indentation", suffix=".py")
        self.clash(f"<doc><codeblock>{code}</codeblock></doc>\n", *edits, "indentation")
        self.clash(f"```\n{code}```\n", *edits, "indentation", suffix=".md")
        self.write(".pleachrules", "[*.xml]\nverbatim = sample\n")
        self.clash(f"<doc><sample>{code}</sample></doc>\n", *edits, "indentation")
        self.clash("a:\n  b: 1\n  c: 2\n", ("  c", "c"), ("  c", "    c"), "same white space", suffix=".yaml")

    def test_each_half_of_a_rewritten_sentence_is_what_its_author_wrote(self):
        sides = "<p>Every guest must sign the book at the door.</p>\n", "<p>Visitors may leave a card in the hall.</p>\n"
        self.assertEqual(self.merge("<p>Visitors should sign the book in the hall.</p>\n", *sides, status=1),
                         f"<<<<<<< local\n{sides[0]}=======\n{sides[1]}>>>>>>> remote\n")


class Twice(Trust):
    BASE = lines("film", "<year>1999</year>", "<rated>PG</rated>", "<length>90</length>")

    def adding(self, first, last):
        return ("<year>", first + "\n  <year>"), ("</length>", "</length>\n  " + last)

    def test_a_field_that_stands_once(self):
        self.clash(self.BASE, *self.adding("<studio>North</studio>", "<studio>East</studio>"), "holds once")
        self.write(".pleachrules", "[<film>]\nmany = studio\n")
        self.both_apply(self.BASE, *self.adding("<studio>North</studio>", "<studio>East</studio>"))

    def test_a_rule_says_what_stands_once(self):
        edits = self.adding("<note>Dubbed in parts</note>", "<note>Restored</note>")
        self.both_apply(self.BASE, *edits)
        self.write(".pleachrules", "[<{film,play}>]\nonce = film/note\n")
        self.clash(self.BASE, *edits, "holds once")

    def test_two_containers_whose_children_do_not_meet_are_united(self):
        sides = [changed(self.BASE, "</length>", f"</length>\n  <crew>\n    {member}\n  </crew>")
                 for member in ("<editor>Ito</editor>", "<camera>Lund</camera>")]
        self.assertEqual(self.merge(self.BASE, *sides), changed(sides[0], "<editor>", "<camera>Lund</camera>\n    <editor>"))

    def test_one_new_name_in_two_parents(self):
        self.write(".pleachrules", "[<map>]\nid = town/@code\n")
        base = lines("map", "<north><lake/></north>", "<south><hill/></south>")
        self.clash(base, ("<lake/>", '<lake/><town code="k">Kiel</town>'), ("<hill/>", '<hill/><town code="k">Köln</town>'), "same name")


class Refer(Trust):
    BASE = lines("doc", '<part id="roots">Below the ground</part>', '<part id="leaves">Up in the air</part>')

    def test_a_new_link_to_an_id_that_is_gone(self):
        link = "air", 'air <a href="#roots"/>'
        self.clash(self.BASE, ('"roots"', '"base"'), link, "links to a name")
        self.clash(self.BASE, ('<part id="roots">Below the ground</part>\n  ', ""), link, "links to a name")
        self.both_apply(self.BASE, ("Below", "Under"), link)

    def test_a_new_link_to_an_id_that_now_names_another_node(self):
        def notes(*texts):
            return lines("doc", "<p>See</p>", *(f'<note id="n{n}">{text}</note>' for n, text in enumerate(texts, 1)))
        base = notes("On cats", "On dogs")
        self.conflicts(base, notes("On fish", "On cats", "On dogs"), changed(base, "See", "See <to>#n2</to>"), "links to a name")

    def test_a_rule_names_a_link(self):
        self.write(".pleachrules", "[<doc>]\nlink = see/@what\n")
        self.clash(self.BASE, ('"roots"', '"base"'), ("air", 'air <see what="roots"/>'), "links to a name")

    def test_a_new_row_and_new_columns(self):
        base = lines("table", "<tr><td>oak</td><td>30</td></tr>", "<tr><td>ash</td><td>25</td></tr>")
        row = "</table>", "  <tr><td>elm</td><td>20</td></tr>\n</table>"
        self.clash(base, ("30</td>", "30</td><td>m</td>", "25</td>", "25</td><td>m</td>"), row, "columns")
        self.both_apply(base, ("30", "31", "25", "26"), row)


class Layout(Trust):
    def test_new_lines_take_the_new_indentation(self):
        def shelf(indent, *names):
            return lines("shelf", *(f'<jar name="{name}">\n{indent * 2}<full/>\n{indent}</jar>' for name in names), indent=indent)
        self.merges(shelf("  ", "a", "b"), shelf("\t", "a", "b"), shelf("  ", "a", "new", "b"), shelf("\t", "a", "new", "b"))

    def test_a_line_among_wrapped_ones_is_indented_like_them(self):
        base = lines("doc", "<p>First thing here.</p>", "<p>Second one there.</p>")
        wrapped = lines("doc", "<sec>", "  <p>First thing here.</p>", "  <p>Second one there.</p>", "</sec>")
        self.merges(base, wrapped, changed(base, "<p>Second", "<ul>\n    <li/>\n  </ul>\n  <p>Second"),
                    changed(wrapped, "<p>Second", "<ul>\n      <li/>\n    </ul>\n    <p>Second"))


class Needless(Trust):
    def test_lists_merge_by_item(self):
        self.merges('<p class="a b"/>', '<p class="b"/>', '<p class="a b c"/>', '<p class="b c"/>')
        self.both_apply('<p style="top:1px;left:2px"/>', ("1px", "5px"), ("2px", "0"))
        self.clash('<p style="top:1px;left:2px"/>\n', ("1px", "5px"), ("1px", "0"), "")
        self.both_apply("<Project><NoWarn>A1;B2</NoWarn></Project>", ("A1;", ""), ("B2", "B2;C3"))

    def test_a_rule_names_a_list(self):
        edits = ("red", "pink"), ("blue", "blue,grey")
        self.clash('<cup hues="red,blue"/>\n', *edits, "")
        self.write(".pleachrules", '[*.{xml,cup}]\nlist = cup/@hues ","\n')
        self.both_apply('<cup hues="red,blue"/>\n', *edits)

    def test_mistakes_in_rules_name_their_place_and_cause(self):
        for rule, cause in {"list = @a": "one character in quotes", "once = @a": "is an attribute", "id = a": "an id is an attribute",
                            "link = a//b": "names nothing", "twice = a": "is no rule"}.items():
            self.write(".pleachrules", f"[*]\n{rule}\n")
            self.write("a.xml", "<a/>")
            self.assertRegex(self.pleach("merge a.xml a.xml a.xml", status=2), rf"\.pleachrules:2:.*{cause}")


class Review(Trust):
    BASE = lines("doc", "<p>The red door opens at nine. Ring twice.</p>", "<p>Bring a coat.</p>")

    def review(self, base, local, remote):
        self.merge(base, local, remote, "--json")
        return [(entry["line"], entry["node"], entry["text"]) for entry in self.report("merge base.xml local.xml remote.xml -o out")["review"]]

    def test_two_authors_in_one_sentence(self):
        local = changed(self.BASE, "red", "blue", "<doc>", "<doc>\n  <h/>")
        self.assertEqual(self.review(self.BASE, local, changed(self.BASE, "nine", "ten")), [(3, "/doc/p[1]", "both changed this sentence")])
        self.merge(self.BASE, local, changed(self.BASE, "nine", "ten"))
        self.assertRegex(self.last.stderr.decode(), r":3:\d+: .*both changed this sentence")
        self.assertEqual(self.review(self.BASE, local, changed(self.BASE, "twice", "once")), [])

    def test_two_authors_in_one_record(self):
        base = lines("shop", '<ware name="tea" price="4" per="box"/>', '<ware name="jam" price="3" per="jar"/>')
        self.assertEqual(self.review(base, changed(base, '"4"', '"9"'), changed(base, "box", "kilo")), [(2, "/shop/ware[1]", "both changed this record")])
        self.assertEqual(self.review(base, changed(base, '"4"', '"9"'), changed(base, "jar", "kilo")), [])

    def test_an_edit_that_followed_an_inferred_move(self):
        base = lines("doc", "<front><h>Start</h><p>Bring a warm coat along.</p></front>", "<back><h>End</h></back>")
        moved = changed(base, "<p>Bring a warm coat along.</p>", "", "End</h>", "End</h><p>Bring a warm coat along.</p>")
        (line, _, text), = self.review(base, moved, changed(base, "warm", "dry"))
        self.assertEqual((line, "moved" in text), (3, True))

    def test_update_lists_them(self):
        self.team({"a.xml": self.BASE})
        self.change("ana", "a.xml", "red", "blue")
        self.edit("ben/a.xml", "nine", "ten")
        self.assertEqual([(entry["path"], entry["author"]) for entry in self.report("update --dry-run", "ben")["review"]], [("a.xml", "ana")])
        self.pleach("update", "ben")
        self.assertIn("a.xml:2:", self.last.stderr.decode())


class Reading(Trust):
    def test_marker_styles_and_labels(self):
        sides = "<a>\n<b>one</b>\n</a>\n", "<a>\n<b>uno</b>\n</a>\n", "<a>\n<b>eins</b>\n</a>\n"
        for style in "diff3", "zdiff3":
            self.assertEqual(self.merge(*sides, f"--conflict-style {style} --label mine --label old --label yours", 1),
                             "<a>\n<<<<<<< mine\n<b>uno</b>\n||||||| old\n<b>one</b>\n=======\n<b>eins</b>\n>>>>>>> yours\n</a>\n")
        self.merge(*sides, "--conflict-style diff4", 2)
        self.assertIn("zdiff3", self.said)

    def test_no_hunk_holds_white_space_alone(self):
        base = lines("a", "<b>one</b>", "<c/>", "<d>two</d>")
        marked = self.merge(base, changed(base, "one", "uno", "  <c/>", "\n\t<c/>"), changed(base, "one", "eins", "  <c/>", "    <c/>"), status=1)
        self.assertEqual(marked.count("<<<<<<<"), 1)

    def test_a_replacement_is_not_called_a_deletion(self):
        base = lines("a", "<h/>", "<old>Some words here</old>", "<f/>")
        self.clash(base, ("<old>Some words here</old>", '<img src="x.png"/>'), ("words", "lines"), "replaced what")
        self.clash(base, ("<old>Some words here</old>\n  ", ""), ("words", "lines"), "deleted what")

    def test_combine_keeps_punctuation_once_and_says_when_it_picked(self):
        def outcome(*sides):
            return self.merge(*sides, "--policy combine"), self.report("merge base.xml local.xml remote.xml -o out --policy combine")["conflicts"][0]["outcome"]
        self.assertEqual(outcome("<p>A pot.</p>", "<p>A tub.</p>", "<p>A bucket.</p>"), ("<p>A bucket tub.</p>", "combined"))
        self.assertEqual(outcome("<p>A (pot), b</p>", "<p>A (tub), b</p>", "<p>A (bucket), b</p>")[0], "<p>A (bucket tub), b</p>")
        self.assertEqual(outcome("<p>Go home.</p>", "<p>Go home, now.</p>", "<p>Go home, please.</p>")[0], "<p>Go home, please now.</p>")
        self.assertEqual(outcome('<p n="one"/>', '<p n="uno"/>', '<p n="eins"/>'), ('<p n="uno"/>', "local"))
