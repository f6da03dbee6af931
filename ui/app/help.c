#include "ui/app/help.h"

#include "ui/app/commands.h"
#include "ui/editor/bindings.h"
#include "ui/editor/editor.h"
#include "ui/editor/screen.h"
#include "ui/screen/page.h"
#include "ui/screen/picker.h"

/* The keys of the other views, which cannot be rebound. An entry with no keys is a heading. */
typedef struct {
    const char *keys, *help;
} ViewKey;

static const ViewKey VIEW_KEYS[] = {
    {NULL, "Tree pane and update dialog"},
    {"Arrows", "Move, fold and unfold"},
    {"l", "Lock the node: keep your version, whatever comes in"},
    {"m", "Mark the node: changes by both inside it are a conflict"},
    {"k", "In the pane: keep it open while typing, or no longer"},
    {"p u a", "In the dialog: next policy, next unit, prefer an author"},
    {"Enter", "Go to the node; in the dialog, update"},
    {"Esc", "Back"},
    {NULL, "Split view"},
    {"1 2", "Take the local or the remote version"},
    {"3", "Combine the changes of both"},
    {"4", "Keep both versions"},
    {"a", "Give all undecided conflicts the choice made here"},
    {"b", "Show the base in place of the result, or no longer"},
    {"e", "Edit the result"},
    {"o", "Keep or cancel each operation, with Space"},
    {"+ -", "More or less context"},
    {"n p", "Next and previous conflict"},
    {"Enter", "Apply, once all are decided"},
    {"Esc", "Leave with nothing changed; decisions are remembered"},
    {NULL, "Changes side by side"},
    {"n p", "Next and previous change"},
    {"r", "In the editor: take this change back"},
    {"Enter", "In the editor: go to it"},
    {"Esc q", "Leave"},
};

static void describe_keys(const Keymap *bindings, Buffer *lines)
{
    Buffer keys = {0};
    for (const EditorCommand *command = EDITOR_COMMANDS; command->help; command++) {
        buffer_clear(&keys);
        if (command->name && !bindings_add_keys(bindings, command, NAME_LONG, SIZE_MAX, &keys))
            buffer_add_string(&keys, "(palette)");
        lines->failed |= keys.failed;
        if (command->name)
            buffer_printf(lines, " %-15s %-46s %s\n", buffer_string(&keys), command->help,
                          command->name);
        else
            buffer_printf(lines, "%s# %s\n", command == EDITOR_COMMANDS ? "" : "\n", command->help);
    }
    for (const ViewKey *key = VIEW_KEYS; key < VIEW_KEYS + COUNT_OF(VIEW_KEYS); key++) {
        if (key->keys)
            buffer_printf(lines, " %-15s %s\n", key->keys, key->help);
        else
            buffer_printf(lines, "\n# %s\n", key->help);
    }
    buffer_free(&keys);
}

void help_describe_keys(Buffer *lines)
{
    Keymap bindings;
    if (bindings_init(&bindings, EDITOR_COMMANDS, &(Strings){0}, &(Error){0}))
        describe_keys(&bindings, lines);
    else
        lines->failed = true;
    bindings_free(&bindings);
}

bool help_show(Editor *editor, Error *error)
{
    Buffer lines = {0};
    describe_keys(&editor->bindings, &lines);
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
        if (!command->name || (command->flags & IS_MOTION) || command->run == help_show_palette)
            continue;
        buffer_clear(&entry);
        buffer_printf(&entry, "%-16s %s\t", command->name, command->help);
        (void)bindings_add_keys(&editor->bindings, command, NAME_LONG, 1, &entry);
        ok = !entry.failed && strings_add(&entries, buffer_slice(&entry)) &&
             ARRAY_PUSH(&commands, (size_t)(command - EDITOR_COMMANDS));
    }
    const size_t chosen =
        ok ? picker_run(screen_backdrop(editor), "Command:", &entries, NULL) : NO_OFFSET;
    const EditorCommand *command =
        chosen < commands.count ? &EDITOR_COMMANDS[commands.items[chosen]] : NULL;
    strings_free(&entries);
    ARRAY_FREE(&commands);
    buffer_free(&entry);
    return allocated(ok, error) && (!command || editor_run_command(editor, command, error));
}
