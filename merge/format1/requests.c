/* Requests commute, so sites that have taken the same batches agree. An Add carries its order key,
 * a Del only flags its node, and of two ChLabs the higher level wins. A batch waits until all that
 * its author had seen has been taken.
 *
 * The shortcut: the loser of two changes is not merged with the winner. It is only noted as beaten,
 * so that its author can be told. */
#include "merge/format1/requests.h"

/* The numbers are stored. */
typedef enum { REQUEST_ADD = 0, REQUEST_DELETE = 1, REQUEST_RELABEL = 2 } RequestKind;

/* It borrows its bytes. */
typedef struct {
    RequestKind kind;
    NodeId target; /* for an Add, the parent */
    uint64_t serial;
    NodeKind node_kind;
    Slice key;
    FieldKind field;
    uint64_t level;
    Slice values[FIELD_COUNT]; /* a ChLab has only its field's */
} Request;

typedef struct {
    uint64_t site, number;
    Format format;
    Slice author;
    StateVector seen;
    WireReader requests;
} Batch;

static Request take_request(WireReader *reader)
{
    Request request = {.kind = (RequestKind)wire_size(reader, REQUEST_RELABEL)};
    request.target.site = wire_fixed(reader);
    request.target.serial = wire_number(reader);
    if (request.kind == REQUEST_ADD) {
        request.serial = wire_number(reader);
        request.node_kind = (NodeKind)wire_size(reader, NODE_WORD);
        request.key = replica_take_key(reader);
        for (FieldKind field = 0; field < FIELD_COUNT; field++)
            request.values[field] = wire_bytes(reader);
    } else if (request.kind == REQUEST_RELABEL) {
        request.field = (FieldKind)wire_size(reader, FIELD_TAIL);
        request.level = wire_number(reader);
        request.values[request.field] = wire_bytes(reader);
    }
    return request;
}

Slice replica_batch_author(Slice start)
{
    const size_t ids = strlen(FORMAT_1_BATCH_MAGIC) + 2 * sizeof(uint64_t);
    WireReader reader = {.rest = slice_from(start, min_size(ids, start.size)),
                         .is_malformed = !slice_has_at(start, 0, FORMAT_1_BATCH_MAGIC)};
    (void)wire_number(&reader);
    return reader.is_malformed ? slice_of("") : wire_bytes(&reader);
}

/* Leaves the reader of the requests failed unless the batch is complete and of this document. False
 * if memory runs out. */
static bool open_batch(const Replica *replica, Slice bytes, Batch *batch)
{
    WireReader *reader = &batch->requests;
    *reader = wire_unseal(bytes, FORMAT_1_BATCH_MAGIC);
    if (reader->is_malformed)
        return true;
    reader->is_malformed = wire_fixed(reader) != replica->document;
    batch->site = wire_fixed(reader);
    batch->format = wire_number(reader) ? FORMAT_XML : FORMAT_TEXT;
    batch->author = wire_bytes(reader);
    if (!vector_read(reader, &batch->seen))
        return false;
    batch->number = vector_at(&batch->seen, batch->site) + 1;
    WireReader trial = *reader;
    while (trial.rest.size && !trial.is_malformed)
        (void)take_request(&trial);
    reader->is_malformed = trial.is_malformed;
    return true;
}

/* Whether it is this site's write, made without the batch's author knowing. */
static bool is_own_and_unseen(const Replica *replica, const Batch *batch, uint64_t site,
                              uint64_t number)
{
    return site == replica->site && batch->site != site && number > vector_at(&batch->seen, site);
}

/* Notes this site's changes in a node that the batch deletes without having seen them. Returns
 * whether there are any. */
static bool rescue(Replica *replica, const Batch *batch, PeerNode *node)
{
    const Field *label = &node->fields[FIELD_LABEL];
    if (node->is_deleted && !node->is_rescued)
        return false;
    bool is_beaten = is_own_and_unseen(replica, batch, node->id.site, node->batch) ||
                     is_own_and_unseen(replica, batch, label->site, label->batch);
    if (is_beaten)
        replica_note_beaten(replica, label->value, batch->author);
    for (ListKind list = 0; list < LIST_COUNT && !is_beaten; list++)
        EACH (child, &node->children[list])
            is_beaten |= rescue(replica, batch, *child);
    return is_beaten || node->own_label.size;
}

static void relabel(Replica *replica, const Batch *batch, PeerNode *node, const Request *request)
{
    Field *field = &node->fields[request->field];
    const Field written = {request->values[request->field], request->level, batch->site,
                           batch->number};
    if (written.level != field->level ? written.level < field->level : written.site < field->site)
        return;
    const bool is_content =
        request->field == FIELD_LABEL || (node->kind == NODE_ROOT && request->field == FIELD_TAIL);
    if (is_content && !node->is_deleted &&
        is_own_and_unseen(replica, batch, field->site, field->batch) &&
        !slice_equal(field->value, written.value)) {
        replica_note_beaten(replica, field->value, batch->author);
        *(request->field == FIELD_LABEL ? &node->own_label : &node->own_tail) = field->value;
    }
    *field = written;
}

static bool add(Replica *replica, const Batch *batch, PeerNode *parent, const Request *request)
{
    PeerNode node = {.id = {batch->site, request->serial},
                     .batch = batch->number,
                     .kind = request->node_kind,
                     .key = request->key};
    for (FieldKind field = 0; field < FIELD_COUNT; field++)
        node.fields[field].value = request->values[field];
    return parent->depth > MAX_DEPTH || replica_find_node(replica, node.id) ||
           replica_attach_node(replica, parent, &node);
}

static bool carry_out(Replica *replica, Batch *batch)
{
    bool ok = arena_keep(&replica->arena, &batch->requests.rest) &&
              arena_keep(&replica->arena, &batch->author);
    if (!replica->vector.count)
        replica->format = batch->format;
    while (ok && batch->requests.rest.size) {
        const Request request = take_request(&batch->requests);
        PeerNode *target = replica_find_node(replica, request.target);
        if (target && request.kind == REQUEST_ADD) {
            ok = add(replica, batch, target, &request);
        } else if (target && request.kind == REQUEST_RELABEL) {
            relabel(replica, batch, target, &request);
        } else if (target && !target->is_deleted && target->depth) {
            target->is_rescued = rescue(replica, batch, target);
            target->is_deleted = true;
        }
    }
    return ok && vector_raise(&replica->vector, batch->site, batch->number);
}

bool replica_take(Replica *replica, Slice bytes, BatchFate *fate, Error *error)
{
    Batch batch = {0};
    bool ok = open_batch(replica, bytes, &batch);
    *fate = batch.requests.is_malformed ? BATCH_WAITS : BATCH_TAKEN;
    EACH (needed, &batch.seen)
        if (needed->number > vector_at(&replica->vector, needed->site))
            *fate = BATCH_WAITS;
    if (*fate == BATCH_TAKEN && batch.number <= vector_at(&replica->vector, batch.site))
        *fate = BATCH_KNOWN;
    ok = ok && (*fate != BATCH_TAKEN || carry_out(replica, &batch));
    ARRAY_FREE(&batch.seen);
    return allocated(ok, error);
}
