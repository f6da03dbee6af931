/* The two texts are equal but for one conflict, so their common start and end locate it, and a
 * scope that is counted from both ends fits either. The scopes are the words, the sentence or
 * the neighbours, and then each enclosing node. Only the local text is scanned for them. */
#include "ui/merging/scopes.h"

#include "model/support/text.h"
#include "model/support/unicode.h"
#include "model/tree/scan.h"
#include "model/tree/tree.h"

#include <assert.h>
#include <stdio.h>

enum {
    /* A node within both of these fits a pane, and is shown whole at first. */
    SHORT_NODE_LINES = 10,
    SHORT_NODE_BYTES = 700,
    LONGEST_SENTENCE = 600, /* bytes by which a word or a sentence is widened on each side */
};

static bool add_scope(Scopes *scopes, Slice text, Span span, Slice name)
{
    /* What starts its line is shown with its indentation, so that the lines below line up. */
    size_t start = span.start;
    while (start && (text.data[start - 1] == ' ' || text.data[start - 1] == '\t'))
        start--;
    Scope scope = {start == text_line_start(text, start) ? start : span.start, text.size - span.end,
                   ""};
    (void)snprintf(scope.name, sizeof scope.name, "%.*s", SLICE_ARGS(name));
    if (scopes->count) {
        const Scope *last = &ARRAY_LAST(scopes);
        scope.before = min_size(scope.before, last->before);
        scope.after = min_size(scope.after, last->after);
        if (scope.before == last->before && scope.after == last->after)
            return true;
    }
    assert(scope.before + scope.after <= text.size);
    return ARRAY_PUSH(scopes, scope);
}

static Span widen_to_words(Slice text, Span span, Format format)
{
    const char *stops = format == FORMAT_XML ? " \t\r\n<>" : " \t\r\n";
    const Span limit = {span.start - min_size(span.start, LONGEST_SENTENCE),
                        min_size(span.end + LONGEST_SENTENCE, text.size)};
    while (span.start > limit.start && !strchr(stops, text.data[span.start - 1]))
        span.start--;
    while (span.end < limit.end && !strchr(stops, text.data[span.end]))
        span.end++;
    span.start -= span.start && text.data[span.start - 1] == '<';
    span.end += slice_has_at(text, span.end, ">");
    return (Span){utf8_align(text, span.start), utf8_align(text, span.end)};
}

/* The sentence among a node's children; among blocks, the neighbours. */
static Span widen_in_list(const List *list, Span span)
{
    if (!list->count)
        return span;
    size_t first = min_size(list_index_after(list, span.start), list->count - 1);
    size_t last =
        max_size(first, min_size(list_index_after(list, span.end - (span.end > span.start)),
                                 list->count - 1));
    const Node *items = list->items;
    while (list->has_words && first && !scan_ends_sentence(node_text(&items[first - 1])) &&
           span.start - min_size(span.start, items[first].span.start) < LONGEST_SENTENCE)
        first--;
    while (list->has_words && last + 1 < list->count &&
           !scan_ends_sentence(node_text(&items[last])) &&
           items[last].span.end < span.end + LONGEST_SENTENCE)
        last++;
    if (!list->has_words) {
        /* A short node before is context; a long one after would only fill the pane. */
        first -= first && span_size(items[first - 1].span) < SHORT_NODE_BYTES;
        last -= last && items[last].span.start >= span.end &&
                span_size(items[last].span) >= SHORT_NODE_BYTES;
    }
    return (Span){min_size(items[first].span.start, span.start),
                  max_size(items[last].span.end, span.end)};
}

/* Beside a look-alike, a node that only one text has could be cut out at many places. It is then
 * taken to start at a line, or else at the first start tag. */
static size_t start_of_difference(Slice a, Slice b)
{
    const size_t head = slice_common_prefix(a, b);
    const size_t earliest = min_size(a.size, b.size) - slice_common_suffix(a, b);
    if (earliest >= head || a.size == b.size)
        return head;
    if (text_line_start(a, head) >= earliest)
        return text_line_start(a, earliest) == earliest ? earliest : text_next_line(a, earliest);
    for (size_t at = earliest; at < head; at++)
        if (a.data[at] == '<' && !slice_has_at(a, at, "</"))
            return at;
    return head;
}

bool scopes_find(const Slice texts[SIDE_COUNT], Format format, Scopes *scopes, size_t *usual)
{
    const Slice text = texts[SIDE_LOCAL];
    const size_t head = start_of_difference(text, texts[SIDE_REMOTE]);
    const size_t tail =
        slice_common_suffix(slice_from(text, head), slice_from(texts[SIDE_REMOTE], head));
    const Span words = widen_to_words(text, (Span){head, text.size - tail}, format);
    Tree tree;
    Node *node = NULL;
    scopes->count = *usual = 0;
    if (format == FORMAT_BINARY)
        return add_scope(scopes, text, (Span){0, text.size}, slice_of("file"));
    tree_init(&tree, text, format);
    bool ok =
        add_scope(scopes, text, words, slice_of("word")) && tree_node_covering(&tree, words, &node);
    while (ok && node_is_leaf(node))
        node = node_parent(node);
    if (ok && words.start >= node_list(node, LIST_CONTENT)->span.start)
        ok = add_scope(
            scopes, text, widen_in_list(node_list(node, LIST_CONTENT), words),
            slice_of(node_list(node, LIST_CONTENT)->has_words ? "sentence" : "neighbours"));
    else if (ok && node->kind == NODE_ELEMENT)
        ok = add_scope(scopes, text,
                       (Span){node->span.start, node_list(node, LIST_CONTENT)->span.start},
                       slice_of("tag"));
    *usual = scopes->count - (scopes->count > 0);
    for (bool is_nearest = true; ok && node; node = node_parent(node), is_nearest = false) {
        ok = add_scope(scopes, text, node->span,
                       node->kind == NODE_ELEMENT ? node_name(node)
                                                  : slice_of(node_kind_name(node->kind)));
        if (is_nearest && span_size(node->span) < SHORT_NODE_BYTES &&
            slice_count_byte(node_text(node), '\n') < SHORT_NODE_LINES)
            *usual = scopes->count - 1;
    }
    tree_free(&tree);
    return ok;
}
