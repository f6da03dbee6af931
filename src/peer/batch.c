#include "src/peer/batch.h"

#include "model/tree/kinds.h"

#include <zstd.h>

#define MAGIC "pleach batch 2\n"

enum {
    LEVEL = 3, /* Zstandard's default */
    /* These two keep a damaged size from reserving anything absurd. */
    MOST_PACKING = 1 << 15, /* no frame unpacks to more times its size */
    MOST_FILES_IN_BODY =
        4, /* each of a merge's two deltas may remove one file and insert another */
};

static bool damaged(Error *error)
{
    error_set(error, ERROR_DAMAGED, "a batch is damaged");
    return false;
}

bool peer_version_copy(PeerVersion *version, const PeerVersion *other)
{
    version->digest = other->digest;
    return vector_copy(&version->edits, &other->edits);
}

void peer_version_write(const PeerVersion *version, Buffer *out)
{
    vector_write(&version->edits, out);
    wire_put_bytes(out, digest_bytes(&version->digest));
}

bool peer_version_read(WireReader *reader, PeerVersion *version)
{
    const bool ok = vector_read(reader, &version->edits);
    version->digest = digest_from(wire_bytes(reader));
    return ok;
}

void batch_free(Batch *batch)
{
    buffer_free(&batch->author);
    ARRAY_FREE(&batch->version.edits);
    for (size_t i = 0; i < COUNT_OF(batch->parents); i++)
        ARRAY_FREE(&batch->parents[i].edits);
    ARRAY_FREE(&batch->replaces);
}

bool batch_pack(Slice bytes, Buffer *out, Error *error)
{
    const size_t room = ZSTD_compressBound(bytes.size);
    if (!buffer_reserve(out, room))
        return out_of_memory(error);
    const size_t size = ZSTD_compress(out->data + out->size, room, bytes.data, bytes.size, LEVEL);
    if (ZSTD_isError(size))
        return out_of_memory(error);
    buffer_resize(out, out->size + size);
    return true;
}

bool batch_unpack(Slice frame, Buffer *bytes, Error *error)
{
    const unsigned long long size = ZSTD_getFrameContentSize(frame.data, frame.size);
    buffer_clear(bytes);
    if (size > MOST_FILES_IN_BODY * MAX_FILE_SIZE || size / MOST_PACKING > frame.size)
        return damaged(error);
    ZSTD_DCtx *unpacker = ZSTD_createDCtx();
    const bool has_room = unpacker && buffer_reserve(bytes, (size_t)size);
    const bool is_sound = has_room && ZSTD_decompressDCtx(unpacker, bytes->data, (size_t)size,
                                                          frame.data, frame.size) == size;
    (void)ZSTD_freeDCtx(unpacker);
    if (is_sound)
        buffer_resize(bytes, (size_t)size);
    return allocated(has_room, error) && (is_sound || damaged(error));
}

bool batch_write(const Batch *batch, Slice body, Buffer *file, Error *error)
{
    Buffer header = {0};
    wire_put_fixed(&header, batch->document);
    wire_put_fixed(&header, batch->site);
    wire_put_number(&header, batch->number);
    wire_put_number(&header, batch->kind);
    wire_put_number(&header, batch->is_xml);
    wire_put_bytes(&header, buffer_slice(&batch->author));
    peer_version_write(&batch->version, &header);
    for (size_t i = 0; i < batch->kind; i++)
        peer_version_write(&batch->parents[i], &header);
    vector_write(&batch->replaces, &header);
    buffer_clear(file);
    buffer_add_string(file, MAGIC);
    wire_put_bytes(file, buffer_slice(&header));
    const bool ok = buffer_ok(&header, error) && batch_pack(body, file, error);
    wire_seal(file);
    buffer_free(&header);
    return ok && buffer_ok(file, error);
}

Slice batch_header(Slice file)
{
    WireReader reader = wire_unseal(file, MAGIC);
    return wire_bytes(&reader);
}

/* A merge has the edits of its two parents, and an edit those of its parent and itself. */
static bool follows_from_parents(const Batch *batch, bool *follows)
{
    StateVector edits = {0};
    bool ok = batch->kind != BATCH_EDIT || vector_raise(&edits, batch->site, batch->number);
    *follows = true;
    for (size_t i = 0; ok && i < batch->kind; i++) {
        ok = vector_join(&edits, &batch->parents[i].edits);
        *follows &= !vector_covers(&batch->parents[i].edits, &batch->version.edits);
    }
    *follows &= batch->kind == BATCH_CHECKPOINT || vector_equal(&edits, &batch->version.edits);
    ARRAY_FREE(&edits);
    return ok;
}

bool batch_read_header(Slice header, Batch *batch, Error *error)
{
    WireReader reader = {.rest = header};
    bool follows = false;
    batch->document = wire_fixed(&reader);
    batch->site = wire_fixed(&reader);
    batch->number = wire_number(&reader);
    batch->kind = (BatchKind)wire_size(&reader, BATCH_MERGE);
    batch->is_xml = wire_number(&reader);
    buffer_add(&batch->author, wire_bytes(&reader));
    bool ok = !batch->author.failed && peer_version_read(&reader, &batch->version);
    for (size_t i = 0; ok && i < batch->kind; i++)
        ok = peer_version_read(&reader, &batch->parents[i]);
    ok = ok && vector_read(&reader, &batch->replaces) && follows_from_parents(batch, &follows);
    const bool replaces_itself = vector_at(&batch->replaces, batch->site) >= batch->number;
    const bool is_sound =
        wire_finished(&reader) && follows && batch->version.edits.count && !replaces_itself;
    return allocated(ok, error) && (is_sound || damaged(error));
}

bool batch_read_body(Slice file, Buffer *body, Error *error)
{
    WireReader reader = wire_unseal(file, MAGIC);
    (void)wire_bytes(&reader);
    return reader.is_malformed ? damaged(error) : batch_unpack(reader.rest, body, error);
}

void batch_put_step(Buffer *body, BatchStep step)
{
    wire_put_bytes(body, step.delta);
    wire_put_bytes(body, step.lineage);
}

BatchStep batch_take_step(WireReader *body)
{
    const Slice delta = wire_bytes(body);
    return (BatchStep){delta, wire_bytes(body)};
}

void batch_put_conflict(Buffer *body, const BatchConflict *conflict)
{
    const Slice parts[] = {conflict->node,     conflict->reason, conflict->description,
                           conflict->standing, conflict->wanted, conflict->delta};
    wire_put_number(body, conflict->parent);
    wire_put_number(body, conflict->is_combined);
    wire_put_number(body, conflict->line);
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        wire_put_bytes(body, parts[i]);
}

BatchConflict batch_take_conflict(WireReader *body)
{
    BatchConflict conflict = {.parent = wire_size(body, BATCH_MERGE - 1)};
    Slice *const parts[] = {&conflict.node,     &conflict.reason, &conflict.description,
                            &conflict.standing, &conflict.wanted, &conflict.delta};
    conflict.is_combined = wire_number(body);
    conflict.line = wire_size(body, SIZE_MAX);
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        *parts[i] = wire_bytes(body);
    return conflict;
}
