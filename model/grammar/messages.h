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
} Scene;

/* Each replaces `out`. */

/* An element or attribute that is not allowed. Returns the allowed name that it may be a
 * misspelling of, or 0. */
PatternId message_unexpected(const Scene *scene, PatternKind kind, PatternId name, Slice written,
                             Buffer *out);
/* The state is inside the attribute, or with an empty `attribute`, inside the element. */
void message_wrong_value(const Scene *scene, Slice attribute, Slice value, Buffer *out);
void message_lacks_attribute(const Scene *scene, Buffer *out);
void message_unexpected_text(const Scene *scene, Slice text, Buffer *out);
void message_incomplete(const Scene *scene, Buffer *out);

#endif
