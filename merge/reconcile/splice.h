/* Merging two edits of one word, name or value character by character. */
#ifndef PLEACH_RECONCILE_SPLICE_H
#define PLEACH_RECONCILE_SPLICE_H

#include "model/support/buffer.h"

typedef enum {
    SPLICE_STRICT,  /* two insertions at one place are at odds */
    SPLICE_LENIENT, /* they are both kept, unless the first ends in punctuation */
} SpliceMode;

/* Appends `base` with the edits of `first` and `second`. False, with `out` as it was, if they
 * overlap or both touch the digits of one word; running out of memory sets out->failed. */
bool splice_edits(Slice base, Slice first, Slice second, SpliceMode mode, Buffer *out);

/* How many bytes of punctuation the word starts or ends with. */
size_t splice_punctuation_opening(Slice word);
size_t splice_punctuation_ending(Slice word);

#endif
