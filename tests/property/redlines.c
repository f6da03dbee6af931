/* Redlines of random edits: none is missed, and taking all back gives the older document. */
#include "merge/redline/html.h"
#include "merge/redline/text.h"
#include "model/tree/scan.h"
#include "model/xml/check.h"
#include "src/compare/difference.h"
#include "tests/support/invariants.h"
#include "tests/support/testing.h"

static void make_redline(const char *name, Slice older, Slice newer, unsigned extras,
                         Redlines *redlines)
{
    Source from, to;
    Diff diff;
    Error error;
    const FileDifference difference = {name, NULL, REDLINE_MODIFIED, 0, {&from, &to}, &diff};
    MUST(source_load(&from, older, name, &error) && source_load(&to, newer, name, &error));
    MUST(difference_match(&diff, difference.sources, NULL, NULL, &error));
    MUST(difference_add_redline(&difference, extras, redlines, &error));
    diff_free(&diff);
    source_free(&from);
    source_free(&to);
}

/* What no layout, quoting, escaping or order of attributes can change: the names of the start tags
 * in their order, the depth of each letter of content, and the sum of the letters in attributes. */
static uint64_t substance_of(Slice text)
{
    uint64_t hash = 0, attributes = 0;
    size_t depth = 0;
    Buffer decoded = {0};
    for (size_t at = 0, end = 0; at < text.size; at = end) {
        const Markup markup = text.data[at] == '<'
                                  ? scan_markup(text, at)
                                  : (Markup){NODE_WORD, TAG_NONE, slice_find_byte(text, at, '<')};
        const Slice piece = slice_cut(text, at, end = markup.end);
        buffer_clear(&decoded);
        if (markup.tag != TAG_END)
            (void)scan_decode(piece, DECODE_TEXT, &decoded);
        for (size_t i = 0; i < decoded.size; i++) {
            const uint64_t byte = (unsigned char)decoded.data[i];
            if (byte <= ' ' || strchr("<>/\"'", (int)byte))
                continue;
            if (markup.tag && i > scan_markup_name(piece).size)
                attributes += hash_mix(byte, depth);
            else
                hash = hash_mix(hash_mix(hash, byte), depth);
        }
        depth += (size_t)(markup.tag == TAG_START) - (markup.tag == TAG_END);
    }
    buffer_free(&decoded);
    return hash_mix(hash, attributes);
}

/* Returns false if none can be taken back. */
static bool take_one_back(const Redline *redline, Chance *chance, bool is_xml, Buffer *text)
{
    Buffer earlier = {0};
    Error error;
    bool is_done = false;
    for (size_t i = 0, first = below(chance, redline->amendments.count);
         !is_done && i < redline->amendments.count; i++)
        is_done = redline_take_back(
                      redline, &redline->amendments.items[(first + i) % redline->amendments.count],
                      buffer_slice(text), &earlier, &error) &&
                  (!is_xml || xml_check(buffer_slice(&earlier), &error));
    if (is_done)
        buffer_move(text, &earlier);
    buffer_free(&earlier);
    return is_done;
}

static void check_shown(const char *name, Slice older, Slice newer)
{
    Redlines redlines = {0};
    Buffer out = {0};
    make_redline(name, older, newer, REDLINE_WITH_PANES, &redlines);
    redlines_write_text(&redlines, (TextLook){MARKS_BRACKETS, 30}, &out);
    const Slice said = buffer_slice(&out);
    EXPECT(!redlines.items->redline.amendments.count || slice_contains(said, "[-") ||
               slice_contains(said, "{+") || slice_contains(said, "moved"),
           "nothing is marked in\n%s\n--- older\n%s\n--- newer\n%s", out.data, older.data,
           newer.data);
    redlines_write_html(&redlines, "", "", &out);
    EXPECT(!out.failed && utf8_first_invalid(buffer_slice(&out)) == out.size,
           "a character was cut");
    redlines_free(&redlines);
    buffer_free(&out);
}

static void taking_all_back_leaves_no_difference(void **state)
{
    enum { MOST_STEPS = 60 };
    size_t finished = 0;
    (void)state;
    for (size_t seed = 1; seed <= rounds_wanted(1500); seed++) {
        Chance chance = {.state = seed << 32};
        const bool is_xml = seed % 5;
        const char *name = is_xml ? "doc.xml" : "doc.txt";
        Buffer older = {0}, text = {0};
        random_document(&chance, &older);
        edit_randomly(&chance, name, buffer_slice(&older), &text);
        check_shown(name, buffer_slice(&older), buffer_slice(&text));
        bool goes_on = true;
        for (size_t step = 0; goes_on && step < MOST_STEPS; step++) {
            Redlines redlines = {0};
            make_redline(name, buffer_slice(&older), buffer_slice(&text), REDLINE_WITH_REVERSALS,
                         &redlines);
            const Redline *redline = &redlines.items->redline;
            EXPECT(redline->amendments.count ||
                       substance_of(buffer_slice(&older)) == substance_of(buffer_slice(&text)),
                   "seed %zu: a change is missed\n--- older\n%s\n--- newer\n%s", seed, older.data,
                   text.data);
            finished += !redline->amendments.count;
            goes_on = redline->amendments.count && take_one_back(redline, &chance, is_xml, &text);
            redlines_free(&redlines);
        }
        buffer_free(&older);
        buffer_free(&text);
    }
    /* A few changes rest on each other, as a new root does on the old one's namespaces. */
    EXPECT(100 * finished >= 99 * rounds_wanted(1500), "only %zu were taken back whole", finished);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(taking_all_back_leaves_no_difference)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
