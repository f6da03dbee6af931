/* The paragraph's gaps are found first: the runs of white space that are layout. Each then becomes
 * a line break if the word after it would pass the width, greedily and with no look at later lines.
 * A tag counts as part of its word, and is never broken. */
#include "model/edit/refilling.h"

#include "model/edit/indenting.h"
#include "model/edit/lines.h"
#include "model/edit/nodes.h"

enum {
    LARGEST_PARAGRAPH = 1 << 20, /* in bytes; it bounds the time of one command */
    TAB_WIDTH = 8,
    CODE_INDENT = 4,     /* which makes a line code in Markdown */
    LONGEST_MARKER = 16, /* so much of a line tells whether it is an item, a rule or a heading */
};

/* Whether an element has text of its own among its children. */
static bool has_words(Document *document, size_t start)
{
    const Span content = element_content(context_element_starting(document, start));
    for (size_t at = content.start; (at = lines_skip_space_forwards(document, at)) < content.end;
         at = context_node_of_token(document, context_token_starting(document, at)).end)
        if (document_byte_at(document, at) != '<')
            return true;
    return false;
}

/* Whether an element among words is a block of its own: it has its lines to itself, and is a
 * paragraph or holds only elements. */
static bool stands_apart(Document *document, Span node)
{
    return nodes_is_block(document, node) &&
           (slice_among(scan_local_name(context_name_starting(document, node.start + 1)),
                        "p para simpara li title head item note div") ||
            (span_size(element_content(context_element_starting(document, node.start))) &&
             !has_words(document, node.start)));
}

/* Inline markup belongs to the paragraph around it. */
static size_t find_paragraph(Document *document)
{
    size_t start = nodes_element_at_cursor(document);
    for (size_t parent;
         start != NO_OFFSET && (parent = context_parent_start(document, start)) != NO_OFFSET &&
         has_words(document, parent) &&
         !stands_apart(document, element_span(context_element_starting(document, start)));)
        start = parent;
    return start;
}

static Slice line_text(Document *document, size_t offset)
{
    const size_t start = lines_indentation_at(document, offset).end;
    return document_peek(
        document, (Span){start, min_size(lines_end_of(document, offset), start + LONGEST_MARKER)});
}

/* Whether the line starts with a bullet, or with a number and . or ). */
static bool starts_item(Document *document, size_t offset)
{
    const Slice line = line_text(document, offset);
    size_t at = 0;
    while (at < line.size && is_digit(line.data[at]))
        at++;
    return at < line.size && strchr(at ? ".)" : "-*+", line.data[at]) &&
           slice_has_at(line, at + 1, " ");
}

/* A line that is blank, or a heading, rule, fence, quotation or row. */
static bool is_fixed_line(Document *document, size_t offset)
{
    const Slice line = line_text(document, offset);
    return !line.size || strchr("#>|", line.data[0]) || lines_starts_fence(line) ||
           (strchr("=-*_^", line.data[0]) && slice_count_byte(line, line.data[0]) == line.size);
}

/* In plain text a paragraph ends at such a line, and where an item starts. */
static Span find_lines(Document *document, Span within)
{
    Span span = {lines_start_of(document, document->caret.cursor),
                 lines_end_of(document, document->caret.cursor)};
    while (span.start > within.start && !starts_item(document, span.start) &&
           !is_fixed_line(document, span.start - 1))
        span.start = lines_start_of(document, span.start - 1);
    for (size_t next; span.end < within.end &&
                      !is_fixed_line(document, next = lines_next_position(document, span.end)) &&
                      !starts_item(document, next);)
        span.end = lines_end_of(document, next);
    return (Span){max_size(span.start, within.start), min_size(span.end, within.end)};
}

static bool check_is_prose(Document *document, Span span, Error *error)
{
    const Slice indentation = document_peek(document, lines_indentation_at(document, span.start));
    if (vocabulary_find(document->vocabulary, TERM_VERBATIM, (Subject){.name = slice_of("*")}))
        return REFUSE(error, "white space is content in this kind of file");
    if (lines_is_fenced(document, span.start) ||
        ((indentation.size >= CODE_INDENT || slice_has_byte(indentation, '\t')) &&
         !starts_item(document, span.start)))
        return REFUSE(error, "this is set off as code, where white space is content");
    return !is_fixed_line(document, document->caret.cursor) ||
           REFUSE(error, "the cursor is in no paragraph");
}

/* Whether the node keeps its layout, as a listing or a list inside a paragraph does. */
static bool stays_as_it_is(Document *document, Token token, Span node)
{
    bool is_explicit = false;
    return !token.tag ||
           indent_is_verbatim(document, document_peek(document, token.span), &is_explicit) ||
           stands_apart(document, node) ||
           (token.tag == TAG_START && has_line_end(document_peek(document, node)) &&
            !has_words(document, node.start));
}

/* The runs of white space at which a line may break. */
static bool find_gaps(Document *document, Span span, bool has_markup, Spans *gaps)
{
    span.end = lines_skip_space_backwards(document, span.end);
    for (size_t at = lines_skip_space_forwards(document, span.start); at < span.end;) {
        if (is_space(document_byte_at(document, at))) {
            const Span gap = {at, lines_skip_space_forwards(document, at)};
            const Slice space = document_peek(document, gap);
            const bool is_hard_break = document->format != FORMAT_XML &&
                                       slice_has_at(space, 0, "  ") && has_line_end(space);
            if (slice_count_byte(space, '\n') < 2 && !is_hard_break && !ARRAY_PUSH(gaps, gap))
                return false;
            at = gap.end;
        } else if (has_markup && document_byte_at(document, at) == '<') {
            const Token token = context_token_starting(document, at);
            const Span node =
                token.tag == TAG_END ? token.span : context_node_of_token(document, token);
            const bool stays = token.tag != TAG_END && stays_as_it_is(document, token, node),
                       is_apart = stays && nodes_is_block(document, node);
            gaps->count -= is_apart && gaps->count && ARRAY_LAST(gaps).end == at;
            at = is_apart ? lines_skip_space_forwards(document, node.end)
                          : (stays ? node.end : token.span.end);
        } else {
            at++;
        }
    }
    return true;
}

static size_t column_after(size_t column, Slice text)
{
    for (size_t at = 0; at < text.size; at += utf8_read(text, at).size) {
        const uint32_t code = utf8_read(text, at).code;
        if (code == '\n' || code == '\r')
            column = 0;
        else
            column += code == '\t' ? TAB_WIDTH - column % TAB_WIDTH : unicode_width(code);
    }
    return column;
}

/* As the paragraph's second line is, or else as its first, one level in if a tag or a marker starts
 * that. */
static void describe_break(Document *document, Span span, const Spans *gaps, Buffer *out)
{
    const size_t first = lines_skip_space_forwards(document, span.start);
    buffer_add_string(out, document->line_end);
    EACH (gap, gaps) {
        if (has_line_end(document_peek(document, *gap))) {
            rope_read(&document->rope, lines_indentation_at(document, gap->end), out);
            return;
        }
    }
    rope_read(&document->rope, lines_indentation_at(document, first), out);
    if (!lines_is_first_on_line(document, first))
        buffer_add_string(out, document->indent);
    else if (document->format != FORMAT_XML && gaps->count && starts_item(document, first))
        buffer_printf(out, "%*s", (int)min_size(gaps->items->end - first, TAB_WIDTH), "");
}

static void fill(Document *document, Span span, const Spans *gaps, size_t width)
{
    Buffer line_break = {0};
    describe_break(document, span, gaps, &line_break);
    document->failed |= line_break.failed;
    const size_t size = document_size(document);
    size_t column =
        column_after(0, document_peek(document, (Span){lines_start_of(document, gaps->items->start),
                                                       gaps->items->start}));
    for (size_t i = 0; i < gaps->count && !document->failed; i++) {
        const size_t shift = document_size(document) - size; /* wraps around if it has shrunk */
        const Span gap = {gaps->items[i].start + shift, gaps->items[i].end + shift};
        const size_t word_end = i + 1 < gaps->count ? gaps->items[i + 1].start + shift
                                                    : lines_end_of(document, gap.end);
        const Slice old = document_peek(document, gap);
        const Slice word = document_peek(document, (Span){gap.end, word_end});
        const Slice kept = has_line_end(old) ? slice_of(" ") : old;
        const Slice first_line = slice_cut(
            word, 0, min_size(slice_find_byte(word, 0, '\n'), slice_find_byte(word, 0, '\r')));
        const Slice wanted =
            column_after(column + kept.size, first_line) > width ? buffer_slice(&line_break) : kept;
        if (!slice_equal(old, wanted))
            document_apply(document, (Operation){.kind = NODE_SEPARATOR,
                                                 .at = gap.start,
                                                 .removed = old,
                                                 .inserted = wanted});
        column = column_after(column_after(column, wanted), word);
    }
    buffer_free(&line_break);
}

static bool find_span(Document *document, Span *span, bool *has_markup, Error *error)
{
    const size_t cursor = document->caret.cursor;
    bool is_explicit = false;
    *has_markup =
        document->format == FORMAT_XML && context_state_at(document, cursor).place != LEX_COMMENT;
    if (!*has_markup) {
        *span = find_lines(document,
                           document->format == FORMAT_XML
                               ? context_token_body(context_token_around(document, cursor))
                               : (Span){lines_first_position(document), document_size(document)});
        return document->format == FORMAT_XML || check_is_prose(document, *span, error);
    }
    const size_t start = find_paragraph(document);
    if (start == NO_OFFSET || !has_words(document, start))
        return REFUSE(error, "the cursor is in no paragraph");
    const Element element = context_element_starting(document, start);
    *span = element_content(element);
    return !(indent_preserves_space(document, cursor) ||
             indent_is_verbatim(document, document_peek(document, element.start_tag),
                                &is_explicit)) ||
           REFUSE(error, "white space is content here");
}

bool edit_refill(Document *document, size_t width, Error *error)
{
    Span span = {0};
    Spans gaps = {0};
    bool has_markup = false;
    const size_t before = document->journal.count;
    document_begin(document);
    const bool ok = find_span(document, &span, &has_markup, error) &&
                    (span_size(span) <= LARGEST_PARAGRAPH ||
                     REFUSE(error, "this is too long for a paragraph")) &&
                    allocated(find_gaps(document, span, has_markup, &gaps), error);
    if (ok && gaps.count)
        fill(document, span, &gaps, width);
    ARRAY_FREE(&gaps);
    return document_end(document, STEP_ALONE,
                        ok && (document->journal.count > before || document->failed ||
                               REFUSE(error, "it is filled to %zu columns already", width)),
                        error);
}
