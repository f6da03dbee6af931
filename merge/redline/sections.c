/* No schema is consulted: titles and names are recognised by the element and attribute names
 * that DocBook, TEI, DITA, JATS, XHTML and common configuration files use. Each search looks
 * only a short way, and where it finds nothing the place is told by the names of its ancestors. */
#include "merge/redline/sections.h"

#include "model/support/text.h"
#include "model/tree/scan.h"

/* What fits in a heading. */
enum { LONGEST_TITLE = 48, MOST_TITLES = 2, MOST_NAMES = 3 };

/* Every amendment has a section, so each search is bounded. */
enum {
    CHILDREN_SEARCHED = 6,
    SIBLINGS_SEARCHED = 500,
    BYTES_SEARCHED = 64 << 10,
    LONGEST_FENCED = 1 << 20,
    /* Enough for a title, even if most of it is indentation. */
    BYTES_DECODED = 16 * LONGEST_TITLE,
};

/* A node of fewer bytes shows its key in the amendment itself. */
enum { SMALLEST_WITH_KEY = 4 * LONGEST_TITLE };

#define SEPARATOR " > "

/* A node's children; NULL if it is no block, or memory runs out, which `out` remembers. */
static const List *content_of(Node *node, Buffer *out)
{
    if (!node_is_block(node))
        return NULL;
    const bool is_open = node_open(node);
    out->failed |= !is_open;
    return is_open ? node_list(node, LIST_CONTENT) : NULL;
}

static Node *child_named(Node *parent, const char *names, Buffer *out)
{
    const List *list = content_of(parent, out);
    for (size_t i = 0; list && i < min_size(list->count, CHILDREN_SEARCHED); i++)
        if (slice_among(scan_local_name(node_name(&list->items[i])), names))
            return &list->items[i];
    return NULL;
}

/* A title may stand in an info block, as deep as TEI's does. */
static Node *title_of(Node *section, Buffer *out)
{
    Node *title = child_named(section, "title head caption article-title navtitle", out);
    if (title && !child_named(title, "title meta", out))
        return title;
    Node *block = title ? title
                        : child_named(section,
                                      "info bookinfo articleinfo chapterinfo sectioninfo "
                                      "teiHeader fileDesc titleStmt header front topicmeta",
                                      out);
    return block && block->depth < MAX_DEPTH ? title_of(block, out) : NULL;
}

/* In XHTML a heading is a sibling of what it heads. */
static Node *heading_before(Node *node)
{
    for (Node *sibling = node; sibling > node->list->items && node - sibling < SIBLINGS_SEARCHED;)
        if (slice_among(scan_local_name(node_name(--sibling)), "h1 h2 h3 h4 h5 h6 bridgehead"))
            return sibling;
    return NULL;
}

static void add_words(Slice markup, Buffer *out)
{
    Buffer words = {0};
    for (size_t at = 0, end = 0; at < markup.size && words.size < BYTES_DECODED; at = end) {
        end =
            markup.data[at] == '<' ? scan_markup(markup, at).end : slice_find_byte(markup, at, '<');
        if (markup.data[at] != '<' &&
            !scan_decode(slice_cut(markup, at, end), DECODE_TEXT, &words) &&
            is_blank(buffer_slice(&words)))
            buffer_add(&words, slice_cut(markup, at, end));
    }
    text_add_excerpt(out, buffer_slice(&words), LONGEST_TITLE);
    out->failed |= words.failed;
    buffer_free(&words);
}

static void add_name(Node *node, bool with_key, Buffer *out)
{
    static const char *const keys[] = {
        "topic",  "caption", "title",       "name",         "Name",       "ident", "id", "Id",
        "xml:id", "key",     "android:key", "android:name", "android:id", "match", "n"};
    Slice key = {0};
    if (node->kind == NODE_ENTRY && content_of(node, out))
        node = node_list(node, LIST_CONTENT)->items;
    buffer_add(out, node->kind == NODE_ELEMENT ? node_name(node)
                                               : slice_of(node_kind_name((NodeKind)node->kind)));
    for (size_t i = 0; with_key && node->kind == NODE_ELEMENT && !key.size && i < COUNT_OF(keys);
         i++)
        (void)scan_find_attribute(node_text(node), keys[i], &key);
    const Node *named =
        with_key && !key.size ? child_named(node, "name id key artifactId", out) : NULL;
    const size_t bare = out->size;
    buffer_add_string(out, " \"");
    add_words(named ? node_text(named) : key, out);
    if (out->size == bare + strlen(" \""))
        buffer_resize(out, bare);
    else
        buffer_add_byte(out, '"');
}

void section_of_node(Node *node, Buffer *out)
{
    Node *titles[MOST_TITLES], *names[MOST_NAMES];
    size_t title_count = 0, name_count = 0;
    if (node->kind == NODE_ROOT)
        return;
    for (Node *inner = node; node_parent(inner) && title_count < MOST_TITLES;
         inner = node_parent(inner)) {
        Node *outer = node_parent(inner), *heading = title_count ? NULL : heading_before(inner),
             *title = heading ? heading : title_of(outer, out);
        if (title && !node_within(node, title) &&
            !(title_count && slice_equal(node_text(titles[0]), node_text(title))))
            titles[title_count++] = title;
        else if (!title_count && name_count < MOST_NAMES && node_is_block(outer))
            names[name_count++] = outer;
    }
    name_count = min_size(name_count, title_count ? 1 : MOST_NAMES);
    /* A paragraph right under its title needs no name. */
    const bool is_obvious = title_count && !name_count &&
                            slice_among(scan_local_name(node_name(node)), "p para simpara");
    while (title_count) {
        add_words(node_text(titles[--title_count]), out);
        if (is_obvious && !title_count)
            return;
        buffer_add_string(out, SEPARATOR);
    }
    while (name_count) {
        add_name(names[--name_count], true, out);
        buffer_add_string(out, SEPARATOR);
    }
    const bool holds_blocks = node->inner && !node_list(node, LIST_CONTENT)->has_words;
    add_name(node, holds_blocks && span_size(node->span) > SMALLEST_WITH_KEY, out);
}

bool section_is_in_fence(Slice text, size_t offset)
{
    bool is_inside = false;
    for (size_t at = 0; at < offset && offset < LONGEST_FENCED; at = text_next_line(text, at))
        is_inside ^= slice_has_at(text, at, "```") || slice_has_at(text, at, "~~~");
    return is_inside;
}

void section_of_line(Slice text, size_t offset, bool is_code, Buffer *out)
{
    const size_t limit = offset - min_size(offset, BYTES_SEARCHED);
    text = slice_cut(text, limit, offset);
    const size_t own_line = text_line_start(text, text.size);
    for (size_t end = own_line, start = 0; end; end = start) {
        const bool is_crlf = end > 1 && slice_has_at(text, end - 2, "\r\n");
        start = text_line_start(text, end - (is_crlf ? 2 : 1));
        const Slice line = slice_cut(text, start, end);
        const bool is_underlined =
            end < own_line && !is_blank(line) &&
            (slice_has_at(text, end, "===") || slice_has_at(text, end, "---"));
        const bool is_heading =
            is_code ? unicode_is_word_character(utf8_read(line, 0).code)
                    : (is_underlined || line.data[0] == '#') && !section_is_in_fence(text, start);
        if (is_heading) {
            text_add_excerpt(out, slice_from(line, is_code ? 0 : strspn(line.data, "#")),
                             LONGEST_TITLE);
            return;
        }
    }
}
