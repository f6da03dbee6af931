/* What validation says about each fault, and what would have been allowed. Private to
 * model/grammar. */
#ifndef PLEACH_GRAMMAR_MESSAGES_H
#define PLEACH_GRAMMAR_MESSAGES_H

#include "model/grammar/names.h"

/* Where a fault was met. */
typedef struct {
    Grammar *grammar;
    const Bindings *bindings;
    PatternId state; /* before it */
    Slice element;   /* the open one, as it is written; empty outside the root */
} FaultSite;

/* Each replaces `out`. */

/* An element or attribute that is not allowed. Returns the allowed name that it may be a
 * misspelling of, or 0. */
PatternId message_unexpected(const FaultSite *site, PatternKind kind, PatternId name, Slice written,
                             Buffer *out);
/* The state is inside the attribute, or with an empty `attribute`, inside the element. */
void message_wrong_value(const FaultSite *site, Slice attribute, Slice value, Buffer *out);
void message_lacks_attribute(const FaultSite *site, Buffer *out);
void message_unexpected_text(const FaultSite *site, Slice text, Buffer *out);
void message_incomplete(const FaultSite *site, Buffer *out);

#endif
