/* From a replica to text. What would make it ill-formed is left out, by a rule that depends on the
 * replica alone, so every site leaves out the same. */
#ifndef PLEACH_FORMAT1_RENDER_H
#define PLEACH_FORMAT1_RENDER_H

#include "merge/format1/replica.h"

typedef enum {
    AS_AGREED,           /* as every site has it */
    WITH_BEATEN_CHANGES, /* with this site's changes that lost to another's */
} Rendering;

/* Replaces `text` by the document's; XML is well-formed. */
bool replica_render(Replica *replica, Rendering rendering, Buffer *text, Error *error);

#endif
