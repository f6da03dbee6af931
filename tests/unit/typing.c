/* The editing rules, key by key. | is the cursor. */
#include "model/edit/drafts.h"
#include "model/edit/pasting.h"
#include "model/edit/refilling.h"
#include "model/edit/structure.h"
#include "tests/support/testing.h"

typedef struct {
    const char *before, *keys, *after;
    const char *refusal; /* part of what the last refused key says */
} Case;

static void check_cases(const Case *cases, size_t count)
{
    for (const Case *one = cases; one < cases + count; one++) {
        Desk desk;
        Error error = {0};
        desk_open_marked(&desk, one->before);
        const bool ok = press(&desk.document, slice_of(one->keys), &error);
        EXPECT_TEXT(desk_marked(&desk), one->after);
        EXPECT(one->refusal ? !ok && strstr(error.message, one->refusal) : ok, "%s: said \"%s\"",
               one->before, error.message);
        desk_close(&desk);
    }
}

static void markup_completes_itself(void **state)
{
    static const Case cases[] = {
        {"<r>|</r>", "<", "<r><|></></r>", NULL},
        {"<r>|</r>", "<ab", "<r><ab|></ab></r>", NULL},
        {"<r><ab></a|b></r>", "x\x7f", "<r><ax></ax|></r>", NULL},
        {"<r|></r>", " k", "<r k|=\"\"></r>", NULL},
        {"<r|></r>", " k='v'>", "<r k='v'>|</r>", NULL},
        {"<r |b=\"1\"/>", "a=\"2\"", "<r a=\"2\"| b=\"1\"/>", NULL},
        {"<r>|</r>", "<?", "<r><?|?></r>", NULL},
        {"<r>|</r>", "<!--", "<r><!--|--></r>", NULL},
        {"<r>|</r>", "<![CDATA[x[0]", "<r><![CDATA[x[0]|]]></r>", NULL},
        {"<r><a|></a></r>", "/", "<r><a/|></r>", NULL},
        {"<r><a/|></r>", "\b", "<r><a|></a></r>", NULL},
        {"<r><br|/></r>", "\b\bhr", "<r><hr|/></r>", NULL},
        {"<r>|</r>", "a < b & c]]>", "<r>a &lt; b &amp; c]]&gt;|</r>", NULL},
        {"<r>|</r>", "R&D <3", "<r>R&amp;D &lt;3|</r>", NULL},
        {"<r k=\"a|b\"/>", "\"<", "<r k=\"a&quot;&lt;|b\"/>", NULL},
        {"<r>x|</r>", "</r>", "<r>x</r>|", NULL},
        {"<r>|</r>", "\n<a/>\n</r>", "<r>\n  <a/>\n</r>|", NULL},
        {"<r>\n\t<a>|</a>\n</r>", "\n", "<r>\n\t<a>\n\t\t|\n\t</a>\n</r>", NULL},
        {"<r>a\r\nb|</r>", "\n", "<r>a\r\nb\r\n|</r>", NULL},
        {"<?xml version='1.0' encoding='ISO-8859-1'?><r>|</r>", "\u20AC",
         "<?xml version='1.0' encoding='ISO-8859-1'?><r>&#x20AC;|</r>", NULL},
    };
    (void)state;
    check_cases(cases, COUNT_OF(cases));
}

static void refused_keys_say_why(void **state)
{
    static const Case cases[] = {
        {"<r><a|>x</a></r>", "/", "<r><a|>x</a></r>", "no children"},
        {"<r/>|", "x", "<r/>|", "inside the root"},
        {"<r/>|", "<a", "<r/><|></>", "one root"},
        {"<r>|</r>", "</x>y", "<r>y|</r>", "no <x> is open"},
        {"<r>a|b</r>", "</r>c", "<r>ac|b</r>", "root element cannot end"},
        {"<r>&a|mp;</r>", " ", "<r>&a|mp;</r>", "reference"},
        {"|<?xml version='1.0'?><r/>", " ", "|<?xml version='1.0'?><r/>", "declaration"},
        {"<?xml version='1.0' encoding='ISO-8859-1'?><r|/>", "\u0436",
         "<?xml version='1.0' encoding='ISO-8859-1'?><r|/>", "U+0436"},
    };
    (void)state;
    check_cases(cases, COUNT_OF(cases));
}

static void deletes_are_guarded(void **state)
{
    static const Case cases[] = {
        {"<r><a>x</a>|</r>", "\b", "<r>|<a>x</a>|</r>", "whole element"},
        {"<r><a>x</a>|</r>", "\b\b", "<r>|</r>", "whole element"},
        {"<r>|<!-- c --></r>", "\x7f", "<r>|<!-- c -->|</r>", "whole comment"},
        {"<r k=\"v\"| j=\"\"/>", "\b\b", "<r| j=\"\"/>", "whole attribute"},
        {"<r>&amp;|</r>", "\b", "<r>|&amp;|</r>", "whole reference"},
        {"<r>&a|mp;</r>", "\x7f\x7f", "<r>|</r>", "whole reference"},
        {"<r><!--a-b|-c--></r>", "\b", "<r><!--a-b|-c--></r>", "--"},
        {"<r>]]x|></r>", "\b", "<r>]]|&gt;</r>", NULL},
        {"<r>e\u0301|</r>", "\b", "<r>|</r>", NULL},
        {"<r>a|b<i>c<u/>d|e</i></r>", "\b", "<r>a|<i>e</i></r>", NULL},
        {"<r><a>x|y</a><b>z|w</b></r>", "\x7f", "<r><a>x|</a><b>w</b></r>", NULL},
    };
    (void)state;
    check_cases(cases, COUNT_OF(cases));
}

static void only_a_delete_takes_what_a_guard_selected(void **state)
{
    static const Case cases[] = {
        {"<r><a>|x</a></r>", "\b y", "<r><a> y|x</a></r>", "whole element"},
        {"<r><a>x|</a></r>", "\x7f<b>", "<r><a>x<b>|</b></a></r>", "whole element"},
        {"<r>&amp;|</r>", "\b\n", "<r>&amp;\n  |</r>", "whole reference"},
        {"<r k=\"v\"|/>", "\b j", "<r k=\"v\" j|=\"\"/>", "whole attribute"},
    };
    (void)state;
    check_cases(cases, COUNT_OF(cases));
}

#define RIGHT_4 "\x06\x06\x06\x06"

static void end_tags_mean_what_they_say(void **state)
{
    static const Case cases[] = {
        {"<r><p id='a'>one |two</p></r>", "</p><p>", "<r><p id='a'>one </p><p>|two</p></r>", NULL},
        {"<r><p>one |two</p></r>", "</p><q k=\"v\">", "<r><p>one </p><q k=\"v\">|two</q></r>",
         NULL},
        {"<r><p>a|b</p></r>", "</p><hr/><h>c</h><p>", "<r><p>a</p><hr/><h>c</h><p>|b</p></r>",
         NULL},
        {"<r><p><i>a|b</i>c</p></r>", "</i></p><p><i>", "<r><p><i>a</i></p><p><i>|b</i>c</p></r>",
         NULL},
        {"<r><p><i>a|b</i>c</p></r>", "</p><p>", "<r><p><i>a</i></p><p>|bc</p></r>", NULL},
        {"<r><i>a|b</i></r>", "</i> c<u>", "<r><i>a</i> c<u>|</u>b</r>", NULL},
        {"<r>\n  <p>a|b</p>\n</r>", "</p>\n<p>", "<r>\n  <p>a</p>\n  <p>|b</p>\n</r>", NULL},
        {"<r>\n  <s>\n    <a/>|\n    <b/>\n  </s>\n</r>", "\n</s>\n<s>",
         "<r>\n  <s>\n    <a/>\n  </s>\n  <s>|\n    <b/>\n  </s>\n</r>", NULL},
        {"<r>\n  <p>a\n    b|c</p>\n</r>", "</p>\n<p>", "<r>\n  <p>a\n    b</p>\n  <p>|c</p>\n</r>",
         NULL},
        {"<r>|one</r>", "<b>" RIGHT_4 "\x06\x06\x06</b>", "<r><b>one</b>|</r>", NULL},
        {"<r>|o e</r>", "<r>" RIGHT_4 "\x06</r>", "<r><r>o</r>| e</r>", NULL},
        {"<r>|o e</r>", "<b><i>" RIGHT_4 RIGHT_4 "\x06</i></b>", "<r><b><i>o</i></b>| e</r>", NULL},
        {"<r><b>o</b> n|e</r>", "</b>", "<r><b>o n</b>|e</r>", NULL},
        {"<r>\n  <s></s>\n  <a/>\n  <b/>|\n</r>", "\n</s>",
         "<r>\n  <s>\n    <a/>\n    <b/>\n  </s>|\n</r>", NULL},
        {"<r>|</r>", "<r></r>x</r>", "<r><r></r>x</r>|", NULL},
        {"<r><a>x|</a></r>", "</b\ba>", "<r><a>x</a>|</r>", NULL},
        {"<r><a>x|y</a></r>", "</>", "<r><a>x</a>|y</r>", NULL},
    };
    (void)state;
    check_cases(cases, COUNT_OF(cases));
}

static void what_cannot_be_markup_is_text(void **state)
{
    static const Case cases[] = {
        {"<r>|</r>", "x<y, a <> b </3 <!x", "<r>x&lt;y, a &lt;> b &lt;/3 &lt;!x|</r>", NULL},
        {"<r>|</r>", "a<b then stop. i<n and j>2 a<b/2 <https://x.org>",
         "<r>a&lt;b then stop. i&lt;n and j>2 a&lt;b/2 &lt;https://x.org>|</r>", NULL},
        {"<r>|</r>", "<i on k=\"v\"/>", "<r><i on=\"\" k=\"v\"/>|</r>", NULL},
        {"<r>|x</r>", "<em>\x06\x06\x06<b>", "<r><em></em><b>|</b>x</r>", NULL},
        {"<r><a |k='v'/></r>", ">x", "<r><a k='v'/>x|</r>", NULL},
        {"<r>|</r>", "<!-- a --b -->c", "<r><!-- a - -b -->c|</r>", NULL},
        {"<r>|</r>", "<!-- ---- -->", "<r><!-- - - - - -->|</r>", NULL},
        {"<r><!--a-|b--></r>", "-", "<r><!--a- -|b--></r>", NULL},
        {"<r><!--a|-b--></r>", "-", "<r><!--a-| -b--></r>", NULL},
    };
    (void)state;
    check_cases(cases, COUNT_OF(cases));
}

static void enter_adds_nothing_where_space_is_content(void **state)
{
    static const Case cases[] = {
        {"<r>\n  <a xml:space='preserve'><b>x|</b></a></r>", "\n",
         "<r>\n  <a xml:space='preserve'><b>x\n|</b></a></r>", NULL},
        {"<r>\n  <screen>|</screen></r>", "\n", "<r>\n  <screen>\n|</screen></r>", NULL},
        {"<r>\n  <![CDATA[x|]]></r>", "\n", "<r>\n  <![CDATA[x\n|]]></r>", NULL},
    };
    (void)state;
    check_cases(cases, COUNT_OF(cases));
}

static void a_paste_fits_its_place(void **state)
{
    static const Case cases[] = {
        {"<r>|</r>", "Q&A; <a@b.org> x <y z>", "<r>Q&amp;A; &lt;a@b.org&gt; x &lt;y z&gt;|</r>",
         NULL},
        {"<r>|</r>", "Press <Enter>.", "<r>Press &lt;Enter&gt;.|</r>", NULL},
        {"<r>|</r>", "a & <b k='&'>1 < 2</b><!--&-->",
         "<r>a &amp; <b k='&amp;'>1 &lt; 2</b><!--&-->|</r>", NULL},
        {"<r>\n\t<c/>|\n</r>", "<a>\n    <b/>\n</a>", "<r>\n\t<c/>\n\t<a>\n\t\t<b/>\n\t</a>|\n</r>",
         NULL},
        {"<r>|</r>", "R&D; too", "<r>R&amp;D; too|</r>", NULL},
        {"<r>|</r>", "a &amp; <b>c</b>", "<r>a &amp; <b>c</b>|</r>", NULL},
        {"<r k=\"|\"/>", "?a=1&b=\"<i>\"", "<r k=\"?a=1&amp;b=&quot;&lt;i&gt;&quot;|\"/>", NULL},
        {"<r><!--|--></r>", "a --b", "<r><!--a - -b|--></r>", NULL},
        {"<r>\n\t<s>\n|\t</s>\n</r>", "<a>\n\t<b/>\n</a>\n",
         "<r>\n\t<s>\n\t\t<a>\n\t\t\t<b/>\n\t\t</a>\n\t|</s>\n</r>", NULL},
        {"<r>\n <c/>|\n</r>", "    <a>\n     <pre>x\n    y</pre>\n    </a>\n",
         "<r>\n <c/>\n <a>\n  <pre>x\n    y</pre>\n </a>|\n</r>", NULL},
        {"<r>\n  |\n</r>", "<a>\n        <b/>\n      </a>", "<r>\n  <a>\n    <b/>\n  </a>|\n</r>",
         NULL},
        {"<r>\n  <p>x\n  |y</p></r>", "<a>\n<b/></a>", "<r>\n  <p>x\n  <a>\n<b/></a>|y</p></r>",
         NULL},
    };
    (void)state;
    for (const Case *one = cases; one < cases + COUNT_OF(cases); one++) {
        Desk desk;
        Error error;
        desk_open_marked(&desk, one->before);
        MUST(edit_paste(&desk.document, slice_of(one->keys), 0, PASTE_AS_IT_FITS, &error));
        EXPECT_TEXT(desk_marked(&desk), one->after);
        desk_close(&desk);
    }
}

static void refilling_changes_only_the_space_between_words(void **state)
{
    static const Case cases[] = {
        {"<r>\n  <p>aa bb <i>cc| dd</i> ee ff gg</p>\n</r>", "",
         "<r>\n  <p>aa bb <i>cc|\n    dd</i> ee ff\n    gg</p>\n</r>", NULL},
        {"<r><p>\n  aa|\n  bb\n  <a k='1 2'/>\n  <ul>\n   <li>x\ny</li>\n  </ul>\n  cc\n  "
         "dd\n</p></r>",
         "", "<r><p>\n  aa| bb <a k='1 2'/>\n  <ul>\n   <li>x\ny</li>\n  </ul>\n  cc dd\n</p></r>",
         NULL},
        {"<r>a|\nb\n <p>c\nd</p>\n <p>e</p>\n</r>", "", "<r>a| b\n <p>c\nd</p>\n <p>e</p>\n</r>",
         NULL},
        {"<r><pre>a|\nb</pre></r>", "", "<r><pre>a|\nb</pre></r>", "content"},
    };
    (void)state;
    for (const Case *one = cases; one < cases + COUNT_OF(cases); one++) {
        Desk desk;
        Error error;
        desk_open_marked(&desk, one->before);
        MUST(edit_refill(&desk.document, 20, &error) ||
             (one->refusal && strstr(error.message, one->refusal)));
        EXPECT_TEXT(desk_marked(&desk), one->after);
        desk_close(&desk);
    }
}

static void empty_drafts_vanish_and_words_undo_whole(void **state)
{
    static const Case cases[] = {
        {"<r>a|b</r>", "<\x02", "<r>a|b</r>", NULL},      {"<r>a|b</r>", "<\b", "<r>a|b</r>", NULL},
        {"<r>|</r>", "<?\x06", "<r>|</r>", NULL},         {"<r|/>", " k\b", "<r |/>", NULL},
        {"<r>|</r>", "one two\x1a", "<r>one|</r>", NULL},
    };
    (void)state;
    check_cases(cases, COUNT_OF(cases));
}

static void saving_a_draft_says_what_is_missing(void **state)
{
    static const Case cases[] = {
        {"<r>|</r>", "&am", "<r>&am|</r>", "needs a name and a ;"},
        {"<r>|</r>", "<p:a>x", "<r><|p:a>x</p:a></r>", "prefix p is not bound"},
        {"<r k=\"1\"|/>", " k", "<r k=\"1\" |k=\"\"/>", "twice"},
        {"<r><a|>x</a></r>", "\b", "<r><|>x</></r>", "needs a name"},
        {"<r>|</r>", "&no;", "<r>&no;|</r>", "not declared"},
    };
    (void)state;
    for (const Case *one = cases; one < cases + COUNT_OF(cases); one++) {
        Desk desk;
        Error error;
        desk_open_marked(&desk, one->before);
        MUST(press(&desk.document, slice_of(one->keys), &error));
        assert_false(drafts_check_for_saving(&desk.document, desk_text(&desk), &error));
        desk.document.caret.cursor = error.offset;
        EXPECT_TEXT(desk_marked(&desk), one->after);
        MUST(strstr(error.message, one->refusal));
        desk_close(&desk);
    }
}

static void operations_are_typed(void **state)
{
    Desk desk;
    Error error;
    (void)state;
    desk_open_marked(&desk, "<r><a>|</a><b></b></r>");
    MUST(press(&desk.document, slice_of("<c k"), &error));
    const Operation *journal = desk.document.journal.items;
    assert_int_equal(journal[0].kind, NODE_ELEMENT);
    assert_int_equal(journal[1].kind, NODE_CHARACTERS);
    assert_int_equal(ARRAY_LAST(&desk.document.journal).kind, NODE_ATTRIBUTE);
    desk_close(&desk);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(markup_completes_itself),
        cmocka_unit_test(refused_keys_say_why),
        cmocka_unit_test(deletes_are_guarded),
        cmocka_unit_test(only_a_delete_takes_what_a_guard_selected),
        cmocka_unit_test(end_tags_mean_what_they_say),
        cmocka_unit_test(what_cannot_be_markup_is_text),
        cmocka_unit_test(enter_adds_nothing_where_space_is_content),
        cmocka_unit_test(a_paste_fits_its_place),
        cmocka_unit_test(refilling_changes_only_the_space_between_words),
        cmocka_unit_test(empty_drafts_vanish_and_words_undo_whole),
        cmocka_unit_test(saving_a_draft_says_what_is_missing),
        cmocka_unit_test(operations_are_typed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
