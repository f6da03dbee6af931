#include "ui/editor/bindings.h"

const EditorCommand *bindings_command_named(const EditorCommand *commands, const char *name)
{
    for (const EditorCommand *command = commands; command->help; command++)
        if (command->name && strcmp(command->name, name) == 0)
            return command;
    return NULL;
}

bool bindings_make(Editor *editor, Error *error)
{
    const Strings *own = &editor->session->preferences->keys;
    bool ok = true;
    for (const EditorCommand *command = editor->features->commands; command->help; command++) {
        const Slice keys = slice_of(command->keys);
        for (size_t at = 0, end = 0; ok && at < keys.size; at = end + 1) {
            end = slice_find_byte(keys, at, ' ');
            ok = ARRAY_PUSH(&editor->bindings,
                            (Binding){key_parse(slice_cut(keys, at, end)), command});
        }
    }
    for (size_t i = 0; ok && i + 1 < own->count; i += 2)
        ok = ARRAY_PUSH(
            &editor->bindings,
            (Binding){key_parse(slice_of(own->items[i])),
                      bindings_command_named(editor->features->commands, own->items[i + 1])});
    return allocated(ok, error);
}

const EditorCommand *bindings_command_for(const Editor *editor, Key key)
{
    for (size_t i = editor->bindings.count; i-- > 0;)
        if (editor->bindings.items[i].key == key)
            return editor->bindings.items[i].command;
    return NULL;
}

size_t bindings_add_keys(const Editor *editor, const EditorCommand *command, NameLength length,
                         size_t most, Buffer *out)
{
    size_t count = 0;
    EACH (binding, &editor->bindings) {
        if (count < most && binding->command == command &&
            bindings_command_for(editor, binding->key) == command) {
            buffer_add_string(out, count++ ? " " : "");
            key_add_name(out, binding->key, length);
        }
    }
    return count;
}

bool bindings_add_key_of(const Editor *editor, const char *name, NameLength length, Buffer *out)
{
    return bindings_add_keys(editor, bindings_command_named(editor->features->commands, name),
                             length, 1, out) > 0;
}
