/* The encoding of a merge's result. */
#ifndef PLEACH_RECONCILE_ENCODINGS_H
#define PLEACH_RECONCILE_ENCODINGS_H

#include "merge/reconcile/state.h"

/* Sets merge->encoding, and makes merge->texts fit it. May lower the format to lines or bytes. */
bool encodings_unify(Merge *merge, Error *error);

/* The bytes of `text` in an encoding, spelled as the inputs spell it. `*file` is `text`, or lasts
 * until the next call. */
bool encodings_spell(Merge *merge, Slice text, Format format, Encoding encoding, Slice *file,
                     Error *error);

/* The same, in the merge's own format and encoding. */
bool encodings_spell_result(Merge *merge, Slice text, Slice *file, Error *error);

#endif
