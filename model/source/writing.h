/* From a text to the bytes of its file, in the encoding that it declares. */
#ifndef PLEACH_SOURCE_WRITING_H
#define PLEACH_SOURCE_WRITING_H

#include "model/source/source.h"

/* Fills `mended` with the same bytes under a declaration that names their real encoding. */
bool source_redeclare(Slice raw, Slice name, Buffer *mended, Error *error);

/* Makes `*encoding` the one that the XML `text` declares, unless it is that already. */
bool source_choose_encoding(Slice text, Encoding *encoding, Error *error);

/* Sets `*raw` to the bytes to write for `text`: the text itself, or the content of `room`. XML is
 * written in the encoding that it declares, and `*encoding` follows. */
bool source_encode(Slice text, Format format, Encoding *encoding, Buffer *room, Slice *raw,
                   Error *error);

/* After source_encode: lines that are as in an irregular `original` get its bytes again. */
bool source_keep_lines(const Source *original, const Encoding *encoding, Buffer *room, Slice *raw,
                       Error *error);

#endif
