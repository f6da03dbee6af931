/* How much of the text around a conflict the split view shows. */
#ifndef PLEACH_MERGING_SCOPES_H
#define PLEACH_MERGING_SCOPES_H

#include "model/support/array.h"
#include "model/tree/kinds.h"

/* The bytes that are left out at the start and at the end, where both texts are equal. */
typedef struct {
    size_t before, after;
    char name[40]; /* "word", "sentence", or that of an element */
} Scope;

typedef ARRAY(Scope) Scopes;

/* Replaces `scopes` by ever wider ones around where two texts differ, at least one, and sets
 * `*usual` to the index to start with. False if memory runs out. */
bool scopes_find(const Slice texts[SIDE_COUNT], Format format, Scopes *scopes, size_t *usual);

static inline Span scope_in(const Scope *scope, Slice text)
{
    return (Span){scope->before, text.size - scope->after};
}

#endif
