#include "src/store/digest.h"

#include "model/support/hashing.h"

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
