#include "src/store/contents.h"

#include "model/support/hashing.h"
#include "model/support/table.h"
#include "model/support/wire.h"
#include "model/tree/kinds.h"

#include <zstd.h>

enum {
    LARGEST_FRAME = 4 << 20,
    LARGEST_CELL = 900,
    LARGEST_UNSPLIT = 2 << 20, /* one frame packs tighter than many parts */
    SMALLEST_PART = 10 << 10,
    LARGEST_PART = 64 << 10,
    CUT_BITS = 11, /* a cut comes 2 KiB after the smallest size, on average */
    SMALL_LEVEL = 6,
    PART_LEVEL = 1,
    FAST_LEVEL = -5
};
enum { CELL_INLINE, CELL_STORED };

typedef struct {
    Database *database;
    ZSTD_CCtx *packer;
    ZSTD_DCtx *unpacker;
    Buffer packed, read_back;
} Codec;

Digest digest_of(Slice content)
{
    Digest digest;
    hashing_128(content, digest.bytes);
    return digest;
}

Digest digest_from(Slice bytes)
{
    Digest digest = {{0}};
    if (bytes.size == sizeof digest.bytes)
        memcpy(digest.bytes, bytes.data, bytes.size);
    return digest;
}

static bool codec_end(Codec *codec, bool ok)
{
    (void)ZSTD_freeCCtx(codec->packer);
    (void)ZSTD_freeDCtx(codec->unpacker);
    buffer_free(&codec->packed);
    buffer_free(&codec->read_back);
    return ok;
}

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
    return allocated(!ZSTD_isError(size), error) &&
           (level == FAST_LEVEL ||
            (unpack(codec, buffer_slice(packed), &codec->read_back, error) &&
             (slice_equal(buffer_slice(&codec->read_back), bytes) ||
              FAIL(error, "a file did not survive compression, so nothing was stored"))));
}

/* A part ends where a hash of the last 64 bytes starts with zeros. An edit then moves no cut but
 * its own, and the parts around it are the ones already stored. */
static size_t part_size(Slice rest)
{
    const uint64_t odd = 0x9E3779B97F4A7C15U;
    const size_t limit = min_size(rest.size, LARGEST_PART);
    uint64_t hash = 0;
    for (size_t at = SMALLEST_PART - 64; at < limit; at++) {
        hash = (hash << 1) + ((unsigned char)rest.data[at] + 1U) * odd;
        if (at >= SMALLEST_PART && !((hash * odd) >> (64 - CUT_BITS)))
            return at + 1;
    }
    return limit;
}

static bool put_parts(Codec *codec, Slice content, int level, Buffer *list, Error *error)
{
    bool ok = true;
    wire_put_number(list, content.size);
    for (size_t at = 0, size = 0; ok && at < content.size; at += size) {
        size = part_size(slice_from(content, at));
        const Slice part = slice_cut(content, at, at + size);
        const Digest digest = digest_of(part);
        uint64_t is_there = 0;
        buffer_add(list, digest_bytes(&digest));
        ok =
            database_number(codec->database, "SELECT 1 FROM parts WHERE digest = ?",
                            VALUES(digest_value(&digest)), &is_there, error) &&
            (is_there ||
             (pack(codec, part, level, error) &&
              database_run(codec->database, "INSERT INTO parts VALUES (?, ?)",
                           VALUES(digest_value(&digest), bytes_value(buffer_slice(&codec->packed))),
                           error)));
    }
    return ok && buffer_ok(list, error);
}

bool contents_put(Database *database, Slice content, Digest digest, Packing packing, Error *error)
{
    const bool is_split = content.size > LARGEST_UNSPLIT;
    const int level = packing == PACK_FAST ? FAST_LEVEL : (is_split ? PART_LEVEL : SMALL_LEVEL);
    uint64_t is_there = 0;
    Codec codec = {.database = database};
    Buffer list = {0};
    const bool ok =
        database_number(database, "SELECT 1 FROM contents WHERE digest = ?",
                        VALUES(digest_value(&digest)), &is_there, error) &&
        (is_there ||
         ((is_split ? put_parts(&codec, content, level, &list, error)
                    : pack(&codec, content, level, error)) &&
          database_run(database, "INSERT INTO contents VALUES (?, -?, ?)",
                       VALUES(digest_value(&digest), number_value(is_split),
                              bytes_value(buffer_slice(is_split ? &list : &codec.packed))),
                       error)));
    buffer_free(&list);
    return codec_end(&codec, ok);
}

static bool get_parts(Codec *codec, Slice list, Buffer *content, Error *error)
{
    WireReader reader = {.rest = list};
    bool ok = allocated(
        buffer_reserve(content, wire_size(&reader, list.size * LARGEST_PART / sizeof(Digest))),
        error);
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
    while (ok && query_next(&query))
        ok = (query_number(&query, 1) ? get_parts : unpack)(&codec, query_bytes(&query, 0), content,
                                                            error);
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

bool contents_sweep(Database *database, Error *error)
{
    Table listed = {0};
    Offsets unused = {0};
    bool ok = true;
    Query query = query_start(
        database,
        "SELECT data FROM contents WHERE rowid IN (SELECT rowid FROM contents WHERE part < 0)",
        NULL);
    while (ok && query_next(&query)) {
        WireReader reader = {.rest = query_bytes(&query, 0)};
        (void)wire_number(&reader);
        for (size_t at = 0; ok && at + sizeof(Digest) <= reader.rest.size; at += sizeof(Digest))
            ok = allocated(
                table_set(&listed, slice_hash(slice_cut(reader.rest, at, at + sizeof(Digest))), 1),
                error);
    }
    ok = query_end(&query, ok, error);
    query = query_start(database, "SELECT rowid, digest FROM parts", NULL);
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
