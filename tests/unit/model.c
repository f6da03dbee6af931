/* The tree, the rope, stored operations and encodings. */
#include "merge/diff/sequence.h"
#include "model/source/writing.h"
#include "model/support/text.h"
#include "model/tree/node_path.h"
#include "model/tree/tree.h"
#include "model/xml/check.h"
#include "model/xml/versions.h"
#include "tests/support/chance.h"
#include "tests/support/testing.h"

static void the_tree_opens_only_what_is_looked_at(void **state)
{
    Tree tree;
    Node *node = NULL;
    Buffer path = {0};
    (void)state;
    tree_init(&tree, slice_of("<r><a>one</a><a k='v'>two <b/></a></r>"), FORMAT_XML);
    assert_true(tree_node_starting(&tree, 16, NODE_ATTRIBUTE, &node));
    EXPECT(node, "no attribute");
    node_path(node, &path);
    EXPECT_TEXT(buffer_slice(&path), "/r/a[2]/@k");
    assert_null(node_parent(node)[-1].inner);
    buffer_free(&path);
    tree_free(&tree);
}

static void the_rope_agrees_with_a_plain_buffer(void **state)
{
    Chance chance = {.state = 1};
    Buffer plain = {0}, filler = {0}, read = {0};
    Rope rope;
    (void)state;
    while (filler.size < 30000)
        buffer_add_string(&filler, "<a k='>'>\u00E9 text\n<!-- < --></a>\n");
    buffer_add(&plain, buffer_slice(&filler));
    assert_true(rope_init(&rope, buffer_slice(&filler), '\n'));
    for (size_t round = 0; round < 600; round++) {
        const size_t most = round % 7 ? 20 : 9000, start = below(&chance, plain.size + 1);
        const Span span = {start, min_size(start + below(&chance, most), plain.size)};
        const Slice text = slice_cut(buffer_slice(&filler), 0, below(&chance, most));
        assert_true(rope_replace(&rope, span, text));
        buffer_clear(&read);
        buffer_add(&read, slice_cut(buffer_slice(&plain), 0, span.start));
        buffer_add(&read, text);
        buffer_add(&read, slice_from(buffer_slice(&plain), span.end));
        buffer_move(&plain, &read);
        rope_read(&rope, (Span){0, SIZE_MAX}, &read);
        EXPECT_SAME(buffer_slice(&read), buffer_slice(&plain));
        const Slice before = slice_cut(buffer_slice(&plain), 0, below(&chance, plain.size + 1));
        const RopeTally tally = rope_tally(&rope, before.size);
        LexState expected = {0};
        (void)lex_run(&expected, before);
        assert_true(lex_equal(tally.state, expected));
        assert_int_equal(tally.lines, slice_count_byte(before, '\n'));
        assert_int_equal(rope_line_start(&rope, tally.lines), text_line_start(before, before.size));
    }
    rope_free(&rope);
    buffer_free(&plain);
    buffer_free(&filler);
    buffer_free(&read);
}

static void sequences_match_as_much_as_can_be(void **state)
{
    enum { LONGEST = 12 };
    Chance chance = {.state = 2};
    (void)state;
    for (size_t round = 0; round < 2000; round++) {
        uint64_t left[LONGEST], right[LONGEST];
        size_t longest[LONGEST + 1][LONGEST + 1] = {{0}}, matched = 0;
        const Hashes a = {left, below(&chance, LONGEST), 0},
                     b = {right, below(&chance, LONGEST), 0};
        Offsets matches = {0};
        for (size_t i = 0; i < LONGEST; i++) {
            left[i] = below(&chance, 3);
            right[i] = below(&chance, 3);
        }
        for (size_t i = 0; i < a.count; i++)
            for (size_t j = 0; j < b.count; j++)
                longest[i + 1][j + 1] = left[i] == right[j]
                                            ? longest[i][j] + 1
                                            : max_size(longest[i][j + 1], longest[i + 1][j]);
        assert_true(sequence_match(&a, &b, &matches));
        for (size_t i = 0; i < min_size(matches.count, LONGEST); i++)
            matched += matches.items[i] < LONGEST && left[i] == right[matches.items[i]];
        assert_int_equal(matched, longest[a.count][b.count]);
        ARRAY_FREE(&matches);
    }
}

static void deltas_are_stored_breadth_first_and_reject_damage(void **state)
{
    Operation operations[] = {{NODE_WORD, 2, 0, {"a", 1}, {"xy", 2}, 0},
                              {NODE_ELEMENT, 1, 2, {"", 0}, {"<e/>", 4}, 0}};
    const Slice expected = {"\2"
                            "\1\4\1\2\0\0\4<e/>"
                            "\0\11\2\0\0\1a\2xy",
                            22};
    Buffer stored = {0}, text = {0};
    Delta read = {0};
    Error error;
    (void)state;
    MUST(delta_encode(&(Delta){operations, 2, 2}, &stored, &error));
    EXPECT_SAME(buffer_slice(&stored), expected);
    MUST(delta_decode(expected, &read, &error) &&
         delta_apply(&read, slice_of("abc"), &text, &error));
    EXPECT_TEXT(buffer_slice(&text), "xyb<e/>c");
    assert_false(delta_apply(&read, slice_of("zbc"), &text, &error));
    for (size_t size = 0; size < expected.size; size++)
        assert_false(delta_decode(slice_cut(expected, 0, size), &read, &error));
    ARRAY_FREE(&read);
    buffer_free(&stored);
    buffer_free(&text);
}

#define BYTES(literal)                                                                             \
    {                                                                                              \
        literal, sizeof(literal) - 1                                                               \
    }

static void files_are_written_as_they_came(void **state)
{
    static const struct {
        const char *name;
        Slice raw;
        const char *text;
    } files[] = {
        {"a.xml", BYTES("\xFF\xFE<\0r\0>\0\xE9\0<\0/\0r\0>\0"), BYTE_ORDER_MARK "<r>\u00E9</r>"},
        {"a.xml", BYTES("\xFE\xFF\0<\0r\0/\0>"), BYTE_ORDER_MARK "<r/>"},
        {"a", BYTES("<?xml version='1.0' encoding='Shift_JIS'?><r>\x8E\x52</r>"),
         "<?xml version='1.0' encoding='Shift_JIS'?><r>\u5C71</r>"},
        /* Two byte sequences for one character. */
        {"a", BYTES("<?xml version='1.0' encoding='CP932'?><r>\x87\x90\x81\xE0</r>"), NULL},
        {"a.txt", BYTES("caf\xE9 \x80"), "caf\u00E9 \u20AC"},
        {"a.txt", BYTES("caf\xE9 \x81"), NULL},
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        Source source;
        Buffer room = {0};
        Slice raw;
        Error error;
        MUST(source_load(&source, files[i].raw, files[i].name, &error));
        assert_int_equal(source.fault.kind, ERROR_NONE);
        if (files[i].text)
            EXPECT_TEXT(source.text, files[i].text);
        MUST(source_encode(source.text, source.format, &source.encoding, &room, &raw, &error) &&
             source_keep_lines(&source, &source.encoding, &room, &raw, &error));
        EXPECT_SAME(raw, files[i].raw);
        buffer_free(&room);
        source_free(&source);
    }
}

static void nesting_and_entities_have_limits(void **state)
{
    Buffer text = {0};
    Error error;
    (void)state;
    for (size_t depth = LIBXML_DEEPEST; depth <= LIBXML_DEEPEST + 1; depth++) {
        buffer_clear(&text);
        for (size_t i = 0; i < 2 * depth; i++)
            buffer_add_string(&text, i < depth ? "<a>" : "</a>");
        assert_int_equal(xml_check(buffer_slice(&text), &error), depth == LIBXML_DEEPEST);
    }
    static const char *const uses[] = {"<r>&e9;</r>", "<r k='&e9;'/>"};
    for (size_t use = 0; use < COUNT_OF(uses); use++) {
        buffer_clear(&text);
        buffer_add_string(&text, "<!DOCTYPE r [<!ENTITY e0 'boom'>");
        for (size_t level = 1; level < 10; level++) {
            buffer_printf(&text, "<!ENTITY e%zu '", level);
            for (size_t i = 0; i < 10; i++)
                buffer_printf(&text, "&e%zu;", level - 1);
            buffer_add_string(&text, "'>");
        }
        buffer_printf(&text, "]>%s", uses[use]);
        assert_false(xml_check(buffer_slice(&text), &error));
        MUST(strstr(error.message, "entities expand"));
    }
    buffer_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tree_opens_only_what_is_looked_at),
        cmocka_unit_test(the_rope_agrees_with_a_plain_buffer),
        cmocka_unit_test(sequences_match_as_much_as_can_be),
        cmocka_unit_test(deltas_are_stored_breadth_first_and_reject_damage),
        cmocka_unit_test(files_are_written_as_they_came),
        cmocka_unit_test(nesting_and_entities_have_limits)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
