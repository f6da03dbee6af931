/* Conversion between a file's bytes and the UTF-8 text that everything else works on.
 *
 * Bytes that would not convert back as they came are kept in the text as stand-ins, a private
 * character for each. They are either a character's second code, or strays that are no character
 * at all. A stand-in means something only in its own encoding: text that goes anywhere else must
 * pass through encoding_reveal. */
#ifndef PLEACH_ENCODING_H
#define PLEACH_ENCODING_H

#include "model/kinds.h"
#include "model/lineage/trace.h"
#include "model/support/unicode.h"

/* A stand-in is this plus its byte. */
enum { RAW_BYTE_BASE = 0x10FF00 };

typedef struct {
    char name[40];      /* as iconv knows it; UTF-16 and UTF-32 with their byte order */
    bool has_raw_bytes; /* the text may have stand-ins */
    /* The file shifts or composes otherwise than iconv would, so encoding its text gives other
     * bytes for the same characters; see encoding_keep_lines. */
    bool is_irregular;
} Encoding;

Encoding encoding_named(Slice name);
bool encoding_is_utf8(const Encoding *encoding);
/* Whether it is UTF-16 or UTF-32. */
bool encoding_is_wide(const Encoding *encoding);
bool encoding_equal(const Encoding *a, const Encoding *b);
bool encoding_is_known(const Encoding *encoding);

/* The encoding name in the XML declaration that `text` starts with; empty if there is none. */
Slice declared_encoding(Slice text);

/* Whether a declaration that says `declared` is true of bytes in `encoding`. */
bool encoding_fits_declaration(const Encoding *encoding, Slice declared);

/* Fills `text` with the UTF-8 form of `raw`, and sets the encoding's flags. `*stray` is the offset
 * in `text` of the first stray byte, or NO_OFFSET. */
bool encoding_decode(Encoding *encoding, Slice raw, Buffer *text, size_t *stray, Error *error);

/* The offset of the first stand-in from `at` on, or text.size. */
size_t encoding_find_stand_in(const Encoding *encoding, Slice text, size_t at);

/* Replaces `out` by the text with its stand-ins as the characters that they spell, and U+FFFD for
 * a stray, the first of which is at `*stray` in `text`. `kept` gains all that stays as it is. Both
 * may be NULL. */
bool encoding_reveal(const Encoding *encoding, Slice text, Buffer *out, Trace *kept, size_t *stray,
                     Error *error);
/* The same in place, for a text that people will read. */
bool encoding_reveal_in(const Encoding *encoding, Buffer *text, Error *error);

/* Whether the character, written by itself, reads back as itself. */
bool encoding_can_hold(const Encoding *encoding, uint32_t code);

/* Replaces `out` by the text with a character reference for each character that would not read
 * back as itself. Outside XML, or where no reference may stand, that is an ERROR_CONTENT. */
bool encoding_escape(const Encoding *encoding, Slice text, Format format, Buffer *out,
                     Error *error);

/* Appends bytes that read back as `text`, escaped where need be. */
bool encoding_encode(const Encoding *encoding, Slice text, Format format, Buffer *raw,
                     Error *error);

/* Appends the bytes of any part of a decoded text, unchecked. False if iconv refuses it. */
bool encoding_transcribe(const Encoding *encoding, Slice text, Buffer *raw);

/* Gives each line of `written` that says what a line of `original` says that line's bytes. */
bool encoding_keep_lines(const Encoding *encoding, Slice original, Buffer *written, Error *error);

#endif
