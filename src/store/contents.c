/* A small content is one Zstandard frame. A large one is cut into parts by content-defined
 * chunking: where a part ends depends on the bytes just before, so an edit changes the parts that
 * it touches and seldom more, and the others are found by their digests to be stored already. The
 * price is compression, since no part can refer to another.
 *
 * Parts have no reference counts. contents_sweep marks those that some content lists, and deletes
 * the rest. */
#include "src/store/contents.h"

#include "model/support/table.h"
#include "model/support/wire.h"
#include "model/tree/kinds.h"

#include <assert.h>
#include <zstd.h>

enum {
    LARGEST_FRAME = 4 << 20,   /* format 1 cut at this size; a frame that claims more is damaged */
    LARGEST_CELL = 900,        /* so that a row usually fits its page without overflow pages */
    LARGEST_UNSPLIT = 2 << 20, /* one frame packs tighter than many parts */
    SMALLEST_PART = 10 << 10,
    LARGEST_PART = 64 << 10,
    HASH_BITS = 64, /* the rolling hash shifts by one bit a byte, so it sees as many bytes */
    CUT_BITS = 11,  /* a cut comes 2 KiB after the smallest size, on average */
};

/* Zstandard's levels. Large files get a quicker one, since a commit waits for it. */
enum { SMALL_LEVEL = 6, PART_LEVEL = 1, FAST_LEVEL = -5 };

/* The first byte of a cell. */
enum { CELL_INLINE = 0, CELL_STORED = 1 };

typedef struct {
    Database *database;
    ZSTD_CCtx *packer;
    ZSTD_DCtx *unpacker;
    Buffer packed, read_back;
} Codec;

static bool codec_end(Codec *codec, bool ok)
{
    (void)ZSTD_freeCCtx(codec->packer);
    (void)ZSTD_freeDCtx(codec->unpacker);
    buffer_free(&codec->packed);
    buffer_free(&codec->read_back);
    return ok;
}

/* Appends what one frame holds. */
static bool unpack(Codec *codec, Slice packed, Buffer *content, Error *error)
{
    const unsigned long long size = ZSTD_getFrameContentSize(packed.data, packed.size);
    if (size > LARGEST_FRAME || content->size > 2 * MAX_FILE_SIZE)
        return FAIL_DAMAGED(codec->database, "a stored file cannot be unpacked", error);
    if (!(codec->unpacker || (codec->unpacker = ZSTD_createDCtx())) ||
        !buffer_reserve(content, (size_t)size))
        return out_of_memory(error);
    /* What does not unpack is caught by its digest. */
    if (ZSTD_decompressDCtx(codec->unpacker, content->data + content->size, (size_t)size,
                            packed.data, packed.size) == size)
        buffer_resize(content, content->size + (size_t)size);
    return true;
}

/* What is packed small is the lasting record, so it is unpacked again and compared. */
static bool pack(Codec *codec, Slice bytes, int level, Error *error)
{
    Buffer *packed = &codec->packed;
    buffer_clear(packed);
    buffer_clear(&codec->read_back);
    if (!(codec->packer || (codec->packer = ZSTD_createCCtx())) ||
        !buffer_reserve(packed, ZSTD_compressBound(bytes.size)))
        return out_of_memory(error);
    const size_t size = ZSTD_compressCCtx(codec->packer, packed->data, packed->capacity - 1,
                                          bytes.data, bytes.size, level);
    buffer_resize(packed, ZSTD_isError(size) ? 0 : size);
    /* With room for the bound, only an allocation can fail. */
    if (ZSTD_isError(size))
        return out_of_memory(error);
    if (level == FAST_LEVEL)
        return true;
    return unpack(codec, buffer_slice(packed), &codec->read_back, error) &&
           (slice_equal(buffer_slice(&codec->read_back), bytes) ||
            FAIL(error, "a file did not survive compression, so nothing was stored"));
}

/* A part ends where the rolling hash starts with CUT_BITS zeros. */
static size_t part_size(Slice rest)
{
    const uint64_t odd = 0x9E3779B97F4A7C15U; /* 2^64 over the golden ratio, which spreads bits */
    const size_t limit = min_size(rest.size, LARGEST_PART);
    uint64_t hash = 0;
    for (size_t at = SMALLEST_PART - HASH_BITS; at < limit; at++) {
        hash = (hash << 1) + ((unsigned char)rest.data[at] + 1U) * odd;
        if (at >= SMALLEST_PART && !((hash * odd) >> (HASH_BITS - CUT_BITS)))
            return at + 1;
    }
    return limit;
}

static bool put_part(Codec *codec, Slice part, Digest digest, int level, Error *error)
{
    uint64_t is_there = 0;
    if (!database_number(codec->database, "SELECT 1 FROM parts WHERE digest = ?",
                         VALUES(digest_value(&digest)), &is_there, error))
        return false;
    return is_there ||
           (pack(codec, part, level, error) &&
            database_run(codec->database, "INSERT INTO parts VALUES (?, ?)",
                         VALUES(digest_value(&digest), bytes_value(buffer_slice(&codec->packed))),
                         error));
}

/* Appends to `list` the content's size and the digests of its parts. */
static bool put_parts(Codec *codec, Slice content, int level, Buffer *list, Error *error)
{
    bool ok = true;
    wire_put_number(list, content.size);
    for (size_t at = 0, size = 0; ok && at < content.size; at += size) {
        size = part_size(slice_from(content, at));
        assert(size > 0 && size <= LARGEST_PART);
        const Slice part = slice_cut(content, at, at + size);
        const Digest digest = digest_of(part);
        buffer_add(list, digest_bytes(&digest));
        ok = put_part(codec, part, digest, level, error);
    }
    return ok && buffer_ok(list, error);
}

bool contents_put(Database *database, Slice content, Digest digest, Packing packing, Error *error)
{
    uint64_t is_there = 0;
    if (!database_number(database, "SELECT 1 FROM contents WHERE digest = ?",
                         VALUES(digest_value(&digest)), &is_there, error))
        return false;
    if (is_there)
        return true;
    const bool is_split = content.size > LARGEST_UNSPLIT;
    const int level = packing == PACK_FAST ? FAST_LEVEL : (is_split ? PART_LEVEL : SMALL_LEVEL);
    Codec codec = {.database = database};
    Buffer list = {0};
    bool ok = is_split ? put_parts(&codec, content, level, &list, error)
                       : pack(&codec, content, level, error);
    /* The column `part` is -1 for a list of parts, and 0 for a frame. */
    ok = ok && database_run(database, "INSERT INTO contents VALUES (?, -?, ?)",
                            VALUES(digest_value(&digest), number_value(is_split),
                                   bytes_value(buffer_slice(is_split ? &list : &codec.packed))),
                            error);
    buffer_free(&list);
    return codec_end(&codec, ok);
}

static bool get_parts(Codec *codec, Slice list, Buffer *content, Error *error)
{
    WireReader reader = {.rest = list};
    /* A damaged size must not reserve more than the parts could fill. */
    const size_t size = wire_size(&reader, list.size * LARGEST_PART / sizeof(Digest));
    bool ok = allocated(buffer_reserve(content, size), error);
    for (size_t at = 0; ok && at + sizeof(Digest) <= reader.rest.size; at += sizeof(Digest)) {
        Query query =
            query_start(codec->database, "SELECT data FROM parts WHERE digest = ?",
                        VALUES(bytes_value(slice_cut(reader.rest, at, at + sizeof(Digest)))));
        ok = query_end(&query,
                       !query_next(&query) || unpack(codec, query_bytes(&query, 0), content, error),
                       error);
    }
    return ok;
}

bool contents_get(Database *database, Digest digest, Buffer *content, Error *error)
{
    Codec codec = {.database = database};
    bool ok = true;
    buffer_clear(content);
    Query query =
        query_start(database, "SELECT data, part < 0 FROM contents WHERE digest = ? ORDER BY part",
                    VALUES(digest_value(&digest)));
    while (ok && query_next(&query)) {
        const Slice data = query_bytes(&query, 0);
        const bool is_list = query_number(&query, 1);
        ok = is_list ? get_parts(&codec, data, content, error)
                     : unpack(&codec, data, content, error);
    }
    return codec_end(&codec, query_end(&query, ok, error)) &&
           (digest_equal(digest_of(buffer_slice(content)), digest) ||
            FAIL_DAMAGED(database, "a stored file does not match its digest", error));
}

bool contents_size(Database *database, Digest digest, size_t *size, Error *error)
{
    Query query = query_start(database, "SELECT data FROM contents WHERE digest = ? AND part < 0",
                              VALUES(digest_value(&digest)));
    *size = query_next(&query) ? wire_size(&(WireReader){.rest = query_bytes(&query, 0)}, SIZE_MAX)
                               : NO_OFFSET;
    return query_end(&query, true, error);
}

/* Adds a hash of the digest of each part in use. A collision only keeps a part longer. */
static bool mark_listed_parts(Database *database, Table *listed, Error *error)
{
    bool ok = true;
    /* The inner query needs only the index, and so reads no frames. */
    Query query = query_start(
        database,
        "SELECT data FROM contents WHERE rowid IN (SELECT rowid FROM contents WHERE part < 0)",
        NULL);
    while (ok && query_next(&query)) {
        WireReader reader = {.rest = query_bytes(&query, 0)};
        (void)wire_number(&reader);
        for (size_t at = 0; ok && at + sizeof(Digest) <= reader.rest.size; at += sizeof(Digest))
            ok = allocated(
                table_set(listed, slice_hash(slice_cut(reader.rest, at, at + sizeof(Digest))), 1),
                error);
    }
    return query_end(&query, ok, error);
}

bool contents_sweep(Database *database, Error *error)
{
    Table listed = {0};
    Offsets unused = {0};
    bool ok = mark_listed_parts(database, &listed, error);
    Query query = query_start(database, "SELECT rowid, digest FROM parts", NULL);
    while (ok && query_next(&query))
        ok = table_get(&listed, slice_hash(query_bytes(&query, 1))) ||
             allocated(ARRAY_PUSH(&unused, (size_t)query_number(&query, 0)), error);
    ok = query_end(&query, ok, error);
    EACH (row, &unused)
        ok = ok && database_run(database, "DELETE FROM parts WHERE rowid = ?",
                                VALUES(number_value(*row)), error);
    table_free(&listed);
    ARRAY_FREE(&unused);
    return ok;
}

bool contents_pack(Database *database, Slice bytes, Buffer *cell, Error *error)
{
    const bool is_inline = bytes.size <= LARGEST_CELL;
    const Digest digest = digest_of(bytes);
    buffer_clear(cell);
    buffer_add_byte(cell, is_inline ? CELL_INLINE : CELL_STORED);
    buffer_add(cell, is_inline ? bytes : digest_bytes(&digest));
    return buffer_ok(cell, error) &&
           (is_inline || contents_put(database, bytes, digest, PACK_SMALL, error));
}

bool contents_unpack(Database *database, Slice cell, Buffer *bytes, Error *error)
{
    if (cell.size && cell.data[0] == CELL_STORED)
        return contents_get(database, digest_from(slice_from(cell, 1)), bytes, error);
    return buffer_assign(bytes, slice_from(cell, min_size(1, cell.size)), error);
}

bool contents_keep_cell(Query *query, int column, Arena *arena, Slice *bytes, Error *error)
{
    const Slice cell = query_bytes(query, column);
    Buffer unpacked = {0};
    bool ok = !cell.size || contents_unpack(query->database, cell, &unpacked, error);
    *bytes = buffer_slice(&unpacked);
    ok = ok && allocated(arena_keep(arena, bytes), error);
    buffer_free(&unpacked);
    return ok;
}
