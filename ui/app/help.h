/* The help page and the palette, both made from the table of commands. */
#ifndef PLEACH_APP_HELP_H
#define PLEACH_APP_HELP_H

#include "ui/editor/editor.h"

/* Appends every command with its keys, and the keys of the other views, as F1 shows them. */
void ui_describe_keys(Buffer *lines);

Action help_show_palette, help_show;

#endif
