/* Opening a node scans its content once and makes a node of each child, without looking inside.
 *
 * Finding the end of a child element still means passing all of its tags, so going down through
 * large elements would read the same bytes at every level. The first pass therefore remembers the
 * ends of the large descendants, and only small ones are scanned again. Nothing is checked: names
 * of end tags are not even read. */
#include "model/tree/tree.h"

#include "model/support/bytes.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

#include <assert.h>

/* Scanning a smaller element again costs less than remembering its end. */
enum { REMEMBERED_SIZE = 2048 };
/* A list of more nodes is rare, so the room for scanning it is not kept. */
enum { LARGEST_SCRATCH = 4096 };

/* A child that is found, before it becomes a node. */
typedef struct Scanned {
    Span span;
    NodeKind kind;
} Scanned;

void tree_init(Tree *tree, Slice text, Format format)
{
    *tree = (Tree){.text = text, .format = format, .node_count = 1};
    tree->root = (Node){.span = {0, text.size}, .list = &tree->top, .kind = NODE_ROOT};
    tree->top = (List){.items = &tree->root, .count = 1, .span = tree->root.span, .tree = tree};
}

void tree_set_vocabulary(Tree *tree, const Vocabulary *vocabulary)
{
    assert(!tree->root.inner);
    tree->vocabulary = vocabulary;
    tree->is_verbatim =
        tree->format == FORMAT_TEXT && vocabulary_find(vocabulary, TERM_VERBATIM, (Subject){0});
}

void tree_free(Tree *tree)
{
    arena_free(&tree->arena);
    table_free(&tree->ends);
    table_free(&tree->ranks);
    ARRAY_FREE(&tree->open_tags);
    ARRAY_FREE(&tree->scanned);
}

/* Finds the end of the element whose start tag is `tag`, noting large descendants on the way. */
static bool skip_element(Tree *tree, Slice text, Span tag, size_t *end)
{
    *end = min_size(table_get(&tree->ends, tag.start), text.size);
    if (*end)
        return true;
    Offsets *open = &tree->open_tags;
    open->count = 0;
    if (!ARRAY_PUSH(open, tag.start))
        return false;
    size_t at = tag.end;
    while (open->count && (at = slice_find_byte(text, at, '<')) < text.size) {
        const Markup markup = scan_markup(text, at);
        if (markup.tag == TAG_START && !ARRAY_PUSH(open, at))
            return false;
        at = markup.end;
        if (markup.tag != TAG_END)
            continue;
        const size_t start = open->items[--open->count];
        if (at - start >= REMEMBERED_SIZE && !table_set(&tree->ends, start, at))
            return false;
    }
    *end = at;
    return true;
}

static bool scan_xml_item(Tree *tree, Slice text, Scanned *item)
{
    const size_t at = item->span.start;
    if (text.data[at] == '<') {
        const Markup markup = scan_markup(text, at);
        *item = (Scanned){{at, markup.end}, markup.kind};
        return markup.tag != TAG_START || skip_element(tree, text, item->span, &item->span.end);
    }
    if (text.data[at] == '&')
        *item = (Scanned){{at, scan_reference(text, at)}, NODE_REFERENCE};
    else
        *item = (Scanned){{at, scan_word(text, at, true)}, NODE_WORD};
    return true;
}

static Scanned scan_doctype_item(Slice text, size_t at)
{
    const char byte = text.data[at];
    if (byte == '<') {
        const Markup markup = scan_markup(text, at);
        const bool keeps_kind = markup.kind == NODE_COMMENT || markup.kind == NODE_INSTRUCTION;
        return (Scanned){{at, markup.end}, keeps_kind ? markup.kind : NODE_DECLARATION};
    }
    if (byte == '%')
        return (Scanned){{at, scan_reference(text, at)}, NODE_DECLARATION};
    size_t end = max_size(scan_name(text, at), at + 1);
    if (byte == '"' || byte == '\'')
        end = scan_quoted(text, at);
    return (Scanned){{at, end}, NODE_WORD};
}

/* A paragraph or line of verbatim text, from the start of its indentation. */
static Scanned scan_verbatim_block(const Node *owner, Slice text, size_t at)
{
    const Slice line = text_trim_space(slice_cut(text, at, text_next_line(text, at)));
    const size_t start = max_size(text_line_start(text, at), bom_size(text));
    return owner->kind == NODE_ROOT ? (Scanned){{start, scan_paragraph(text, at)}, NODE_PARAGRAPH}
                                    : (Scanned){{start, at + line.size}, NODE_SENTENCE};
}

/* Completes `item`, of which the start is set. `text` ends where the list ends. */
static bool scan_item(const Node *owner, Slice text, Scanned *item)
{
    Tree *tree = owner->list->tree;
    const size_t at = item->span.start;
    if (tree->format == FORMAT_BINARY)
        *item = (Scanned){{at, text.size}, NODE_BYTES};
    else if (tree->format == FORMAT_LINES)
        *item = (Scanned){{at, text_next_line(text, at)}, NODE_LINE};
    else if (is_space(text.data[at]))
        *item = (Scanned){{at, skip_space(text, at)}, NODE_SEPARATOR};
    else if (tree->format == FORMAT_XML && (owner->kind == NODE_ROOT || node_is_block(owner)))
        return scan_xml_item(tree, text, item);
    else if (tree->is_verbatim && owner->kind != NODE_SENTENCE)
        *item = scan_verbatim_block(owner, text, at);
    else if (owner->kind == NODE_DOCTYPE)
        *item = scan_doctype_item(text, at);
    else if (owner->kind == NODE_ROOT)
        *item = (Scanned){{at, scan_paragraph(text, at)}, NODE_PARAGRAPH};
    else if (owner->kind == NODE_PARAGRAPH)
        *item = (Scanned){{at, scan_sentence(text, at)}, NODE_SENTENCE};
    else
        *item = (Scanned){{at, scan_word(text, at, false)}, NODE_WORD};
    return true;
}

/* Makes the scanned children the items of the list, which has none yet. */
static bool adopt_scanned(List *list)
{
    Tree *tree = list->tree;
    if (!tree->scanned.count)
        return true;
    if (tree->scanned.count > UINT32_MAX - tree->node_count)
        return false;
    list->items = arena_alloc(&tree->arena, tree->scanned.count, sizeof *list->items);
    if (!list->items)
        return false;
    EACH (item, &tree->scanned) {
        /* Items are never empty, and follow each other without overlap. */
        assert(item->span.start >= list_gap(list, list->count).start);
        assert(item->span.start < item->span.end && item->span.end <= list->owner->span.end);
        Node *node = &list->items[list->count++];
        node->span = item->span;
        node->list = list;
        node->number = tree->node_count++;
        node->kind = (uint8_t)item->kind;
        node->depth = (uint16_t)min_size((size_t)list->owner->depth + 1, UINT16_MAX);
        list->is_prose |= item->kind == NODE_WORD;
        list->has_words |= item->kind == NODE_WORD || item->kind == NODE_REFERENCE;
    }
    if (list->count > LARGEST_SCRATCH)
        ARRAY_FREE(&tree->scanned);
    return true;
}

static bool heads_entry(const Node *owner, const Scanned *item)
{
    const Tree *tree = owner->list->tree;
    const Subject subject = {node_name(owner), scan_markup_name(slice_span(tree->text, item->span)),
                             false};
    return item->kind == NODE_ELEMENT && vocabulary_find(tree->vocabulary, TERM_ENTRY, subject);
}

/* Replaces each head of an entry, with the elements after it, by one entry. A comment between two
 * entries belongs to neither, and text ends an entry. */
static void group_entries(const Node *owner)
{
    Tree *tree = owner->list->tree;
    size_t count = 0, open = NO_OFFSET;
    for (size_t i = 0; i < tree->scanned.count; i++) {
        Scanned item = tree->scanned.items[i];
        if (heads_entry(owner, &item)) {
            item.kind = NODE_ENTRY;
            open = count;
        } else if (item.kind == NODE_ELEMENT && open != NO_OFFSET) {
            item = (Scanned){{tree->scanned.items[open].span.start, item.span.end}, NODE_ENTRY};
            count = open;
        } else if (item.kind != NODE_COMMENT && item.kind != NODE_INSTRUCTION) {
            open = NO_OFFSET;
        }
        tree->scanned.items[count++] = item;
    }
    tree->scanned.count = count;
}

static void apply_vocabulary(const Node *element, Slice content)
{
    Tree *tree = element->list->tree;
    if (vocabulary_uses(tree->vocabulary, TERM_ENTRY))
        group_entries(element);
    if (tree->scanned.count && node_rule(element, TERM_LIST) && !slice_has_byte(content, '<')) {
        const Span all = {tree->scanned.items->span.start, ARRAY_LAST(&tree->scanned).span.end};
        tree->scanned.items[0] = (Scanned){all, NODE_WORD};
        tree->scanned.count = 1;
    }
}

static bool scan_content(const Node *node, Inner *inner)
{
    List *list = &inner->lists[LIST_CONTENT];
    Tree *tree = list->tree;
    const Slice text = slice_cut(tree->text, 0, list->span.end);
    const bool has_gaps =
        !inner->preserves_space && (tree->format == FORMAT_XML || tree->format == FORMAT_TEXT);
    tree->scanned.count = 0;
    for (size_t at = list->span.start; (at = has_gaps ? skip_space(text, at) : at) < text.size;) {
        Scanned item = {.span = {at, at}};
        if (!scan_item(node, text, &item) || !ARRAY_PUSH(&tree->scanned, item))
            return false;
        at = item.span.end;
    }
    if (node->kind == NODE_ELEMENT && tree->vocabulary)
        apply_vocabulary(node, slice_span(text, list->span));
    return adopt_scanned(list);
}

/* Finds an element's attributes, and the spans of both its lists. */
static bool scan_tags(const Node *node, Inner *inner)
{
    Tree *tree = node->list->tree;
    const Slice text = node_text(node);
    const size_t start = node->span.start;
    const Markup tag = scan_markup(text, 0);
    const Slice start_tag = slice_cut(text, 0, tag.end);
    const size_t name_end = scan_name(text, 1);
    inner->collapsed = tag.tag == TAG_EMPTY;
    inner->preserves_space =
        node_parent(node)->inner->preserves_space || node_rule(node, TERM_VERBATIM);
    const char *end_tag = bytes_find_last(text.data + tag.end, '<', text.size - tag.end);
    inner->lists[LIST_ATTRIBUTES].span =
        (Span){start + name_end, start + max_size(name_end, tag.end - 1 - inner->collapsed)};
    inner->lists[LIST_CONTENT].span =
        (Span){start + tag.end, end_tag ? (size_t)(end_tag - tree->text.data) : node->span.end};
    tree->scanned.count = 0;
    for (Attribute attribute = {0}; scan_next_attribute(start_tag, &attribute);) {
        if (slice_is(slice_span(text, attribute.name), "xml:space"))
            inner->preserves_space = slice_is(slice_span(text, attribute.value), "preserve");
        const Span span = {start + attribute.whole.start, start + attribute.whole.end};
        if (!ARRAY_PUSH(&tree->scanned, (Scanned){span, NODE_ATTRIBUTE}))
            return false;
    }
    return adopt_scanned(&inner->lists[LIST_ATTRIBUTES]);
}

/* Of any node but an element. */
static Span content_span(const Node *node)
{
    const Slice text = node_text(node);
    Span span = {0, text.size};
    if (node_is_leaf(node))
        span.end = 0;
    else if (node->kind == NODE_ROOT)
        span.start = node->list->tree->format == FORMAT_BINARY ? 0 : bom_size(text);
    else if (node->kind != NODE_PARAGRAPH && node->kind != NODE_SENTENCE &&
             node->kind != NODE_ENTRY)
        span = scan_markup_body(text, node->kind);
    return (Span){node->span.start + span.start, node->span.start + span.end};
}

static bool scan_children(Node *node)
{
    Tree *tree = node->list->tree;
    Inner *inner = ARENA_NEW(&tree->arena, Inner);
    if (!inner)
        return false;
    for (ListKind kind = 0; kind < LIST_COUNT; kind++)
        inner->lists[kind] =
            (List){.span = {node->span.start, node->span.start}, .owner = node, .tree = tree};
    if (node->kind != NODE_ELEMENT) {
        inner->lists[LIST_CONTENT].span = content_span(node);
        inner->preserves_space =
            node->kind == NODE_CDATA || (node->kind == NODE_SENTENCE && tree->is_verbatim) ||
            (node->kind == NODE_ENTRY && node_parent(node)->inner->preserves_space);
    } else if (!scan_tags(node, inner)) {
        return false;
    }
    if (!scan_content(node, inner))
        return false;
    /* Last, since another thread reads it without the lock. */
    __atomic_store_n(&node->inner, inner, __ATOMIC_RELEASE);
    return true;
}

bool node_open(Node *node)
{
    pthread_mutex_t *sharing = node->list->tree->sharing;
    if (__atomic_load_n(&node->inner, __ATOMIC_ACQUIRE))
        return true;
    if (!sharing)
        return scan_children(node);
    parallel_lock(sharing);
    const bool is_open = node->inner || scan_children(node);
    parallel_unlock(sharing);
    return is_open;
}

size_t list_index_after(const List *list, size_t offset)
{
    size_t low = 0, high = list->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (list->items[middle].span.end <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

Span list_gap(const List *list, size_t index)
{
    assert(index <= list->count);
    return (Span){index ? list->items[index - 1].span.end : list->span.start,
                  index < list->count ? list->items[index].span.start : list->span.end};
}

static Node *child_holding(const Node *node, size_t offset)
{
    for (ListKind kind = 0; kind < LIST_COUNT; kind++) {
        const List *list = node_list(node, kind);
        const size_t index = list_index_after(list, offset);
        if (index < list->count && list->items[index].span.start <= offset)
            return &list->items[index];
    }
    return NULL;
}

bool tree_node_starting(Tree *tree, size_t offset, NodeKind kind, Node **found)
{
    *found = NULL;
    for (Node *node = &tree->root; node && !node_is_leaf(node);) {
        if (!node_open(node))
            return false;
        node = child_holding(node, offset);
        if (node && node->span.start == offset && (kind == NODE_ROOT || node->kind == kind)) {
            *found = node;
            break;
        }
    }
    return true;
}

bool tree_node_covering(Tree *tree, Span span, Node **found)
{
    *found = &tree->root;
    while (!node_is_leaf(*found)) {
        if (!node_open(*found))
            return false;
        Node *child = child_holding(*found, span.start);
        if (!child || child->span.end < span.end)
            break;
        *found = child;
    }
    return true;
}

uint64_t node_hash(const Node *node)
{
    return hash_mix(slice_hash(node_text(node)), node->kind) | 1;
}

Slice node_name(const Node *node)
{
    const Slice text = node_text(node);
    if (node->kind == NODE_ELEMENT || node->kind == NODE_INSTRUCTION)
        return scan_markup_name(text);
    return slice_cut(text, 0, node->kind == NODE_ATTRIBUTE ? scan_name(text, 0) : 0);
}

const Node *node_written_parent(const Node *node)
{
    const Node *parent = node_parent(node);
    return parent && parent->kind == NODE_ENTRY ? node_parent(parent) : parent;
}

const Statement *node_rule(const Node *node, Term term)
{
    const Vocabulary *vocabulary = node->list->tree->vocabulary;
    if (!vocabulary_uses(vocabulary, term) ||
        (node->kind != NODE_ELEMENT && node->kind != NODE_ATTRIBUTE))
        return NULL;
    return vocabulary_find(vocabulary, term,
                           (Subject){node_name(node_written_parent(node)), node_name(node),
                                     node->kind == NODE_ATTRIBUTE});
}
