/* The editing rules, key by key. | is the cursor. */
#include "model/edit/drafts.h"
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
        {"<r>|</r>", "</x", "<r></|r>", "<r>"},
        {"<r><!--a-|b--></r>", "-", "<r><!--a-|b--></r>", "--"},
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
        assert_false(check_for_saving(&desk.document, desk_text(&desk), &error));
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
    const struct CMUnitTest tests[] = {cmocka_unit_test(markup_completes_itself),
                                       cmocka_unit_test(refused_keys_say_why),
                                       cmocka_unit_test(deletes_are_guarded),
                                       cmocka_unit_test(empty_drafts_vanish_and_words_undo_whole),
                                       cmocka_unit_test(saving_a_draft_says_what_is_missing),
                                       cmocka_unit_test(operations_are_typed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
