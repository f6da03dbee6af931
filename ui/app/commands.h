/* The one table of commands, behind the keys, the palette, the help and the manual. */
#ifndef PLEACH_APP_COMMANDS_H
#define PLEACH_APP_COMMANDS_H

#include "ui/editor/editor.h"

/* In the order of the help. It ends with an entry that has no help. */
extern const EditorCommand EDITOR_COMMANDS[];

extern const EditorFeatures EDITOR_FEATURES;

#endif
