/* A replica's tree, and its stored form. */
#include "merge/format1/replica.h"

/* An order key is a path of steps of this size. Keys compare as bytes. */
enum { ORDER_STEP_SIZE = 20 };

static uint64_t hash_of(NodeId id)
{
    return hash_mix(hash_mix(1, id.site), id.serial);
}

PeerNode *replica_find_node(const Replica *replica, NodeId id)
{
    const size_t found = table_get(&replica->by_id, hash_of(id));
    return found ? replica->nodes.items[found - 1] : NULL;
}

static bool comes_before(const PeerNode *a, const PeerNode *b)
{
    const size_t shared = min_size(a->key.size, b->key.size);
    const int order = shared ? memcmp(a->key.data, b->key.data, shared) : 0;
    if (order || a->key.size != b->key.size)
        return order ? order < 0 : a->key.size < b->key.size;
    return a->id.site != b->id.site ? a->id.site < b->id.site : a->id.serial < b->id.serial;
}

static bool insert_child(PeerNode *parent, PeerNode *child)
{
    __typeof__(&parent->children[0]) list =
        &parent->children[child->kind == NODE_ATTRIBUTE ? LIST_ATTRIBUTES : LIST_CONTENT];
    size_t high = list->count, low = high && comes_before(ARRAY_LAST(list), child) ? high : 0;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (comes_before(list->items[middle], child))
            low = middle + 1;
        else
            high = middle;
    }
    if (!ARRAY_PUSH(list, child))
        return false;
    memmove(list->items + low + 1, list->items + low, (list->count - 1 - low) * sizeof(PeerNode *));
    list->items[low] = child;
    return true;
}

PeerNode *replica_attach_node(Replica *replica, PeerNode *parent, const PeerNode *node)
{
    PeerNode *copy = ARENA_NEW(&replica->arena, PeerNode);
    if (!copy)
        return NULL;
    *copy = *node;
    copy->depth = parent ? parent->depth + 1 : 0;
    return ARRAY_PUSH(&replica->nodes, copy) &&
                   table_set(&replica->by_id, hash_of(node->id), replica->nodes.count) &&
                   (!parent || insert_child(parent, copy))
               ? copy
               : NULL;
}

bool replica_init(Replica *replica, uint64_t document, uint64_t site, Error *error)
{
    const Field empty = {.value = slice_of("")};
    *replica = (Replica){.document = document, .site = site};
    return allocated(
        replica_attach_node(
            replica, NULL, &(PeerNode){.kind = NODE_ROOT, .fields = {empty, empty, empty}}) != NULL,
        error);
}

void replica_free(Replica *replica)
{
    EACH (node, &replica->nodes)
        for (ListKind list = 0; list < LIST_COUNT; list++)
            ARRAY_FREE(&(*node)->children[list]);
    ARRAY_FREE(&replica->nodes);
    ARRAY_FREE(&replica->vector);
    table_free(&replica->by_id);
    arena_free(&replica->arena);
    *replica = (Replica){0};
}

Slice replica_take_key(WireReader *reader)
{
    const Slice key = wire_bytes(reader);
    reader->is_malformed |= key.size % ORDER_STEP_SIZE != 0;
    return key;
}

/* A site is stored as its place in the vector, and a key as what it adds to its neighbour's. */
static uint64_t take_site(const Replica *replica, WireReader *reader)
{
    const size_t place = wire_size(reader, replica->vector.count);
    return place < replica->vector.count ? replica->vector.items[place].site : 0;
}

/* `*key` is the neighbour's, and becomes this node's. False if memory runs out. */
static bool take_node(Replica *replica, WireReader *reader, Slice *key, PeerNode *node)
{
    node->id.site = take_site(replica, reader);
    node->id.serial = wire_number(reader);
    node->batch = wire_number(reader);
    const size_t shared = wire_size(reader, key->size);
    const Slice own = wire_bytes(reader);
    char *bytes = arena_alloc(&replica->arena, shared + own.size + 1, 1);
    if (!bytes)
        return false;
    memcpy(bytes, key->data, shared);
    if (own.size)
        memcpy(bytes + shared, own.data, own.size);
    node->key = *key = (Slice){bytes, shared + own.size};
    reader->is_malformed |= key->size % ORDER_STEP_SIZE != 0;
    for (Field *field = node->fields; field < node->fields + FIELD_COUNT; field++) {
        field->value = wire_bytes(reader);
        field->level = wire_number(reader);
        field->site = field->level ? take_site(replica, reader) : 0;
        field->batch = field->level ? wire_number(reader) : 0;
    }
    return true;
}

static bool load_children(Replica *replica, WireReader *reader, PeerNode *parent)
{
    Slice key = slice_of("");
    for (size_t kind; (kind = wire_size(reader, NODE_KIND_COUNT));) {
        PeerNode node = {.kind = (NodeKind)(kind - 1)};
        PeerNode *attached = take_node(replica, reader, &key, &node)
                                 ? replica_attach_node(replica, parent, &node)
                                 : NULL;
        reader->is_malformed |= attached && attached->depth > MAX_DEPTH + 1;
        if (!attached || !load_children(replica, reader, attached))
            return false;
        if (!parent)
            break;
    }
    return true;
}

bool replica_load(Replica *replica, WireReader *reader, Error *error)
{
    *replica = (Replica){.document = wire_fixed(reader)};
    replica->site = wire_fixed(reader);
    (void)wire_number(reader); /* only a site that writes this format needs it */
    replica->format = wire_number(reader) ? FORMAT_XML : FORMAT_TEXT;
    return allocated(vector_read(reader, &replica->vector) && load_children(replica, reader, NULL),
                     error) &&
           ((!reader->is_malformed && replica->nodes.count) ||
            FAIL(error, "the replica is damaged"));
}

void replica_note_beaten(Replica *replica, Slice text, Slice author)
{
    if (!replica->beaten++)
        replica->beaten_text = text;
    replica->beaten_by = author;
}
