/* Which key runs which command. */
#ifndef PLEACH_EDITOR_BINDINGS_H
#define PLEACH_EDITOR_BINDINGS_H

#include "ui/editor/editor.h"
#include "ui/screen/keys.h"

bool bindings_make(Editor *editor, Error *error);
const EditorCommand *bindings_command_for(const Editor *editor, Key key);
/* Appends the first key that runs a command; false if there is none. */
bool bindings_add_key_of(const Editor *editor, const char *name, NameLength length, Buffer *out);
/* Appends up to `most` keys that run a command, with spaces between; returns how many. */
size_t bindings_add_keys(const Editor *editor, const EditorCommand *command, NameLength length,
                         size_t most, Buffer *out);
/* NULL if the table has none of that name. */
const EditorCommand *bindings_command_named(const EditorCommand *commands, const char *name);

#endif
