/* From the bytes that terminals send to keys. It does no I/O. */
#ifndef PLEACH_SCREEN_DECODER_H
#define PLEACH_SCREEN_DECODER_H

#include "ui/screen/keys.h"

typedef enum { MOUSE_PRESS, MOUSE_DRAG, MOUSE_WHEEL_UP, MOUSE_WHEEL_DOWN } MouseAction;

typedef struct {
    MouseAction action;
    int row, column; /* from 0 */
    bool with_shift;
} Mouse;

/* The Linux console numbers its shifted function keys differently from other terminals. */
typedef enum { DIALECT_USUAL, DIALECT_LINUX } Dialect;

typedef struct {
    size_t size; /* of the bytes that it takes; 0 if more must come first */
    Key key; /* NO_KEY for a sequence that means nothing here. K_PASTE is only the start of one */
    Mouse mouse; /* of K_MOUSE */
} Decoded;

typedef enum { MORE_MAY_COME, NOTHING_MORE } Patience;

/* Decodes what `bytes`, which must not be empty, start with. With NOTHING_MORE it always takes
 * some. */
Decoded decoder_read_key(Slice bytes, Dialect dialect, Patience patience);

#endif
