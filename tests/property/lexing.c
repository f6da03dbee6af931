/* The editor's lexer and the tree's scanner read XML by rules of their own. On random well-formed
 * documents they must find the same markup, of the same kinds and at the same depths: the lexer
 * byte by byte, and through a rope whose chunks end anywhere. */
#include "model/edit/context.h"
#include "model/tree/node_path.h"
#include "model/tree/tree.h"
#include "model/xml/check.h"
#include "tests/support/testing.h"

/* Everything that could be taken for the start or the end of some markup. */
static const char *const signs[] = {
    ">", "/>", "\"", "'",  "[",  "]",    "]]",   "]>",   "]]>",       "-",     "--", "-->",
    "?", "?>", "<",  "</", "<?", "<!--", "<a>",  "</a>", "<![CDATA[", "/",     "=",  "!",
    " ", "\n", "w",  ";",  "#",  "\t",   "\r\n", "<!D",  "->",        "\u5C71"};

/* Appends signs that spell none of the space-separated strings in `banned`. */
static void add_signs(Chance *chance, const char *banned, Buffer *out)
{
    const size_t start = out->size;
    const Slice list = slice_of(banned);
    /* Now and then it is longer than a chunk. */
    for (size_t count = below(chance, below(chance, 200) ? 8 : 3000); count--;) {
        const size_t size = out->size;
        buffer_add_string(out, ONE_OF(chance, signs));
        const Slice tail = slice_from(buffer_slice(out), max_size(start, size - min_size(size, 2)));
        for (size_t at = 0, end = 0; at < list.size; at = end + 1) {
            end = slice_find_byte(list, at, ' ');
            if (slice_find(tail, 0, slice_cut(list, at, end)) < tail.size)
                buffer_resize(out, size);
        }
    }
}

static const char *any_space(Chance *chance)
{
    static const char *const spaces[] = {"", "", "", " ", "\n", "\t "};
    return ONE_OF(chance, spaces);
}

typedef enum { QUOTED_VALUE, QUOTED_LITERAL } Quoted;

static void add_quoted(Chance *chance, Quoted kind, Buffer *out)
{
    static const char *const banned[][2] = {{"\" <", "' <"}, {"\"", "'"}};
    const size_t quote = below(chance, 2);
    buffer_add_byte(out, "\"'"[quote]);
    add_signs(chance, banned[kind][quote], out);
    buffer_add_byte(out, "\"'"[quote]);
}

static void add_comment_or_instruction(Chance *chance, Buffer *out)
{
    if (below(chance, 2)) {
        buffer_add_string(out, "<!--");
        const size_t start = out->size;
        add_signs(chance, "--", out);
        const bool ends_with_dash = out->size > start && out->data[out->size - 1] == '-';
        buffer_add_string(out, ends_with_dash ? " -->" : "-->");
    } else if (below(chance, 4)) {
        buffer_add_string(out, "<?pi ");
        add_signs(chance, "?>", out);
        buffer_add_string(out, "?>");
    } else {
        buffer_add_string(out, "<?pi?>");
    }
}

static void add_declaration(Chance *chance, Buffer *out)
{
    switch (below(chance, 6)) {
    case 0:
        buffer_add_string(out, "<!ENTITY unused ");
        add_quoted(chance, QUOTED_LITERAL, out);
        break;
    case 1:
        buffer_add_string(out, "<!ATTLIST other k CDATA ");
        add_quoted(chance, QUOTED_VALUE, out);
        break;
    case 2:
        buffer_printf(out, "<!ELEMENT e%zu (#PCDATA|a)*", out->size);
        break;
    case 3:
        buffer_printf(out, "<!ENTITY %% p%zu ''>%%p%zu;", out->size, out->size);
        return;
    default:
        add_comment_or_instruction(chance, out);
        return;
    }
    buffer_printf(out, "%s>", any_space(chance));
}

static void add_doctype(Chance *chance, Buffer *out)
{
    static const char *const identifiers[] = {"", " SYSTEM \"a'[>.dtd\"", " SYSTEM ']\"><!--'",
                                              " PUBLIC \"-//it's//?\" '<?[.dtd'"};
    buffer_printf(out, "<!DOCTYPE a%s", ONE_OF(chance, identifiers));
    buffer_add_string(out, any_space(chance));
    if (below(chance, 4)) {
        buffer_add_byte(out, '[');
        for (size_t count = below(chance, 12); count--;) {
            add_declaration(chance, out);
            buffer_add_string(out, any_space(chance));
        }
        buffer_printf(out, "]%s", any_space(chance));
    }
    buffer_add_byte(out, '>');
}

static void add_element(Chance *chance, size_t depth, Buffer *out)
{
    static const char *const names[] = {"a", "para", "b-1.x", "\u00E9l", "_"};
    const char *name = ONE_OF(chance, names);
    buffer_printf(out, "<%s", name);
    for (size_t count = below(chance, 3); count--;) {
        buffer_printf(out, " k%zu%s=", count, any_space(chance));
        buffer_add_string(out, any_space(chance));
        add_quoted(chance, QUOTED_VALUE, out);
    }
    buffer_add_string(out, any_space(chance));
    if (!below(chance, 5)) {
        buffer_add_string(out, "/>");
        return;
    }
    buffer_add_byte(out, '>');
    for (size_t count = depth < 6 ? below(chance, depth ? 6 : 24) : 0; count--;) {
        const size_t kind = below(chance, 6);
        if (kind < 3) {
            add_element(chance, depth + 1, out);
        } else if (kind == 3) {
            add_comment_or_instruction(chance, out);
        } else if (kind == 4) {
            buffer_add_string(out, "<![CDATA[");
            add_signs(chance, "]]>", out);
            buffer_add_string(out, "]]>");
        } else {
            buffer_add_string(out, "&amp;");
            add_signs(chance, "< ]]>", out);
        }
    }
    buffer_printf(out, "</%s%s>", name, any_space(chance));
}

static void add_document(Chance *chance, Buffer *out)
{
    enum { MOST_PADDING = 2100 };
    buffer_add_string(out, below(chance, 8) ? "" : BYTE_ORDER_MARK);
    buffer_add_string(out, below(chance, 2) ? "" : "<?xml version='1.0'?>");
    /* So that the end of the first chunk falls into the doctype too. */
    buffer_printf(out, "%*s", (int)below(chance, MOST_PADDING), "");
    if (below(chance, 2))
        add_comment_or_instruction(chance, out);
    if (below(chance, 4))
        add_doctype(chance, out);
    add_element(chance, 0, out);
    if (below(chance, 2))
        add_comment_or_instruction(chance, out);
}

typedef struct {
    uint64_t seed;
    Chance chance;
    Slice text;
    Document *document;
    size_t across_chunks[NODE_KIND_COUNT]; /* how many of each kind were cut by a chunk's end */
} Trial;

#define AGREE(trial, at, condition)                                                                \
    EXPECT(condition, "seed %zu, byte %zu: %s\n%.*s", (size_t)(trial)->seed, at, #condition,       \
           SLICE_ARGS(slice_from((trial)->text, at)))

static bool is_in_value(Slice tag, size_t offset)
{
    for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);)
        if (offset >= attribute.value.start && offset <= attribute.value.end)
            return true;
    return false;
}

static void compare_byte_by_byte(const Trial *trial)
{
    const Slice text = trial->text;
    LexState state = {0};
    for (size_t at = 0; at < text.size;) {
        const Markup markup =
            text.data[at] == '<' ? scan_markup(text, at) : (Markup){NODE_WORD, TAG_NONE, at + 1};
        const Slice bytes = slice_cut(text, at, markup.end);
        for (size_t i = 0; i + 1 < bytes.size; i++) {
            AGREE(trial, at, lex_step(&state, bytes.data[i]) == 0 && !lex_in_content(state));
            AGREE(trial, at,
                  (state.place == LEX_VALUE) == (markup.tag && is_in_value(bytes, i + 1)));
        }
        const int change = (markup.tag == TAG_START) - (markup.tag == TAG_END);
        AGREE(trial, at, lex_step(&state, bytes.data[bytes.size - 1]) == change);
        AGREE(trial, at, lex_in_content(state));
        at = markup.end;
    }
}

static bool token_is(Token token, size_t start, Markup markup)
{
    return token.span.start == start && token.span.end == markup.end && token.kind == markup.kind &&
           token.tag == markup.tag;
}

/* The markup at `start`, found from its start and from a place inside it. */
static void compare_token(Trial *trial, size_t start, size_t depth)
{
    Document *document = trial->document;
    const Markup markup = scan_markup(trial->text, start);
    const size_t inside = start + 1 + below(&trial->chance, markup.end - start - 1);
    const Token around = markup.kind == NODE_DOCTYPE ? context_outer_token(document, inside)
                                                     : context_token_around(document, inside);
    AGREE(trial, start, token_is(context_token_starting(document, start), start, markup));
    AGREE(trial, start, token_is(around, start, markup));
    AGREE(trial, start,
          context_depth_at(document, start) == depth &&
              context_depth_at(document, inside) == depth);
    trial->across_chunks[markup.kind] +=
        rope_bytes_at(&document->rope, start).size < markup.end - start;
}

/* The editor's path is the tree's without the ranks. */
static void compare_paths(const Trial *trial, const Node *node)
{
    const size_t at = node->span.start + 1;
    Buffer of_tree = {0}, of_editor = {0};
    node_path(node, &of_tree);
    for (size_t open; (open = slice_find_byte(buffer_slice(&of_tree), 0, '[')) < of_tree.size;) {
        const size_t close = slice_find_byte(buffer_slice(&of_tree), open, ']');
        buffer_replace(&of_tree, (Span){open, close + 1}, slice_of(""));
    }
    context_path_at(trial->document, at, &of_editor);
    AGREE(trial, at, slice_equal(buffer_slice(&of_tree), buffer_slice(&of_editor)));
    buffer_free(&of_tree);
    buffer_free(&of_editor);
}

static void compare_element(Trial *trial, const Node *node, size_t depth)
{
    const size_t start = node->span.start;
    const Element element = context_element_starting(trial->document, start);
    const Span content = node_list(node, LIST_CONTENT)->span;
    AGREE(trial, start, element.start_tag.end == content.start);
    AGREE(trial, start,
          element.end_tag.start == content.end && element.end_tag.end == node->span.end);
    if (!node->inner->collapsed)
        compare_token(trial, content.end, depth + 1);
    compare_paths(trial, node);
    EACH (attribute, node_list(node, LIST_ATTRIBUTES))
        compare_paths(trial, attribute);
}

/* `depth` elements are open in the content of `parent`. */
static void compare_children(Trial *trial, Node *parent, size_t depth)
{
    EACH (node, node_list(parent, LIST_CONTENT)) {
        const size_t start = node->span.start;
        if (trial->text.data[start] != '<')
            continue;
        assert_true(node_open(node));
        compare_token(trial, start, depth);
        AGREE(trial, start, context_token_starting(trial->document, start).kind == node->kind);
        AGREE(trial, start,
              context_parent_start(trial->document, start) ==
                  (depth ? parent->span.start : NO_OFFSET));
        if (node->kind == NODE_ELEMENT)
            compare_element(trial, node, depth);
        if (node->kind == NODE_ELEMENT || node->kind == NODE_DOCTYPE)
            compare_children(trial, node, depth + (node->kind == NODE_ELEMENT));
    }
}

/* Takes stretches out and puts them back, which moves the ends of chunks and lexes them anew. In
 * between, the text is not well-formed. */
static void stir_chunks(Trial *trial)
{
    enum { LONGEST_STRETCH = 5000 };
    Rope *rope = &trial->document->rope;
    for (size_t count = below(&trial->chance, 4); count--;) {
        const size_t start = below(&trial->chance, trial->text.size);
        const size_t size = below(&trial->chance, below(&trial->chance, 2) ? 10 : LONGEST_STRETCH);
        const Span span = {start, min_size(start + size, trial->text.size)};
        assert_true(rope_replace(rope, span, slice_of("")));
        (void)rope_tally(rope, below(&trial->chance, rope_size(rope) + 1));
        assert_true(rope_replace(rope, (Span){start, start}, slice_span(trial->text, span)));
    }
}

static void the_lexer_and_the_scanner_agree(void **state)
{
    static const NodeKind kinds[] = {NODE_ELEMENT,     NODE_COMMENT, NODE_CDATA,
                                     NODE_INSTRUCTION, NODE_DOCTYPE, NODE_DECLARATION};
    enum { USUAL_ROUNDS = 200 };
    Trial trial = {0};
    Buffer text = {0};
    Error error;
    (void)state;
    for (trial.seed = 1; trial.seed <= rounds_wanted(USUAL_ROUNDS); trial.seed++) {
        Desk desk;
        Tree tree;
        trial.chance = (Chance){.state = trial.seed << 32};
        buffer_clear(&text);
        add_document(&trial.chance, &text);
        trial.text = buffer_slice(&text);
        EXPECT(xml_check(trial.text, &error), "seed %zu: %s\n%s", (size_t)trial.seed, error.message,
               text.data);
        compare_byte_by_byte(&trial);
        desk_open(&desk, "a.xml", trial.text);
        trial.document = &desk.document;
        stir_chunks(&trial);
        tree_init(&tree, trial.text, FORMAT_XML);
        assert_true(node_open(&tree.root));
        compare_children(&trial, &tree.root, 0);
        tree_free(&tree);
        desk_close(&desk);
    }
    for (size_t i = 0; i < COUNT_OF(kinds) && trial.seed > USUAL_ROUNDS; i++)
        EXPECT(trial.across_chunks[kinds[i]], "no %s lay across chunks", node_kind_name(kinds[i]));
    buffer_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_lexer_and_the_scanner_agree)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
