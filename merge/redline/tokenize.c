/* Markup is written out again in one form, so that equal nodes give equal tokens: attributes in
 * one order and with one kind of quote, <a/> as <a></a>, and blocks on lines of their own. Each
 * kind of node sets the style in which its white space counts.
 *
 * A large block inside a paragraph, if both versions have it there, is only a placeholder. It is
 * listed in Tokens.blocks, to be compared by itself. */
#include "merge/redline/tokenize.h"

#include "merge/redline/sections.h"
#include "merge/redline/splitter.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

/* In bytes. */
enum {
    /* A smaller element is always shown with the text around it. */
    LARGE_ELEMENT = 200,
    /* In a larger unit, inline elements too are compared by themselves. */
    LARGE_UNIT = 8 << 10,
    /* After a larger block, it does not matter whether the next word touches the last before it. */
    LARGEST_INLINE_BLOCK = LARGE_ELEMENT / 4,
};

enum {
    MOST_ATTRIBUTES_ON_ONE_LINE = 2,
    ATTRIBUTE_DEPTH = 2, /* below their tag, to stand apart from its children */
};

typedef struct {
    Splitter splitter;
    Matching *matching;
    Span other;   /* what the tokens will be compared with */
    Table *ranks; /* of attributes, by their element's name and theirs: the order first seen */
    bool is_large;
} Tokenizer;

typedef struct {
    size_t rank;
    Attribute attribute;
} Ranked;

static int by_rank(const void *a, const void *b)
{
    return compare_sizes(((const Ranked *)a)->rank, ((const Ranked *)b)->rank);
}

/* Many attributes keep their lines, but not in prose. */
static void add_attributes(Tokenizer *tokenizer, Slice tag, Matter matter, bool keeps_lines)
{
    Splitter *splitter = &tokenizer->splitter;
    ARRAY(Ranked) all = {0};
    Splitter inside = {.tokens = splitter->tokens, .depth = splitter->depth + ATTRIBUTE_DEPTH};
    for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);) {
        size_t *rank =
            table_at(tokenizer->ranks, hash_mix(slice_hash(scan_markup_name(tag)),
                                                slice_hash(slice_span(tag, attribute.name))));
        if (rank && !*rank)
            *rank = tokenizer->ranks->count;
        splitter->tokens->failed |= !rank || !ARRAY_PUSH(&all, (Ranked){*rank, attribute});
    }
    ARRAY_SORT(&all, by_rank);
    EACH (ranked, &all) {
        const Slice name = slice_span(tag, ranked->attribute.name),
                    value = splitter_respell(&inside, slice_span(tag, ranked->attribute.value));
        const bool has_quotes = slice_has_byte(value, '"');
        Buffer opener = {0};
        buffer_printf(&opener, "%.*s=%c", (int)name.size, name.data, has_quotes ? '\'' : '"');
        const size_t start = ranked->attribute.whole.start;
        inside.style = STYLE_LINED;
        const bool starts_line = keeps_lines && all.count > MOST_ATTRIBUTES_ON_ONE_LINE &&
                                 is_blank(slice_cut(tag, text_line_start(tag, start), start));
        buffer_add_byte(&inside.gap, starts_line ? '\n' : ' ');
        splitter_add_token(&inside, buffer_slice(&opener), hash_mix(slice_hash(name), '='),
                           (Lexeme){.matter = matter}, false);
        inside.style = STYLE_VALUE;
        splitter_add_text(&inside, value, matter);
        splitter_add_token(&inside, slice_of(has_quotes ? "'" : "\""),
                           hash_mix(slice_hash(name), '"'), (Lexeme){.matter = matter}, false);
        splitter->tokens->failed |= opener.failed;
        buffer_free(&opener);
    }
    buffer_free(&inside.gap);
    buffer_free(&inside.decoded);
    ARRAY_FREE(&all);
}

static void add_start_tag(Tokenizer *tokenizer, const Node *element)
{
    Splitter *splitter = &tokenizer->splitter;
    const bool is_empty = !node_list(element, LIST_CONTENT)->count,
               is_collapsed = element->inner->collapsed;
    const Matter matter = is_empty ? MATTER_OBJECT : MATTER_TAG;
    const TextStyle style = splitter->style;
    splitter_add_markup(splitter, "<", node_name(element), "",
                        (Lexeme){.matter = matter, .starts_tag = true}, is_empty);
    add_attributes(tokenizer, node_text(element), matter,
                   !element->list->has_words && !node_list(element, LIST_CONTENT)->has_words);
    splitter->style = STYLE_FLOWING;
    splitter_add_token(splitter, slice_of(is_collapsed ? "/>" : ">"),
                       hash_mix(slice_hash(node_name(element)), '>'),
                       (Lexeme){.matter = matter, .is_stand_in = is_collapsed}, false);
    splitter->style = style;
}

static void add_end_tag(Splitter *splitter, const Node *element)
{
    const bool is_collapsed = element->inner->collapsed;
    splitter_add_markup(
        splitter, "</", node_name(element), ">",
        (Lexeme){.matter = node_list(element, LIST_CONTENT)->count ? MATTER_TAG : MATTER_OBJECT,
                 .starts_tag = true,
                 .is_stand_in = is_collapsed},
        false);
    if (is_collapsed && !splitter->tokens->failed) {
        Lexeme *lexeme = &ARRAY_LAST(&splitter->tokens->lexemes);
        lexeme->text.end = lexeme->text.start; /* it is compared, but not shown */
        buffer_resize(&splitter->tokens->text, lexeme->text.end);
    }
}

static bool is_block_in_text(Matching *matching, Node *node)
{
    return node_is_block(node) &&
           (!blocks_is_running_text(matching, node) ||
            slice_among(scan_local_name(node_name(node)), "p para simpara li item") ||
            (node->inner && node->inner->preserves_space && has_line_end(node_text(node))));
}

static bool is_compared_apart(const Tokenizer *tokenizer, Node *node)
{
    Node *partner = node_is_block(node) ? matching_partner(tokenizer->matching, node) : NULL;
    if (!partner || !span_holds(tokenizer->other, partner->span.start))
        return false;
    Node *older = node->list->tree == tokenizer->matching->base ? node : partner;
    return span_size(older->span) > LARGE_ELEMENT &&
           (tokenizer->is_large || is_block_in_text(tokenizer->matching, older));
}

static void add_placeholder(Tokenizer *tokenizer, Node *node)
{
    Splitter *splitter = &tokenizer->splitter;
    const Node *older = node->list->tree == tokenizer->matching->base
                            ? node
                            : matching_partner(tokenizer->matching, node);
    Buffer text = {0};
    buffer_printf(&text, "<%.*s>\u2026</%.*s>", SLICE_ARGS(node_name(node)),
                  SLICE_ARGS(node_name(node)));
    splitter_add_token(splitter, buffer_slice(&text), hash_mix(older->span.start, '.'),
                       (Lexeme){.matter = MATTER_OBJECT, .starts_tag = true}, false);
    splitter->tokens->failed |= text.failed || !ARRAY_PUSH(&splitter->tokens->blocks, node);
    buffer_free(&text);
}

static void add_node(Tokenizer *tokenizer, Node *node);

static void add_running_text(Tokenizer *tokenizer, const List *list)
{
    Splitter *splitter = &tokenizer->splitter;
    const Slice text = list->tree->text;
    size_t done = list->span.start;
    EACH (child, list) {
        if (node_is_wordlike(child))
            continue;
        const bool is_apart = is_compared_apart(tokenizer, child),
                   is_block = is_apart || (splitter->style != STYLE_EXACT &&
                                           is_block_in_text(tokenizer->matching, child) &&
                                           span_size(child->span) > LARGEST_INLINE_BLOCK);
        splitter_add_text(splitter,
                          splitter_respell(splitter, slice_cut(text, done, child->span.start)),
                          MATTER_TEXT);
        (is_apart ? add_placeholder : add_node)(tokenizer, child);
        splitter->has_text &= !is_block;
        done = child->span.end;
    }
    splitter_add_text(splitter, splitter_respell(splitter, slice_cut(text, done, list->span.end)),
                      MATTER_TEXT);
}

static void add_blocks(Tokenizer *tokenizer, Siblings nodes)
{
    Splitter *splitter = &tokenizer->splitter;
    for (size_t i = 0; i < nodes.count && !splitter->tokens->failed; i++) {
        const Node *node = &nodes.first[i];
        const Slice gap =
            slice_span(node->list->tree->text, list_gap(node->list, node_index(node)));
        if (node->list->tree->format != FORMAT_XML)
            splitter_add_text(splitter, i ? gap : splitter_last_line(gap), MATTER_TEXT);
        else if (!splitter->has_text || has_line_end(gap))
            splitter_break_line(splitter);
        else
            splitter_add_text(splitter, gap, MATTER_TEXT);
        const bool had_text = splitter->has_text;
        splitter->has_text &= node->kind == NODE_PARAGRAPH;
        add_node(tokenizer, &nodes.first[i]);
        splitter->has_text = had_text || node->kind == NODE_PARAGRAPH;
    }
}

static void add_element(Tokenizer *tokenizer, Node *element)
{
    Splitter *splitter = &tokenizer->splitter;
    const List *list = node_list(element, LIST_CONTENT);
    const TextStyle outer = splitter->style;
    const bool is_running = blocks_is_running_text(tokenizer->matching, element),
               is_inline = splitter->has_text;
    const bool is_value = is_running && !is_inline && !element->list->has_words &&
                          !blocks_is_named_like_paragraph(element);
    add_start_tag(tokenizer, element);
    splitter->style = element->inner->preserves_space ? STYLE_EXACT : STYLE_FLOWING;
    splitter->at_edge = is_value;
    if (is_running) {
        splitter->opens_block =
            !element->list->has_words && splitter->style != STYLE_EXACT && !is_inline;
        add_running_text(tokenizer, list);
    } else {
        splitter->depth++;
        add_blocks(tokenizer, siblings_inside(element));
        splitter->depth--;
        if (!is_inline)
            splitter_break_line(splitter);
    }
    splitter->opens_block = !element->list->has_words && !is_inline;
    splitter->at_edge = is_value;
    add_end_tag(splitter, element);
    splitter->style = outer;
}

/* Makes ' equal to " in the tokens from `first` on. */
static void equate_quotes(Tokens *tokens, size_t first)
{
    for (size_t i = first; !tokens->failed && i < tokens->hashes.count; i++)
        if (tokens->hashes.items[i] == slice_hash(slice_of("'")))
            tokens->hashes.items[i] = slice_hash(slice_of("\""));
}

/* Comments, instructions, CDATA, declarations, and elements that are too deep to open. */
static void add_special(Splitter *splitter, const Node *node)
{
    const Slice text = node_text(node);
    const Span body = node->kind == NODE_DECLARATION || node->kind == NODE_ELEMENT
                          ? (Span){0, text.size}
                          : scan_markup_body(text, (NodeKind)node->kind);
    const Splitter outer = *splitter;
    const size_t first = splitter->tokens->lexemes.count;
    splitter_add_markup(splitter, "", slice_cut(text, 0, body.start), "",
                        (Lexeme){.matter = MATTER_OBJECT, .starts_tag = true},
                        node->kind == NODE_CDATA);
    splitter->style = node->kind == NODE_CDATA ? STYLE_EXACT : STYLE_LINED;
    if (slice_has_at(text, 0, "<?") && !slice_has_at(text, 0, "<?xml"))
        splitter->style = STYLE_VALUE;
    splitter->has_text = false;
    splitter_add_text(splitter, slice_span(text, body), MATTER_OBJECT);
    splitter_add_markup(splitter, "", slice_from(text, body.end), "",
                        (Lexeme){.matter = MATTER_OBJECT}, false);
    if (node->kind != NODE_COMMENT && node->kind != NODE_CDATA)
        equate_quotes(splitter->tokens, first);
    splitter->style = outer.style;
    splitter->has_text = outer.has_text || node->kind == NODE_CDATA;
    splitter->is_spaced = outer.is_spaced && node->kind != NODE_CDATA;
}

/* A part of a text file. Scripts and fenced code are exact. */
static void add_plain(Splitter *splitter, const Node *node)
{
    const Slice file = node->list->tree->text, text = node_text(node);
    if (slice_has_at(file, 0, "#!") || slice_contains(text, "```") ||
        section_is_in_fence(file, node->span.start))
        splitter->style = STYLE_EXACT;
    splitter->is_listing = slice_count_byte(text, ' ') < slice_count_byte(text, '\n');
    splitter_add_text(splitter, text, MATTER_TEXT);
    splitter->style = STYLE_PLAIN;
}

static void add_node(Tokenizer *tokenizer, Node *node)
{
    Splitter *splitter = &tokenizer->splitter;
    const bool is_opened = node_is_block(node) && node->depth < MAX_DEPTH;
    if (is_opened && !node_open(node))
        splitter->tokens->failed = true;
    else if (node->list->tree->format != FORMAT_XML)
        add_plain(splitter, node);
    else if (node_is_wordlike(node))
        splitter_add_text(splitter, splitter_respell(splitter, node_text(node)), MATTER_TEXT);
    else if (node->kind == NODE_ROOT)
        add_running_text(tokenizer, node_list(node, LIST_CONTENT));
    else if (is_opened && node->kind == NODE_ENTRY)
        add_blocks(tokenizer, siblings_inside(node));
    else if (is_opened)
        add_element(tokenizer, node);
    else
        add_special(splitter, node);
}

static void add_tags(Tokenizer *tokenizer, Node *element, Extent extent)
{
    Splitter *splitter = &tokenizer->splitter;
    add_start_tag(tokenizer, element);
    if (extent == EXTENT_START_TAG)
        return;
    splitter_add_token(splitter, slice_of("\u2026"), 0, (Lexeme){.matter = MATTER_OBJECT}, false);
    add_end_tag(splitter, element);
}

void tokenize_nodes(Tokens tokens[AGE_COUNT], Matching *matching, const Siblings nodes[AGE_COUNT],
                    Extent extent)
{
    Table ranks = {0};
    const Span spans[] = {nodes[AGE_OLDER].count ? siblings_span(nodes[AGE_OLDER]) : (Span){0},
                          nodes[AGE_NEWER].count ? siblings_span(nodes[AGE_NEWER]) : (Span){0}};
    /* The newer first, since it sets the order of attributes. */
    for (Age age = AGE_COUNT; age-- > 0;) {
        const TextStyle style = matching->base->format == FORMAT_XML ? STYLE_FLOWING : STYLE_PLAIN;
        Tokenizer tokenizer = {.splitter = {.tokens = &tokens[age], .style = style},
                               .matching = matching,
                               .other = spans[!age],
                               .ranks = &ranks,
                               .is_large = span_size(spans[AGE_OLDER]) > LARGE_UNIT};
        if (extent != EXTENT_ALL && nodes[age].count)
            add_tags(&tokenizer, nodes[age].first, extent);
        else if (nodes[age].count && nodes[age].first->kind == NODE_ROOT)
            add_node(&tokenizer, nodes[age].first);
        else
            add_blocks(&tokenizer, nodes[age]);
        splitter_finish(&tokenizer.splitter);
    }
    table_free(&ranks);
}

void tokenize_lines(Tokens *tokens, Slice lines)
{
    Splitter splitter = {.tokens = tokens, .style = STYLE_EXACT};
    /* Every line has a line end before it, and an empty token carries the last white space. */
    splitter_add_text(&splitter, slice_of("\n"), MATTER_TEXT);
    splitter_add_text(&splitter, lines, MATTER_TEXT);
    if (lines.size && !has_line_end(slice_from(lines, lines.size - 1)))
        splitter_add_text(&splitter, slice_of("\n"), MATTER_TEXT);
    splitter_add_token(&splitter, slice_of(""), 0, (Lexeme){.matter = MATTER_TEXT}, false);
    splitter_finish(&splitter);
}
