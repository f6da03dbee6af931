#include "ui/editor/bindings.h"

#include <assert.h>

const EditorCommand *bindings_command_named(const EditorCommand *commands, const char *name)
{
    for (const EditorCommand *command = commands; command->help; command++)
        if (command->name && strcmp(command->name, name) == 0)
            return command;
    return NULL;
}

bool bindings_init(Keymap *bindings, const EditorCommand *commands, const Strings *own,
                   Error *error)
{
    *bindings = (Keymap){.commands = commands};
    bool ok = true;
    for (const EditorCommand *command = commands; command->help; command++) {
        const Slice keys = slice_of(command->keys);
        for (size_t at = 0, end = 0; ok && at < keys.size; at = end + 1) {
            end = slice_find_byte(keys, at, ' ');
            const Key key = key_parse(slice_cut(keys, at, end));
            assert(key != NO_KEY && !bindings_command_for(bindings, key));
            ok = ARRAY_PUSH(&bindings->all, (Binding){key, command});
        }
    }
    for (size_t i = 0; ok && i + 1 < own->count; i += 2)
        ok = ARRAY_PUSH(&bindings->all,
                        (Binding){key_parse(slice_of(own->items[i])),
                                  bindings_command_named(commands, own->items[i + 1])});
    return allocated(ok, error);
}

void bindings_free(Keymap *bindings)
{
    ARRAY_FREE(&bindings->all);
}

const EditorCommand *bindings_command_for(const Keymap *bindings, Key key)
{
    for (size_t i = bindings->all.count; i-- > 0;)
        if (bindings->all.items[i].key == key)
            return bindings->all.items[i].command;
    return NULL;
}

size_t bindings_add_keys(const Keymap *bindings, const EditorCommand *command, NameLength length,
                         size_t most, Buffer *out)
{
    size_t count = 0;
    EACH (binding, &bindings->all) {
        if (count < most && binding->command == command &&
            bindings_command_for(bindings, binding->key) == command) {
            buffer_add_string(out, count++ ? " " : "");
            key_add_name(out, binding->key, length);
        }
    }
    return count;
}

bool bindings_add_key_of(const Keymap *bindings, const char *name, NameLength length, Buffer *out)
{
    const EditorCommand *command = bindings_command_named(bindings->commands, name);
    assert(command);
    return bindings_add_keys(bindings, command, length, 1, out) > 0;
}
