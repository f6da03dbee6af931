#include "ui/app/help.h"

#include "ui/app/commands.h"
#include "ui/editor/bindings.h"
#include "ui/editor/editor.h"
#include "ui/editor/screen.h"
#include "ui/merging/split_view.h"

static void describe_keys(const Editor *editor, Buffer *lines)
{
    Buffer keys = {0};
    for (const EditorCommand *command = EDITOR_COMMANDS; command->help; command++) {
        buffer_clear(&keys);
        if (command->name && !bindings_add_keys(editor, command, NAME_LONG, SIZE_MAX, &keys))
            buffer_add_string(&keys, "(palette)");
        if (command->name)
            buffer_printf(lines, " %-15s %-46s %s\n", buffer_string(&keys), command->help,
                          command->name);
        else
            buffer_printf(lines, "%s# %s\n", command == EDITOR_COMMANDS ? "" : "\n", command->help);
    }
    for (const ViewKey *key = VIEW_KEYS; key->help; key++) {
        if (key->keys)
            buffer_printf(lines, " %-15s %s\n", key->keys, key->help);
        else
            buffer_printf(lines, "\n# %s\n", key->help);
    }
    buffer_free(&keys);
}

void ui_describe_keys(Buffer *lines)
{
    const Session session = {.preferences = &(const Preferences){.tab_width = 0}};
    Editor editor = {.features = &EDITOR_FEATURES, .session = &session};
    Error error;
    lines->failed |= !bindings_make(&editor, &error);
    describe_keys(&editor, lines);
    ARRAY_FREE(&editor.bindings);
}

bool help_show(Editor *editor, Error *error)
{
    Buffer lines = {0};
    describe_keys(editor, &lines);
    const bool ok = buffer_ok(&lines, error);
    if (ok)
        page_run(&(Page){"Help: keys, and each command's name for the configuration",
                         buffer_slice(&lines), 0, PAGE_SIGNED});
    buffer_free(&lines);
    return ok;
}

bool help_show_palette(Editor *editor, Error *error)
{
    Strings entries = {0};
    Offsets commands = {0};
    Buffer entry = {0};
    bool ok = true;
    for (const EditorCommand *command = EDITOR_COMMANDS; ok && command->help; command++) {
        if (!command->name || (command->needs & IS_MOTION) || command->run == help_show_palette)
            continue;
        buffer_clear(&entry);
        buffer_printf(&entry, "%-16s %s\t", command->name, command->help);
        (void)bindings_add_keys(editor, command, NAME_LONG, 1, &entry);
        ok = !entry.failed && strings_add(&entries, buffer_slice(&entry)) &&
             ARRAY_PUSH(&commands, (size_t)(command - EDITOR_COMMANDS));
    }
    const size_t chosen =
        ok ? widget_pick(screen_backdrop(editor), "Command:", &entries, NULL) : NO_OFFSET;
    const EditorCommand *command =
        chosen < commands.count ? &EDITOR_COMMANDS[commands.items[chosen]] : NULL;
    strings_free(&entries);
    ARRAY_FREE(&commands);
    buffer_free(&entry);
    return allocated(ok, error) && (!command || editor_run_command(editor, command, error));
}
