/* What a key or a palette entry does. The table of all commands is in ui/app/commands.c. */
#ifndef PLEACH_EDITOR_ACTION_H
#define PLEACH_EDITOR_ACTION_H

#include "model/support/error.h"

typedef struct Editor Editor;

/* A refusal or failure is shown on the hint line; one with an empty message is not. */
typedef bool Action(Editor *editor, Error *error);

/* For an action that the user backed out of. Always false. */
static inline bool action_cancelled(Error *error)
{
    *error = (Error){.kind = ERROR_REFUSED};
    return false;
}

typedef enum {
    NEEDS_XML = 1,
    NEEDS_FILE = 2,  /* not while the result of a conflict is edited */
    IS_MOTION = 4,   /* with Shift it selects; it is not in the palette */
    IS_VERTICAL = 8, /* it keeps the goal column */
} CommandFlags;

typedef struct {
    const char *name; /* in the configuration and the palette */
    const char *keys; /* their names, separated by spaces */
    Action *run;      /* NULL in a heading, which has only `help` */
    unsigned flags;   /* of CommandFlags */
    const char *help;
} EditorCommand;

#endif
