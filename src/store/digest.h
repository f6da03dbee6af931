/* Digests: the names of contents. They detect damage, not tampering. */
#ifndef PLEACH_STORE_DIGEST_H
#define PLEACH_STORE_DIGEST_H

#include "model/support/slice.h"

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

#endif
