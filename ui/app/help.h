/* The help page and the palette, both made from the table of commands. */
#ifndef PLEACH_APP_HELP_H
#define PLEACH_APP_HELP_H

#include "model/support/buffer.h"
#include "ui/editor/action.h"

/* Appends every command with its default keys, and the keys of the other views, as the lines of
 * a PAGE_SIGNED. */
void help_describe_keys(Buffer *lines);

Action help_show_palette, help_show;

#endif
