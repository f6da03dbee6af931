/* Whole files in a store, compressed and named by their digest. A large one is a list of parts,
 * which it shares with its other versions. */
#ifndef PLEACH_STORE_CONTENTS_H
#define PLEACH_STORE_CONTENTS_H

#include "model/support/buffer.h"
#include "src/store/database.h"

#define CONTENTS_SCHEMA                                                                            \
    "CREATE TABLE contents(digest BLOB NOT NULL, part INTEGER NOT NULL, data BLOB NOT NULL,"       \
    " UNIQUE(digest, part));"

#define CONTENTS_UPGRADE "CREATE TABLE parts(digest BLOB NOT NULL UNIQUE, data BLOB NOT NULL);"

/* XXH3-128, most significant byte first. All zeros stands for no file. */
typedef struct {
    unsigned char bytes[16];
} Digest;

Digest digest_of(Slice content);
/* All zeros unless `bytes` has a digest's size. */
Digest digest_from(Slice bytes);

static inline Slice digest_bytes(const Digest *digest)
{
    return (Slice){(const char *)digest->bytes, sizeof digest->bytes};
}

static inline bool digest_equal(Digest a, Digest b)
{
    return memcmp(a.bytes, b.bytes, sizeof a.bytes) == 0;
}

static inline bool digest_is_set(Digest digest)
{
    return !digest_equal(digest, (Digest){{0}});
}

static inline Value digest_value(const Digest *digest)
{
    return bytes_value(digest_bytes(digest));
}

typedef enum { PACK_FAST, PACK_SMALL } Packing;

/* Does nothing if the store has the content already. */
bool contents_put(Database *database, Slice content, Digest digest, Packing packing, Error *error);
/* Replaces `content`, and checks it against the digest. */
bool contents_get(Database *database, Digest digest, Buffer *content, Error *error);

/* Of a content that is in parts; NO_OFFSET for any other. */
bool contents_size(Database *database, Digest digest, size_t *size, Error *error);

/* After rows of `contents` were deleted: drops the parts that nothing lists any more. */
bool contents_sweep(Database *database, Error *error);

/* For a column that is mostly small but has no bound: fills `cell` with a 0 and the bytes, or with
 * a 1 and the digest under which it has stored them. */
bool contents_pack(Database *database, Slice bytes, Buffer *cell, Error *error);
bool contents_unpack(Database *database, Slice cell, Buffer *bytes, Error *error);

#endif
