/* Shared conflicts: both versions in a document that stays well-formed and valid.
 *
 * The remote version stands as content. The local one is quoted in a processing instruction:
 *
 *     <?pleach-conflict kept="ana" other="ben" [local version]?>remote version<?pleach-end?>
 *
 * Where no instruction may stand around it, `pleach-conflict-tag` goes before the start tag, or
 * `pleach-conflict-declaration` after the XML declaration, that it offers another version of. */
#ifndef PLEACH_MARKERS_SHARE_H
#define PLEACH_MARKERS_SHARE_H

#include "model/support/array.h"
#include "model/support/buffer.h"
#include "model/tree/kinds.h"

/* Appends the remote text with every place where the local one differs as a shared conflict. */
bool share_write(const Slice texts[SIDE_COUNT], const char *const authors[SIDE_COUNT],
                 Format format, Buffer *out, Error *error);

/* The reverse: fills empty buffers with the text as each side has it and the first author named for
 * each, and `regions` with where the conflicts lie in the local text. ERROR_CONTENT if a conflict
 * is incomplete. */
bool share_read(Slice text, Buffer texts[SIDE_COUNT], Buffer authors[SIDE_COUNT], Spans *regions,
                Error *error);

/* How many shared conflicts a decoded text has. */
size_t share_count(Slice text);

/* False if a file, in whatever encoding, surely has no shared conflict. */
bool share_may_occur(Slice raw);

#endif
