/* The guard against entity bombs: how much a text may expand, and what each reference costs.
 * Private to model/. */
#ifndef PLEACH_XML_EXPANSION_H
#define PLEACH_XML_EXPANSION_H

#include "model/support/slice.h"

#include <libxml/entities.h>

enum {
    /* Entities and includes may come to this many bytes, plus a multiple of the text's size. */
    EXPANSION_ALLOWANCE = 16 << 20,
    EXPANSION_FACTOR = 10,
    /* Charged for each reference besides its text, so that empty entities make no bomb either. */
    EXPANSION_COST_OF_A_USE = 32,
};

static inline size_t expansion_limit(size_t text_size)
{
    return EXPANSION_ALLOWANCE + EXPANSION_FACTOR * text_size;
}

/* The bytes to charge for one reference to an entity of `document`, with all the references inside
 * it. Counting stops soon after `limit`. It takes the entity's `_private` for its own use. */
size_t expansion_cost(const xmlDoc *document, xmlEntity *entity, size_t limit);

#endif
