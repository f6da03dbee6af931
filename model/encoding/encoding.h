/* The encoding of one file, from which decode.h makes the UTF-8 text that everything else works on,
 * and to which encode.h turns it back.
 *
 * Bytes that would not convert back as they came are kept in the text as stand-ins, a private
 * character for each. They are either a character's second code, or strays that are no character
 * at all. A stand-in means something only in its own encoding: text that goes anywhere else must
 * pass through encoding_reveal. */
#ifndef PLEACH_ENCODING_ENCODING_H
#define PLEACH_ENCODING_ENCODING_H

#include "model/lineage/trace.h"
#include "model/support/text.h"
#include "model/tree/kinds.h"

/* A stand-in is this plus its byte. */
enum { STAND_IN_BASE = 0x10FF00 };

typedef struct {
    char name[40];      /* as iconv knows it; UTF-16 and UTF-32 with their byte order */
    bool has_stand_ins; /* the text may have stand-ins */
    /* The file shifts or composes otherwise than iconv would, so encoding its text gives other
     * bytes for the same characters; see irregular.h. */
    bool is_irregular;
} Encoding;

#endif
