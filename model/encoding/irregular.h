/* Keeping the bytes of an irregular file. Its shift sequences belong to no character, so they are
 * kept by the line, and only if the whole still reads the same. */
#ifndef PLEACH_ENCODING_IRREGULAR_H
#define PLEACH_ENCODING_IRREGULAR_H

#include "model/encoding/encoding.h"

/* Gives each line of `written` that says what a line of `original` says that line's bytes. */
bool encoding_keep_lines(const Encoding *encoding, Slice original, Buffer *written, Error *error);

#endif
