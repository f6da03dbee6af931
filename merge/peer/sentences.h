/* Quoting the place where two texts differ. */
#ifndef PLEACH_PEER_SENTENCES_H
#define PLEACH_PEER_SENTENCES_H

#include "model/support/buffer.h"

/* Appends to each buffer the sentence around the first difference in its text, on one line, and
 * returns the number of that line in `a`. */
size_t sentences_add_differing(Slice a, Slice b, Buffer *of_a, Buffer *of_b);

#endif
