/* A user's settings for the editor. */
#ifndef PLEACH_EDITOR_PREFERENCES_H
#define PLEACH_EDITOR_PREFERENCES_H

#include "model/support/array.h"
#include "model/support/error.h"

enum { WIDEST_INDENT = 16, WIDEST_FILL = 10000 };

/* All zeros are the defaults; release with preferences_free. */
typedef struct {
    char
        indent[WIDEST_INDENT + 1]; /* for files that have none of their own; empty for two spaces */
    size_t tab_width;              /* 0 for 4 */
    size_t fill_width;             /* 0 for 80 */
    char *language;                /* of text that names none; NULL for the locale's */
    bool never_indents, never_wraps, never_suggests, ignores_mouse, spells;
    Strings keys;    /* pairs: a key's name, a command's name */
    Strings colours; /* pairs: a style's name, its description */
} Preferences;

void preferences_free(Preferences *preferences);

/* A number from 1 to `widest`. */
bool preferences_parse_width(const char *value, size_t widest, size_t *width, Error *error);

#endif
