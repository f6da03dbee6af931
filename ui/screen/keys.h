/* Keys, and their names such as Ctrl-S and Alt-Shift-Up. */
#ifndef PLEACH_SCREEN_KEYS_H
#define PLEACH_SCREEN_KEYS_H

#include "model/support/buffer.h"

/* A character or one of the codes below, plus modifiers. Control letters are capitals. */
typedef uint32_t Key;

enum {
    NO_KEY = 0,
    K_UP = 0x110000, /* past the last code point */
    K_DOWN,
    K_RIGHT,
    K_LEFT,
    K_HOME,
    K_END,
    K_PAGE_UP,
    K_PAGE_DOWN,
    K_DELETE,
    K_INSERT,
    K_F1,
    K_F3 = K_F1 + 2,
    K_F12 = K_F1 + 11,
    K_BACKSPACE,
    K_ENTER,
    K_TAB,
    K_ESCAPE,
    /* Not keys, but they arrive the same way. */
    K_PASTE,
    K_MOUSE,
    K_RESIZE,
    K_HANGUP,

    /* In the order of xterm's modifier numbers. */
    K_SHIFT = 1 << 24,
    K_ALT = 1 << 25,
    K_CTRL = 1 << 26,
};

static inline bool key_is_character(Key key)
{
    return key >= ' ' && key < K_UP;
}

/* Leaving a view: also what a lost terminal does to every open one. */
static inline bool key_is_leaving(Key key)
{
    return key == K_ESCAPE || key == K_HANGUP || key == (K_CTRL | 'Q') || key == (K_CTRL | 'C');
}

/* NO_KEY if it is no key's name. */
Key key_parse(Slice name);

typedef enum { NAME_LONG, NAME_SHORT } NameLength; /* Ctrl-S or ^S */
void key_add_name(Buffer *out, Key key, NameLength length);

#endif
