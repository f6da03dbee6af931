/* Which key runs which command. */
#ifndef PLEACH_EDITOR_BINDINGS_H
#define PLEACH_EDITOR_BINDINGS_H

#include "model/support/array.h"
#include "model/support/buffer.h"
#include "ui/editor/action.h"
#include "ui/screen/keys.h"

typedef struct {
    Key key;
    const EditorCommand *command; /* NULL unbinds the key */
} Binding;

typedef struct {
    const EditorCommand *commands; /* borrowed; ends with an entry that has no help */
    ARRAY(Binding) all;            /* later ones win */
} Keymap;

/* Binds the keys of the table, and then `own`, which is as Preferences.keys. Call bindings_free
 * whether or not this succeeds. */
bool bindings_init(Keymap *bindings, const EditorCommand *commands, const Strings *own,
                   Error *error);
void bindings_free(Keymap *bindings);

/* Each is NULL if there is none. */
const EditorCommand *bindings_command_for(const Keymap *bindings, Key key);
const EditorCommand *bindings_command_named(const EditorCommand *commands, const char *name);

/* Appends up to `most` keys that run a command, with spaces between; returns how many. */
size_t bindings_add_keys(const Keymap *bindings, const EditorCommand *command, NameLength length,
                         size_t most, Buffer *out);
/* Appends the first key of the command with this name, which must exist; false if it has no key. */
bool bindings_add_key_of(const Keymap *bindings, const char *name, NameLength length, Buffer *out);

#endif
