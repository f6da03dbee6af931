/* What a key or a palette entry does. */
#ifndef PLEACH_EDITOR_ACTION_H
#define PLEACH_EDITOR_ACTION_H

#include "model/support/error.h"

typedef struct Editor Editor;

/* A refusal or failure is shown on the hint line; one with an empty message is not. */
typedef bool Action(Editor *editor, Error *error);

#endif
