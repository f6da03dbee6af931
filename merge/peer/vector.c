#include "merge/peer/vector.h"

/* Limits on what is read: every search is linear, and no sum may overflow. */
enum { MOST_SITES = 10000, MOST_BATCHES = 99999999 };

uint64_t vector_at(const StateVector *vector, uint64_t site)
{
    EACH (progress, vector)
        if (progress->site == site)
            return progress->number;
    return 0;
}

bool vector_raise(StateVector *vector, uint64_t site, uint64_t number)
{
    EACH (progress, vector) {
        if (progress->site == site) {
            progress->number = number > progress->number ? number : progress->number;
            return true;
        }
    }
    return !number || ARRAY_PUSH(vector, (Progress){site, number});
}

bool vector_join(StateVector *vector, const StateVector *other)
{
    EACH (progress, other)
        if (!vector_raise(vector, progress->site, progress->number))
            return false;
    return true;
}

bool vector_copy(StateVector *vector, const StateVector *other)
{
    vector->count = 0;
    return vector_join(vector, other);
}

bool vector_meet(const StateVector *a, const StateVector *b, StateVector *meet)
{
    meet->count = 0;
    EACH (progress, a) {
        const uint64_t other = vector_at(b, progress->site);
        if (!vector_raise(meet, progress->site,
                          other < progress->number ? other : progress->number))
            return false;
    }
    return true;
}

bool vector_covers(const StateVector *vector, const StateVector *other)
{
    EACH (progress, other)
        if (progress->number > vector_at(vector, progress->site))
            return false;
    return true;
}

bool vector_equal(const StateVector *a, const StateVector *b)
{
    return a->count == b->count && vector_covers(a, b) && vector_covers(b, a);
}

uint64_t vector_sum(const StateVector *vector)
{
    uint64_t sum = 0;
    EACH (progress, vector)
        sum += progress->number;
    return sum;
}

uint64_t vector_hash(const StateVector *vector)
{
    uint64_t hash = 0;
    EACH (progress, vector)
        hash ^= hash_mix(hash_mix(1, progress->site), progress->number);
    return hash;
}

void vector_write(const StateVector *vector, Buffer *out)
{
    wire_put_number(out, vector->count);
    EACH (progress, vector) {
        wire_put_fixed(out, progress->site);
        wire_put_number(out, progress->number);
    }
}

bool vector_read(WireReader *reader, StateVector *vector)
{
    vector->count = 0;
    for (size_t left = wire_size(reader, MOST_SITES); left && !reader->is_malformed; left--) {
        const uint64_t site = wire_fixed(reader);
        if (!vector_raise(vector, site, wire_size(reader, MOST_BATCHES)))
            return false;
    }
    return true;
}
