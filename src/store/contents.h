/* Whole files in a store, compressed and named by their digest. A large one is a list of parts,
 * which it shares with its other versions. */
#ifndef PLEACH_STORE_CONTENTS_H
#define PLEACH_STORE_CONTENTS_H

#include "model/support/arena.h"
#include "model/support/buffer.h"
#include "src/store/database.h"
#include "src/store/digest.h"

/* For a StoreKind's `schema` and `upgrade`. */
#define CONTENTS_SCHEMA                                                                            \
    "CREATE TABLE contents(digest BLOB NOT NULL, part INTEGER NOT NULL, data BLOB NOT NULL,"       \
    " UNIQUE(digest, part));"

#define CONTENTS_UPGRADE "CREATE TABLE parts(digest BLOB NOT NULL UNIQUE, data BLOB NOT NULL);"

static inline Value digest_value(const Digest *digest)
{
    return bytes_value(digest_bytes(digest));
}

typedef enum {
    PACK_FAST,  /* for a workspace's copies, which a command waits for */
    PACK_SMALL, /* for a lasting record; it is unpacked again and compared before it is stored */
} Packing;

/* `digest` must be that of `content`. Does nothing if the store has it already. */
bool contents_put(Database *database, Slice content, Digest digest, Packing packing, Error *error);
/* Replaces `content`. One that is missing or does not match its digest is an ERROR_DAMAGED. */
bool contents_get(Database *database, Digest digest, Buffer *content, Error *error);

/* The bytes of a content that is in parts, without unpacking it; NO_OFFSET for any other. */
bool contents_size(Database *database, Digest digest, size_t *size, Error *error);

/* After rows of `contents` were deleted: drops the parts that nothing lists any more. */
bool contents_sweep(Database *database, Error *error);

/* A cell is the value of a column that is mostly small but has no bound. Packing replaces `cell` by
 * a 0 and the bytes, or by a 1 and the digest under which it has stored them. Unpacking replaces
 * `bytes`. */
bool contents_pack(Database *database, Slice bytes, Buffer *cell, Error *error);
bool contents_unpack(Database *database, Slice cell, Buffer *bytes, Error *error);
/* Points `bytes` at a copy in the arena of what a cell of the current row holds. */
bool contents_keep_cell(Query *query, int column, Arena *arena, Slice *bytes, Error *error);

#endif
