/* XXH3 of long inputs, with the widest instructions that this processor has. Hashes are stored,
 * so they must not change. */
#ifndef PLEACH_SUPPORT_HASHING_H
#define PLEACH_SUPPORT_HASHING_H

#include "model/support/slice.h"

uint64_t hashing_64(Slice bytes);
/* Most significant byte first. */
void hashing_128(Slice bytes, unsigned char hash[static 16]);

#endif
