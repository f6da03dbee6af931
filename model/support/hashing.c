#include "model/support/hashing.h"

#include <xxhash.h>
#ifdef HAS_XXHASH_DISPATCH
#include <xxh_x86dispatch.h>
#endif

uint64_t hashing_64(Slice bytes)
{
    return XXH3_64bits(bytes.data, bytes.size);
}

void hashing_128(Slice bytes, unsigned char hash[static 16])
{
    XXH128_canonical_t canonical;
    XXH128_canonicalFromHash(&canonical, XXH3_128bits(bytes.data, bytes.size));
    memcpy(hash, canonical.digest, sizeof canonical.digest);
}
