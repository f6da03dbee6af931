#include "merge/redline/tokens.h"

#include "merge/redline/sections.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

/* A unit of this size has its larger elements compared by themselves. */
enum { LARGE_UNIT = 8 << 10, LARGE_ELEMENT = 200, LARGEST_SPLIT = 4 << 20 };
enum { TOUCHING = 1, SPACED, APART };

typedef enum {
    STYLE_FLOWING, /* lines are joined, and it only counts whether words touch */
    STYLE_LINED,   /* the same, but lines are shown */
    STYLE_PLAIN,   /* a text file, where indentation and blank lines count too */
    STYLE_VALUE,
    STYLE_EXACT,
} TextStyle;

typedef struct {
    Tokens *tokens;
    const Matching *matching;
    Span other; /* what the tokens will be compared with */
    Table *ranks;
    bool is_large;
    size_t depth;
    Buffer gap, decoded; /* the white space since the last token */
    TextStyle style;
    bool has_text, is_spaced; /* before, in this flow; and white space since */
    bool follows_unspaced;
    bool opens_block; /* so that the gap is layout, and is not shown */
    bool is_listing;  /* most lines of the paragraph are one word */
    bool at_edge;     /* of a value */
} Splitter;

void tokens_free(Tokens *tokens)
{
    ARRAY_FREE(&tokens->lexemes);
    ARRAY_FREE(&tokens->hashes);
    ARRAY_FREE(&tokens->blocks);
    buffer_free(&tokens->text);
}

bool tokens_is_named_like_paragraph(const Node *node)
{
    return slice_among(scan_local_name(node_name(node)),
                       "p para simpara title head shortdesc t l h1 h2 h3 h4 h5 h6");
}

bool tokens_is_running_text(Node *node)
{
    if (node->kind != NODE_ROOT && !node_is_block(node))
        return true;
    if (node->depth >= MAX_DEPTH || !node_open(node))
        return true;
    const List *list = node_list(node, LIST_CONTENT);
    bool has_elements = false;
    if (node->kind == NODE_ROOT || list->is_prose || node->inner->preserves_space)
        return list->is_prose || node->inner->preserves_space;
    EACH (child, list) {
        if (child->kind == NODE_CDATA)
            return true;
        has_elements |= node_is_block(child);
    }
    return list->has_words
               ? !has_elements
               : !list->count || slice_among(node_name(node), "source target seg") ||
                     (tokens_is_named_like_paragraph(node) && !slice_is(node_name(node), "head"));
}

Span tokens_start_tag_of(const Node *element)
{
    return element->inner->collapsed
               ? element->span
               : (Span){element->span.start, node_list(element, LIST_CONTENT)->span.start};
}

Span tokens_end_tag_of(const Node *element)
{
    return (Span){element->inner->collapsed ? element->span.end
                                            : node_list(element, LIST_CONTENT)->span.end,
                  element->span.end};
}

static Slice after_last_line_end(Slice gap)
{
    return slice_from(gap, text_line_start(gap, gap.size));
}

/* Whether the line that has just ended was wrapped prose, which `next` goes on with. */
static bool is_wrapped(const Splitter *splitter, Slice next)
{
    const Slice line = text_trim_space(after_last_line_end(buffer_slice(&splitter->tokens->text)));
    return (slice_has_byte(line, ' ') || splitter->follows_unspaced || !splitter->is_listing) &&
           !slice_has_at(line, 0, "#") && !slice_ends_with(line, "\\") &&
           !slice_among(next, "- * + # > | =");
}

static void weigh_gap(const Splitter *splitter, Slice text, bool counts, Lexeme *lexeme)
{
    const Slice gap = buffer_slice(&splitter->gap);
    const bool breaks = has_line_end(gap);
    lexeme->is_exact = splitter->style == STYLE_EXACT;
    if (splitter->at_edge && !breaks)
        lexeme->pause = gap.size ? PAUSE_MEANT : PAUSE_ABSENT;
    if (splitter->style == STYLE_PLAIN && splitter->has_text)
        lexeme->pause =
            !breaks ? PAUSE_ABSENT : (is_wrapped(splitter, text) ? PAUSE_EITHER : PAUSE_MEANT);
    if (lexeme->is_exact)
        lexeme->spacing = slice_hash(gap) | 1;
    else if (splitter->style == STYLE_VALUE)
        lexeme->spacing = breaks ? SPACED : TOUCHING + gap.size;
    else if (counts && splitter->has_text &&
             !(breaks && splitter->follows_unspaced &&
               unicode_is_unspaced(utf8_read(text, 0).code)))
        lexeme->spacing = splitter->is_spaced ? SPACED : TOUCHING;
    if (splitter->style == STYLE_PLAIN && slice_count_byte(gap, '\n') > 1)
        lexeme->spacing = APART;
    if (splitter->style == STYLE_PLAIN && (breaks || !splitter->has_text))
        lexeme->indentation = /* two spaces that end a line are Markdown's hard break */
            hash_mix(slice_hash(after_last_line_end(gap)), breaks && slice_has_at(gap, 0, "  ")) |
            1;
}

static void add_line_break(Splitter *splitter)
{
    buffer_clear(&splitter->gap);
    if (splitter->tokens->lexemes.count)
        buffer_printf(&splitter->tokens->text, "\n%*s", (int)(2 * splitter->depth), "");
}

/* `counts` is whether it is like a word, so that it matters if it touches the last such. */
static void add_token(Splitter *splitter, Slice text, uint64_t hash, Lexeme lexeme, bool counts)
{
    Tokens *tokens = splitter->tokens;
    const Slice gap = buffer_slice(&splitter->gap);
    weigh_gap(splitter, text, counts, &lexeme);
    if (splitter->style == STYLE_EXACT || splitter->style == STYLE_PLAIN ||
        (splitter->style == STYLE_VALUE && !has_line_end(gap)))
        buffer_add(&tokens->text, gap);
    else if (splitter->style == STYLE_LINED && has_line_end(gap))
        add_line_break(splitter);
    else if (gap.size && !splitter->opens_block)
        buffer_add_byte(&tokens->text, ' ');
    lexeme.text = (Span){tokens->text.size, tokens->text.size + text.size};
    buffer_add(&tokens->text, text);
    tokens->failed |= splitter->gap.failed || tokens->text.failed ||
                      !ARRAY_PUSH(&tokens->lexemes, lexeme) || !ARRAY_PUSH(&tokens->hashes, hash);
    buffer_clear(&splitter->gap);
    splitter->opens_block = splitter->at_edge = false;
    if (counts) {
        splitter->has_text = true;
        splitter->is_spaced = false;
        splitter->follows_unspaced = text.size && (unicode_is_unspaced(utf8_read(text, 0).code) ||
                                                   utf8_read(text, 0).code >> 8 == 0x30);
    }
}

static bool is_letter_at(Slice text, size_t at)
{
    const uint32_t code = at < text.size ? utf8_read(text, at).code : 0;
    return unicode_is_word_character(code) && !unicode_is_unspaced(code);
}

/* A number, a hyphenated word or a file's name stays whole. */
static size_t end_of_token(Slice text, size_t at)
{
    if (text.data[at] == '&' && text.data[scan_reference(text, at) - 1] == ';')
        return scan_reference(text, at);
    if (!is_letter_at(text, at))
        return utf8_grapheme_end(text, at);
    while (is_letter_at(text, at) ||
           (at < text.size && strchr(".-'", text.data[at]) && is_letter_at(text, at + 1)))
        at = utf8_grapheme_end(text, at);
    return at;
}

static void add_text(Splitter *splitter, Slice text, Matter matter)
{
    for (size_t at = 0, end = 0; at < text.size && !splitter->tokens->failed; at = end) {
        if (is_space(text.data[at])) {
            end = at + 1 + slice_has_at(text, at, "\r\n");
            buffer_add_byte(&splitter->gap, text.data[at] == '\r' ? '\n' : text.data[at]);
            splitter->is_spaced = true;
            continue;
        }
        end = text.size > LARGEST_SPLIT
                  ? at + text_trim_space(slice_cut(text, at, text_next_line(text, at))).size
                  : end_of_token(text, at);
        const Slice word = slice_cut(text, at, end);
        add_token(splitter, word, slice_hash(word),
                  (Lexeme){.matter = matter,
                           .is_word = unicode_is_word_character(utf8_read(word, 0).code)},
                  true);
        if (splitter->style == STYLE_FLOWING || splitter->style == STYLE_PLAIN)
            splitter->tokens->prose_size += word.size + 1;
    }
}

/* Each character gets one spelling. White space that is written as a reference is content. */
static Slice respell(Splitter *splitter, Slice text)
{
    Buffer *out = &splitter->decoded;
    buffer_clear(out);
    for (size_t at = 0, end = 0; at < text.size; at = end) {
        const size_t size = out->size;
        end = text.data[at] == '&' ? scan_reference(text, at) : slice_find_byte(text, at, '&');
        const bool is_decoded = text.data[at] == '&' &&
                                scan_decode(slice_cut(text, at, end), DECODE_TEXT, out) &&
                                out->size > size;
        const char byte = is_decoded ? out->data[size] : '&';
        if (is_decoded && byte != '&' && byte != '<' && !is_space(byte))
            continue;
        buffer_resize(out, min_size(size, out->size));
        if (!is_decoded)
            buffer_add(out, slice_cut(text, at, end));
        else if (is_space(byte))
            buffer_printf(out, "&#%d;", byte);
        else
            buffer_add_string(out, byte == '&' ? "&amp;" : "&lt;");
    }
    splitter->tokens->failed |= out->failed;
    return buffer_slice(out);
}

static void add_markup(Splitter *splitter, const char *before, Slice name, const char *after,
                       Lexeme lexeme, bool counts)
{
    Buffer text = {0};
    buffer_printf(&text, "%s%.*s%s", before, (int)name.size, name.data, after);
    splitter->tokens->failed |= text.failed;
    add_token(splitter, buffer_slice(&text), ~slice_hash(buffer_slice(&text)), lexeme, counts);
    buffer_free(&text);
}

typedef struct {
    size_t rank;
    Attribute attribute;
} Ranked;

static int by_rank(const void *a, const void *b)
{
    return compare_sizes(((const Ranked *)a)->rank, ((const Ranked *)b)->rank);
}

/* Many attributes keep their lines, but not in prose. */
static void add_attributes(Splitter *splitter, Slice tag, Matter matter, bool keeps_lines)
{
    ARRAY(Ranked) all = {0};
    Splitter inside = {.tokens = splitter->tokens, .depth = splitter->depth + 2};
    for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);) {
        size_t *rank =
            table_at(splitter->ranks, hash_mix(slice_hash(scan_markup_name(tag)),
                                               slice_hash(slice_span(tag, attribute.name))));
        if (rank && !*rank)
            *rank = splitter->ranks->count;
        splitter->tokens->failed |= !rank || !ARRAY_PUSH(&all, (Ranked){*rank, attribute});
    }
    ARRAY_SORT(&all, by_rank);
    EACH (ranked, &all) {
        const Slice name = slice_span(tag, ranked->attribute.name),
                    value = respell(&inside, slice_span(tag, ranked->attribute.value));
        const bool has_quotes = slice_has_byte(value, '"');
        Buffer opener = {0};
        buffer_printf(&opener, "%.*s=%c", (int)name.size, name.data, has_quotes ? '\'' : '"');
        const size_t start = ranked->attribute.whole.start;
        inside.style = STYLE_LINED;
        buffer_add_byte(&inside.gap,
                        keeps_lines && all.count > 2 &&
                                is_blank(slice_cut(tag, text_line_start(tag, start), start))
                            ? '\n'
                            : ' ');
        add_token(&inside, buffer_slice(&opener), hash_mix(slice_hash(name), '='),
                  (Lexeme){.matter = matter}, false);
        inside.style = STYLE_VALUE;
        add_text(&inside, value, matter);
        add_token(&inside, slice_of(has_quotes ? "'" : "\""), hash_mix(slice_hash(name), '"'),
                  (Lexeme){.matter = matter}, false);
        splitter->tokens->failed |= opener.failed;
        buffer_free(&opener);
    }
    buffer_free(&inside.gap);
    buffer_free(&inside.decoded);
    ARRAY_FREE(&all);
}

static void add_start_tag(Splitter *splitter, const Node *element)
{
    const bool is_empty = !node_list(element, LIST_CONTENT)->count,
               is_collapsed = element->inner->collapsed;
    const Matter matter = is_empty ? MATTER_OBJECT : MATTER_TAG;
    const TextStyle style = splitter->style;
    add_markup(splitter, "<", node_name(element), "",
               (Lexeme){.matter = matter, .starts_tag = true}, is_empty);
    add_attributes(splitter, node_text(element), matter,
                   !element->list->has_words && !node_list(element, LIST_CONTENT)->has_words);
    splitter->style = STYLE_FLOWING;
    add_token(splitter, slice_of(is_collapsed ? "/>" : ">"),
              hash_mix(slice_hash(node_name(element)), '>'),
              (Lexeme){.matter = matter, .is_stand_in = is_collapsed}, false);
    splitter->style = style;
}

static void add_end_tag(Splitter *splitter, const Node *element)
{
    const bool is_collapsed = element->inner->collapsed;
    add_markup(
        splitter, "</", node_name(element), ">",
        (Lexeme){.matter = node_list(element, LIST_CONTENT)->count ? MATTER_TAG : MATTER_OBJECT,
                 .starts_tag = true,
                 .is_stand_in = is_collapsed},
        false);
    if (is_collapsed && !splitter->tokens->failed) {
        Lexeme *lexeme = &ARRAY_LAST(&splitter->tokens->lexemes);
        buffer_resize(&splitter->tokens->text, lexeme->text.end = lexeme->text.start);
    }
}

static bool is_block_in_text(Node *node)
{
    return node_is_block(node) &&
           (!tokens_is_running_text(node) ||
            slice_among(scan_local_name(node_name(node)), "p para simpara li item") ||
            (node->inner && node->inner->preserves_space && has_line_end(node_text(node))));
}

static bool is_compared_apart(const Splitter *splitter, Node *node)
{
    Node *partner = node_is_block(node) ? matching_partner(splitter->matching, node) : NULL;
    if (!partner || !span_holds(splitter->other, partner->span.start))
        return false;
    Node *older = node->list->tree == splitter->matching->base ? node : partner;
    return span_size(older->span) > LARGE_ELEMENT &&
           (splitter->is_large || is_block_in_text(older));
}

static void add_placeholder(Splitter *splitter, Node *node)
{
    const Node *older = node->list->tree == splitter->matching->base
                            ? node
                            : matching_partner(splitter->matching, node);
    Buffer text = {0};
    buffer_printf(&text, "<%.*s>\u2026</%.*s>", SLICE_ARGS(node_name(node)),
                  SLICE_ARGS(node_name(node)));
    add_token(splitter, buffer_slice(&text), hash_mix(older->span.start, '.'),
              (Lexeme){.matter = MATTER_OBJECT, .starts_tag = true}, false);
    splitter->tokens->failed |= text.failed || !ARRAY_PUSH(&splitter->tokens->blocks, node);
    buffer_free(&text);
}

static void add_node(Splitter *splitter, Node *node);

static void add_running_text(Splitter *splitter, const List *list)
{
    const Slice text = list->tree->text;
    size_t done = list->span.start;
    EACH (child, list) {
        if (node_is_wordlike(child))
            continue;
        const bool is_apart = is_compared_apart(splitter, child),
                   is_block =
                       is_apart || (splitter->style != STYLE_EXACT && is_block_in_text(child) &&
                                    span_size(child->span) > LARGE_ELEMENT / 4);
        add_text(splitter, respell(splitter, slice_cut(text, done, child->span.start)),
                 MATTER_TEXT);
        (is_apart ? add_placeholder : add_node)(splitter, child);
        splitter->has_text &= !is_block;
        done = child->span.end;
    }
    add_text(splitter, respell(splitter, slice_cut(text, done, list->span.end)), MATTER_TEXT);
}

static void add_blocks(Splitter *splitter, Siblings nodes)
{
    for (size_t i = 0; i < nodes.count && !splitter->tokens->failed; i++) {
        const Node *node = &nodes.first[i];
        const Slice gap =
            slice_span(node->list->tree->text, list_gap(node->list, node_index(node)));
        if (node->list->tree->format != FORMAT_XML)
            add_text(splitter, i ? gap : after_last_line_end(gap), MATTER_TEXT);
        else if (!splitter->has_text || has_line_end(gap))
            add_line_break(splitter);
        else
            add_text(splitter, gap, MATTER_TEXT);
        const bool had_text = splitter->has_text;
        splitter->has_text &= node->kind == NODE_PARAGRAPH;
        add_node(splitter, &nodes.first[i]);
        splitter->has_text = had_text || node->kind == NODE_PARAGRAPH;
    }
}

static void add_element(Splitter *splitter, Node *element)
{
    const List *list = node_list(element, LIST_CONTENT);
    const TextStyle outer = splitter->style;
    const bool is_running = tokens_is_running_text(element), is_inline = splitter->has_text;
    const bool is_value = is_running && !is_inline && !element->list->has_words &&
                          !tokens_is_named_like_paragraph(element);
    add_start_tag(splitter, element);
    splitter->style = element->inner->preserves_space ? STYLE_EXACT : STYLE_FLOWING;
    splitter->at_edge = is_value;
    if (is_running) {
        splitter->opens_block =
            !element->list->has_words && splitter->style != STYLE_EXACT && !is_inline;
        add_running_text(splitter, list);
    } else {
        splitter->depth++;
        add_blocks(splitter, (Siblings){list->items, list->count});
        splitter->depth--;
        if (!is_inline)
            add_line_break(splitter);
    }
    splitter->opens_block = !element->list->has_words && !is_inline;
    splitter->at_edge = is_value;
    add_end_tag(splitter, element);
    splitter->style = outer;
}

/* Comments, instructions, CDATA and declarations. */
static void add_special(Splitter *splitter, const Node *node)
{
    const Slice text = node_text(node);
    const Span body = node->kind == NODE_DECLARATION || node->kind == NODE_ELEMENT
                          ? (Span){0, text.size}
                          : scan_markup_body(text, (NodeKind)node->kind);
    const Splitter outer = *splitter;
    const size_t first = splitter->tokens->lexemes.count;
    add_markup(splitter, "", slice_cut(text, 0, body.start), "",
               (Lexeme){.matter = MATTER_OBJECT, .starts_tag = true}, node->kind == NODE_CDATA);
    splitter->style = node->kind == NODE_CDATA ? STYLE_EXACT : STYLE_LINED;
    if (slice_has_at(text, 0, "<?") && !slice_has_at(text, 0, "<?xml"))
        splitter->style = STYLE_VALUE;
    splitter->has_text = false;
    add_text(splitter, slice_span(text, body), MATTER_OBJECT);
    add_markup(splitter, "", slice_from(text, body.end), "", (Lexeme){.matter = MATTER_OBJECT},
               false);
    for (size_t i = first; node->kind != NODE_COMMENT && node->kind != NODE_CDATA &&
                           !splitter->tokens->failed && i < splitter->tokens->hashes.count;
         i++)
        if (splitter->tokens->hashes.items[i] == slice_hash(slice_of("'")))
            splitter->tokens->hashes.items[i] = slice_hash(slice_of("\""));
    splitter->style = outer.style;
    splitter->has_text = outer.has_text || node->kind == NODE_CDATA;
    splitter->is_spaced = outer.is_spaced && node->kind != NODE_CDATA;
}

static void add_plain(Splitter *splitter, const Node *node)
{
    const Slice file = node->list->tree->text, text = node_text(node);
    if (slice_has_at(file, 0, "#!") || slice_contains(text, "```") ||
        section_is_in_fence(file, node->span.start))
        splitter->style = STYLE_EXACT;
    splitter->is_listing = slice_count_byte(text, ' ') < slice_count_byte(text, '\n');
    add_text(splitter, text, MATTER_TEXT);
    splitter->style = STYLE_PLAIN;
}

static void add_node(Splitter *splitter, Node *node)
{
    const bool is_opened = node_is_block(node) && node->depth < MAX_DEPTH;
    if (is_opened && !node_open(node))
        splitter->tokens->failed = true;
    else if (node->list->tree->format != FORMAT_XML)
        add_plain(splitter, node);
    else if (node_is_wordlike(node))
        add_text(splitter, respell(splitter, node_text(node)), MATTER_TEXT);
    else if (node->kind == NODE_ROOT)
        add_running_text(splitter, node_list(node, LIST_CONTENT));
    else if (is_opened && node->kind == NODE_ENTRY)
        add_blocks(splitter, (Siblings){node_list(node, LIST_CONTENT)->items,
                                        node_list(node, LIST_CONTENT)->count});
    else if (is_opened)
        add_element(splitter, node);
    else
        add_special(splitter, node);
}

static void add_tags(Splitter *splitter, Node *element, Extent extent)
{
    add_start_tag(splitter, element);
    if (extent == EXTENT_START_TAG)
        return;
    add_token(splitter, slice_of("\u2026"), 0, (Lexeme){.matter = MATTER_OBJECT}, false);
    add_end_tag(splitter, element);
}

static void finish(Splitter *splitter)
{
    splitter->tokens->failed |= splitter->tokens->text.failed;
    buffer_free(&splitter->gap);
    buffer_free(&splitter->decoded);
}

void tokens_of_nodes(Tokens tokens[AGE_COUNT], const Matching *matching,
                     const Siblings nodes[AGE_COUNT], Extent extent)
{
    Table ranks = {0};
    const Span spans[] = {nodes[AGE_OLDER].count ? siblings_span(nodes[AGE_OLDER]) : (Span){0},
                          nodes[AGE_NEWER].count ? siblings_span(nodes[AGE_NEWER]) : (Span){0}};
    for (Age age = AGE_COUNT; age-- > 0;) {
        Splitter splitter = {&tokens[age],
                             matching,
                             spans[!age],
                             &ranks,
                             span_size(spans[AGE_OLDER]) > LARGE_UNIT,
                             .style = matching->base->format == FORMAT_XML ? STYLE_FLOWING
                                                                           : STYLE_PLAIN};
        if (extent != EXTENT_WHOLE && nodes[age].count)
            add_tags(&splitter, nodes[age].first, extent);
        else if (nodes[age].count && nodes[age].first->kind == NODE_ROOT)
            add_node(&splitter, nodes[age].first);
        else
            add_blocks(&splitter, nodes[age]);
        finish(&splitter);
    }
    table_free(&ranks);
}

void tokens_of_lines(Tokens *tokens, Slice lines)
{
    Splitter splitter = {.tokens = tokens, .style = STYLE_EXACT};
    /* Every line has a line end before it, and an empty token carries the last white space. */
    add_text(&splitter, slice_of("\n"), MATTER_TEXT);
    add_text(&splitter, lines, MATTER_TEXT);
    if (lines.size && !has_line_end(slice_from(lines, lines.size - 1)))
        add_text(&splitter, slice_of("\n"), MATTER_TEXT);
    add_token(&splitter, slice_of(""), 0, (Lexeme){.matter = MATTER_TEXT}, false);
    finish(&splitter);
}
