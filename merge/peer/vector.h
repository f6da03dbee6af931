/* State vectors: a number for each site, such as that of its last edit in some text. */
#ifndef PLEACH_PEER_VECTOR_H
#define PLEACH_PEER_VECTOR_H

#include "model/support/array.h"
#include "model/support/wire.h"

typedef struct {
    uint64_t site, number;
} Progress;

/* In no order. A site that is not listed has 0. Release with ARRAY_FREE. What fills one fails only
 * when memory runs out. */
typedef ARRAY(Progress) StateVector;

uint64_t vector_at(const StateVector *vector, uint64_t site);
/* Makes the site's number at least this one. */
bool vector_raise(StateVector *vector, uint64_t site, uint64_t number);
/* Raises every number to the other's. */
bool vector_join(StateVector *vector, const StateVector *other);
bool vector_copy(StateVector *vector, const StateVector *other);
/* Replaces `meet` by the lower number of each site. */
bool vector_meet(const StateVector *a, const StateVector *b, StateVector *meet);

/* Whether no number of `other` is above that of `vector`. */
bool vector_covers(const StateVector *vector, const StateVector *other);
bool vector_equal(const StateVector *a, const StateVector *b);
/* Greater for a vector than for any other that it covers. */
uint64_t vector_sum(const StateVector *vector);
uint64_t vector_hash(const StateVector *vector);

void vector_write(const StateVector *vector, Buffer *out);
/* Replaces `vector`, in the stored order. Damage shows in the reader; false means that memory ran
 * out. */
bool vector_read(WireReader *reader, StateVector *vector);

#endif
