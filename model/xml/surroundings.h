/* What a file gets from outside itself: from the book that includes it, or from its DTD. */
#ifndef PLEACH_XML_SURROUNDINGS_H
#define PLEACH_XML_SURROUNDINGS_H

#include "model/support/buffer.h"

/* All zeros is a document that stands alone; release with surroundings_free. */
typedef struct {
    bool is_fragment;       /* it is included as an entity, so it may be any content */
    bool allows_any_entity; /* not all declarations are at hand */
    bool allows_any_prefix;
    Error lack;      /* why the DTD is not at hand, if it is not */
    Buffer entities; /* their names, separated by spaces */
    Buffer tag;      /* a start tag with the parent's name, if any, and the namespaces in scope */
} Surroundings;

/* For a text that is known to be sound in some book. */
extern const Surroundings SURROUNDINGS_ANY_BOOK;

/* Whether they declare an entity, and bind a prefix, or may do so. */
bool surroundings_declare(const Surroundings *surroundings, Slice entity);
bool surroundings_bind(const Surroundings *surroundings, Slice prefix);

/* Whether a text could be well-formed in them that is not by itself. Takes NULL. */
static inline bool surroundings_matter(const Surroundings *surroundings)
{
    return surroundings && (surroundings->is_fragment || surroundings->tag.size);
}

/* Replaces `to`. */
bool surroundings_copy(Surroundings *to, const Surroundings *from, Error *error);
void surroundings_free(Surroundings *surroundings);

#endif
