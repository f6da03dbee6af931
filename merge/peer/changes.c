/* From an edited file to the requests that make a replica equal to it. */
#include "merge/diff/diff.h"
#include "merge/diff/sequence.h"
#include "merge/peer/order.h"
#include "merge/peer/requests.h"

/* A node of the file. */
typedef struct {
    NodeKind kind;
    Slice gap, text;
    Node *node; /* NULL in plain text */
} Item;

typedef ARRAY(Item) Items;
typedef ARRAY(PeerNode *) PeerNodes;

typedef struct {
    Replica *replica;
    const Matching *matching; /* of the rendering with the file, if that is XML */
    Slice older;              /* the replica's text */
    Buffer requests, label;
    bool failed;
} Comparison;

/* Returns the white space after the last item. */
static Slice list_items(Comparison *comparison, Node *element, ListKind kind, Items *items)
{
    comparison->failed |= !node_open(element);
    if (comparison->failed)
        return slice_of("");
    const List *list = node_list(element, kind);
    const Slice text = list->tree->text;
    size_t at = list->span.start;
    EACH (node, list) {
        if (node->kind == NODE_SEPARATOR)
            continue;
        comparison->failed |=
            !ARRAY_PUSH(items, (Item){(NodeKind)node->kind, slice_cut(text, at, node->span.start),
                                      node_text(node), node});
        at = node->span.end;
    }
    return slice_cut(text, at, list->span.end);
}

static Slice list_words(Comparison *comparison, Slice text, size_t at, Items *items)
{
    for (size_t start; (start = skip_space(text, at)) < text.size;) {
        const size_t end = scan_word(text, start, false);
        comparison->failed |= !ARRAY_PUSH(items, (Item){NODE_WORD, slice_cut(text, at, start),
                                                        slice_cut(text, start, end), NULL});
        at = end;
    }
    return slice_from(text, at);
}

/* It lasts until the next call. */
static Slice label_of(Comparison *comparison, const Item *item)
{
    if (item->kind != NODE_ELEMENT)
        return item->text;
    const Markup start = scan_markup(item->text, 0);
    const char *end_tag = memrchr(item->text.data, '<', item->text.size);
    const size_t name_end = scan_name(item->text, 1);
    size_t attributes_end = name_end;
    for (Attribute attribute = {0}; next_attribute(item->text, &attribute);)
        attributes_end = attribute.whole.end;
    buffer_clear(&comparison->label);
    buffer_add(&comparison->label, slice_cut(item->text, 0, name_end));
    buffer_add(&comparison->label, slice_cut(item->text, attributes_end, start.end));
    if (start.tag == TAG_START && end_tag)
        buffer_add(&comparison->label, slice_from(item->text, (size_t)(end_tag - item->text.data)));
    comparison->failed |= comparison->label.failed;
    return buffer_slice(&comparison->label);
}

static void set_field(Comparison *comparison, const PeerNode *node, FieldKind field, Slice value)
{
    Request request = {.kind = REQUEST_RELABEL,
                       .target = node->id,
                       .field = field,
                       .level = node->fields[field].level + 1};
    request.values[field] = value;
    if (!slice_equal(node->fields[field].value, value))
        put_request(&comparison->requests, &request);
}

/* `left` is the key of the sibling before, and becomes the new node's. */
static void add_item(Comparison *comparison, NodeId parent, const Item *item, Buffer *left,
                     Slice right)
{
    Replica *replica = comparison->replica;
    const NodeId id = {replica->site, ++replica->serials};
    Items children[LIST_COUNT] = {{0}};
    Buffer key = {0};
    Slice tail = slice_of("");
    for (ListKind list = 0; item->kind == NODE_ELEMENT && list < LIST_COUNT; list++)
        tail = list_items(comparison, item->node, list, &children[list]);
    order_between(buffer_slice(left), right, id.site, id.serial, &key);
    comparison->failed |= key.failed;
    put_request(&comparison->requests,
                &(Request){.kind = REQUEST_ADD,
                           .target = parent,
                           .serial = id.serial,
                           .node_kind = item->kind,
                           .key = buffer_slice(&key),
                           .values = {label_of(comparison, item), item->gap, tail}});
    buffer_move(left, &key);
    for (ListKind list = 0; list < LIST_COUNT; list++) {
        EACH (child, &children[list])
            if (!comparison->failed)
                add_item(comparison, id, child, &key, slice_of(""));
        ARRAY_FREE(&children[list]);
        buffer_free(&key);
    }
}

/* An attribute is known by its name, an element by what the diff has matched it with, and anything
 * else by its bytes. */
static uint64_t identity_of(NodeKind kind, Slice label, size_t older_start)
{
    if (kind == NODE_ELEMENT)
        return older_start;
    return slice_hash(kind == NODE_ATTRIBUTE ? attribute_name(label) : label);
}

/* A leaf that takes the place of one of its kind is that one, relabelled. */
static void pair_leftovers(const PeerNodes *nodes, const Items *items, Offsets *matches)
{
    if (!nodes->count || !items->count)
        return;
    for (Hunk hunk = {0}; sequence_next_hunk(matches, items->count, &hunk);) {
        const size_t count = min_size(span_size(hunk.a), span_size(hunk.b));
        for (size_t i = 0; i < count && (span_size(hunk.a) == span_size(hunk.b) || !i); i++) {
            const PeerNode *node = nodes->items[hunk.a.start + i];
            const Item *item = &items->items[hunk.b.start + i];
            if (node->kind == item->kind && node->kind != NODE_ATTRIBUTE &&
                (node->kind != NODE_ELEMENT || node->depth == 1))
                matches->items[hunk.a.start + i] = hunk.b.start + i;
        }
    }
}

static void match_items(Comparison *comparison, const PeerNodes *nodes, const Items *items,
                        Offsets *matches)
{
    Hashes before = {0}, after = {0};
    bool ok = true;
    EACH (node, nodes)
        ok =
            ok && ARRAY_PUSH(&before, identity_of((*node)->kind, (*node)->fields[FIELD_LABEL].value,
                                                  (*node)->span.start));
    EACH (item, items) {
        const Node *partner =
            item->node ? matching_partner(comparison->matching, item->node) : NULL;
        ok = ok && ARRAY_PUSH(&after, identity_of(item->kind, item->text,
                                                  partner ? partner->span.start : NO_OFFSET));
    }
    ok = ok && sequence_match(&before, &after, matches);
    if (ok)
        pair_leftovers(nodes, items, matches);
    comparison->failed |= !ok;
    ARRAY_FREE(&before);
    ARRAY_FREE(&after);
}

static void compare_list(Comparison *comparison, const PeerNode *parent, ListKind list,
                         const Items *items);

static void compare_item(Comparison *comparison, const PeerNode *node, const Item *item)
{
    set_field(comparison, node, FIELD_GAP, item->gap);
    if (slice_equal(slice_span(comparison->older, node->span), item->text))
        return;
    set_field(comparison, node, FIELD_LABEL, label_of(comparison, item));
    for (ListKind list = 0; item->kind == NODE_ELEMENT && list < LIST_COUNT; list++) {
        Items children = {0};
        const Slice tail = list_items(comparison, item->node, list, &children);
        compare_list(comparison, node, list, &children);
        if (list == LIST_CONTENT)
            set_field(comparison, node, FIELD_TAIL, tail);
        ARRAY_FREE(&children);
    }
}

static void delete_node(Comparison *comparison, const PeerNode *node)
{
    put_request(&comparison->requests, &(Request){.kind = REQUEST_DELETE, .target = node->id});
}

static void compare_list(Comparison *comparison, const PeerNode *parent, ListKind list,
                         const Items *items)
{
    PeerNodes shown = {0};
    Offsets matches = {0};
    Buffer left = {0};
    size_t next = 0;
    /* What was left out of the text is not in the file either. */
    EACH (child, &parent->children[list]) {
        if (!(*child)->is_deleted && !span_size((*child)->span))
            delete_node(comparison, *child);
        else if (!(*child)->is_deleted)
            comparison->failed |= !ARRAY_PUSH(&shown, *child);
    }
    match_items(comparison, &shown, items, &matches);
    for (size_t i = 0; i <= shown.count && !comparison->failed; i++) {
        const PeerNode *node = i < shown.count ? shown.items[i] : NULL;
        if (node && matches.items[i] == NO_OFFSET) {
            delete_node(comparison, node);
            continue;
        }
        while (next < items->count && (!node || next < matches.items[i]) && !comparison->failed)
            add_item(comparison, parent->id, &items->items[next++], &left,
                     node ? node->key : slice_of(""));
        if (!node || next >= items->count)
            continue;
        compare_item(comparison, node, &items->items[next++]);
        buffer_clear(&left);
        buffer_add(&left, node->key);
        comparison->failed |= left.failed;
    }
    ARRAY_FREE(&shown);
    ARRAY_FREE(&matches);
    buffer_free(&left);
}

/* The prolog and the epilogue are one label each, which keeps them in order whatever sites do. */
static void compare_document(Comparison *comparison, const Source *file, Tree *tree)
{
    const PeerNode *document = comparison->replica->nodes.items[0];
    const size_t start = tree ? scan_prolog(file->text) : bom_size(file->text);
    Items items = {0};
    Node *root = NULL;
    Slice tail = slice_of("");
    if (!tree)
        tail = list_words(comparison, file->text, start, &items);
    else if (tree_node_starting(tree, start, NODE_ELEMENT, &root) && root &&
             ARRAY_PUSH(&items, (Item){NODE_ELEMENT, tail, node_text(root), root}))
        tail = slice_from(file->text, root->span.end);
    else
        comparison->failed = true;
    set_field(comparison, document, FIELD_LABEL, slice_cut(file->text, 0, start));
    set_field(comparison, document, FIELD_GAP, slice_of(file->encoding.name));
    set_field(comparison, document, FIELD_TAIL, tail);
    compare_list(comparison, document, LIST_CONTENT, &items);
    ARRAY_FREE(&items);
}

bool replica_change(Replica *replica, const Source *file, const char *author, Buffer *batch,
                    Error *error)
{
    const Format format = replica->vector.count ? replica->format : file->format;
    Comparison comparison = {.replica = replica};
    Buffer older = {0};
    Diff diff = {0};
    BatchFate fate;
    bool ok = replica_render(replica, AS_AGREED, &older, error);
    comparison.matching = &diff.matching;
    comparison.older = buffer_slice(&older);
    ok = ok && (format != FORMAT_XML ||
                diff_init(&diff, older.size ? comparison.older : slice_of("<none/>"), file->text,
                          format, NULL, NULL, error));
    if (ok)
        compare_document(&comparison, file, format == FORMAT_XML ? &diff.newer : NULL);
    buffer_clear(batch);
    if (comparison.requests.size)
        seal_batch(replica, format, author, buffer_slice(&comparison.requests), batch);
    ok = ok &&
         allocated(!comparison.failed && !comparison.requests.failed && !batch->failed, error) &&
         (!batch->size || replica_take(replica, buffer_slice(batch), &fate, error));
    diff_free(&diff);
    buffer_free(&older);
    buffer_free(&comparison.requests);
    buffer_free(&comparison.label);
    return ok;
}
