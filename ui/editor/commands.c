/* The one table of commands, behind the keys, the palette, the help and the manual. */
#include "ui/editor/editor.h"

#include "ui/merging/split_view.h"

#define HEADING(text)                                                                              \
    {                                                                                              \
        NULL, "", NULL, 0, text                                                                    \
    }

const EditorCommand EDITOR_COMMANDS[] = {
    HEADING("Files"),
    {"save", "Ctrl-S", save, 0, "Save"},
    {"save-all", "Alt-W", save_all, NEEDS_FILE, "Save all open files"},
    {"save-as", "", save_as, NEEDS_FILE, "Save as another file"},
    {"open", "Ctrl-O", open_picker, NEEDS_FILE, "Open a file, or switch to an open one"},
    {"next-file", "Ctrl-N", next_file, NEEDS_FILE, "Next open file"},
    {"close", "Ctrl-W", close_file, NEEDS_FILE, "Close this file"},
    {"quit", "Ctrl-Q", quit, 0, "Quit"},
    {"suspend", "Alt-Z", suspend, 0, "Suspend to the shell"},
    {"palette", "Ctrl-P", show_palette, 0, "Run a command by name"},
    {"help", "F1", show_help, 0, "Help: list the keys"},

    HEADING("Moving (with Shift, selecting)"),
    {"left", "Left", move_left, IS_MOTION, "One character back"},
    {"right", "Right", move_right, IS_MOTION, "One character on"},
    {"up", "Up", move_up, IS_MOTION, "One row up"},
    {"down", "Down", move_down, IS_MOTION, "One row down"},
    {"word-left", "Ctrl-Left", move_word_left, IS_MOTION, "One word back"},
    {"word-right", "Ctrl-Right", move_word_right, IS_MOTION, "One word on"},
    {"home", "Home", move_home, IS_MOTION, "Start of the line"},
    {"end", "End", move_end, IS_MOTION, "End of the line"},
    {"page-up", "PageUp", move_page_up, IS_MOTION, "One screen up"},
    {"page-down", "PageDown", move_page_down, IS_MOTION, "One screen down"},
    {"top", "Ctrl-Home", move_top, IS_MOTION, "Start of the document"},
    {"bottom", "Ctrl-End", move_bottom, IS_MOTION, "End of the document"},
    {"go-to", "Ctrl-G", go_to, 0, "Go to a line or an XPath"},
    {"select-all", "Ctrl-A", select_all, 0, "Select all"},
    {"escape", "Esc", escape, 0, "Drop the selection"},
    {"soft-wrap", "Alt-L", toggle_wrap, 0, "Soft wrap of long lines, on or off"},
    {"redraw", "Ctrl-L", redraw, 0, "Draw the screen anew"},

    HEADING("Editing"),
    {"undo", "Ctrl-Z", undo, 0, "Undo"},
    {"redo", "Ctrl-Y", redo, 0, "Redo"},
    {"cut", "Ctrl-X", cut, 0, "Cut the selection, or the line or its element"},
    {"copy", "Ctrl-C", copy, 0, "Copy the same"},
    {"paste", "Ctrl-V", paste, 0, "Paste"},
    {"new-line", "Enter", new_line, 0, "New line"},
    {"indent", "Tab", indent, 0, "Indent; in the list of completions, accept"},
    {"outdent", "Shift-Tab", outdent, 0, "Take indentation away"},
    {"backspace", "Backspace", delete_back, 0, "Delete backwards"},
    {"delete", "Delete", delete_forward, 0, "Delete forwards"},
    {"backspace-word", "Alt-Backspace", delete_word_back, 0, "Delete the word before"},
    {"delete-word", "Ctrl-Delete", delete_word_forward, 0, "Delete the word after"},
    {"find", "Ctrl-F", find, 0, "Find"},
    {"find-next", "F3", find_next, 0, "Find the next match"},
    {"find-previous", "Shift-F3", find_previous, 0, "Find the previous match"},
    {"replace", "Ctrl-R", replace, 0, "Replace"},
    {"refill", "Alt-Q", refill, 0, "Break the paragraph's lines anew"},
    {"refill-to", "", refill_to, 0, "The same, to another width from now on"},
    {"spell", "F6", spell, 0, "Correct the next misspelt word"},
    {"show-spelling", "Shift-F6", toggle_spelling, 0, "Underline misspelt words, or no longer"},

    HEADING("Structure"),
    {"wrap", "Ctrl-E", wrap_in_element, NEEDS_XML, "Wrap the selection or word in an element"},
    {"unwrap", "Alt-U", unwrap, NEEDS_XML, "Remove the element's tags, keep its content"},
    {"rename", "F2", rename_element, NEEDS_XML, "Rename the element, or the id with its links"},
    {"split", "Alt-Enter Alt-S", split, NEEDS_XML, "Split the element at the cursor"},
    {"join", "Alt-J", join, NEEDS_XML, "Join the element with the next one"},
    {"duplicate", "Ctrl-D", duplicate, 0, "Duplicate the node or the selection"},
    {"move-up", "Alt-Up", drag_up, 0, "Move the node before its sibling"},
    {"move-down", "Alt-Down", drag_down, 0, "Move the node after its sibling"},
    {"comment", "Alt-C", toggle_comment, NEEDS_XML, "Comment out, or uncomment"},
    {"reindent", "Alt-I", reindent, NEEDS_XML, "Re-indent the element, but not mixed content"},
    {"grow", "Alt-G", grow, NEEDS_XML, "Grow the selection to the next larger piece"},
    {"matching-tag", "Alt-M", go_to_matching_tag, NEEDS_XML, "Go to the matching tag"},
    {"parent", "Alt-P", go_to_parent, NEEDS_XML, "Go to the parent"},
    {"next-sibling", "Alt-Right Alt-N", go_to_next_sibling, NEEDS_XML, "Go to the next sibling"},
    {"previous-sibling", "Alt-Left Alt-B", go_to_previous_sibling, NEEDS_XML,
     "Go to the previous sibling"},
    {"fold", "Alt-F", toggle_fold, NEEDS_XML, "Fold or unfold the node"},
    {"unfold-all", "", unfold_all, 0, "Unfold everything"},

    HEADING("Books"),
    {"follow", "F12 Alt-.", follow_link, NEEDS_XML | NEEDS_FILE,
     "Follow the link, include or entity"},
    {"back", "Shift-F12 Alt-,", go_back, NEEDS_FILE, "Go back to where that was"},
    {"find-in-book", "Ctrl-B", find_in_book, NEEDS_FILE, "Find in all files of the book"},

    HEADING("Schemas and errors"),
    {"complete", "Ctrl-Space", complete, NEEDS_XML, "Complete a name, value, link or entity"},
    {"next-error", "F8", go_to_next_error, NEEDS_FILE, "Go to the next error"},
    {"previous-error", "Shift-F8", go_to_previous_error, NEEDS_FILE, "Go to the previous error"},
    {"fix-encoding", "Alt-R", fix_encoding, NEEDS_FILE, "Repair a wrong encoding declaration"},

    HEADING("Working together"),
    {"tree", "Ctrl-T", show_tree, NEEDS_FILE, "Tree pane: browse, lock and mark"},
    {"keep-tree", "Alt-T", keep_tree, NEEDS_FILE, "Tree pane that stays open while typing"},
    {"update", "Ctrl-U", update, NEEDS_FILE, "Update from the repository, or sync with peers"},
    {"next-review", "F7", go_to_next_review, NEEDS_FILE, "Go to the next merged place to review"},
    {"previous-review", "Shift-F7", go_to_previous_review, NEEDS_FILE,
     "Go to the previous such place"},
    {"changes", "Alt-D", show_changes, NEEDS_FILE, "Show uncommitted changes, to take one back"},
    {"commit", "Ctrl-K", commit, NEEDS_FILE, "Commit"},
    {"history", "Alt-H", show_history, NEEDS_FILE, "History of the node under the cursor"},
    {"resolve", "", resolve_conflicts, NEEDS_FILE, "Resolve shared conflicts, or git's, here"},
    {0},
};

const EditorCommand *command_named(const char *name)
{
    for (const EditorCommand *command = EDITOR_COMMANDS; command->help; command++)
        if (command->name && strcmp(command->name, name) == 0)
            return command;
    return NULL;
}

bool bind_keys(Editor *editor, Error *error)
{
    const Strings *own = &editor->session->preferences->keys;
    bool ok = true;
    for (const EditorCommand *command = EDITOR_COMMANDS; command->help; command++) {
        const Slice keys = slice_of(command->keys);
        for (size_t at = 0, end = 0; ok && at < keys.size; at = end + 1) {
            end = slice_find_byte(keys, at, ' ');
            ok = ARRAY_PUSH(&editor->bindings,
                            (Binding){key_parse(slice_cut(keys, at, end)), command});
        }
    }
    for (size_t i = 0; ok && i + 1 < own->count; i += 2)
        ok = ARRAY_PUSH(&editor->bindings, (Binding){key_parse(slice_of(own->items[i])),
                                                     command_named(own->items[i + 1])});
    return allocated(ok, error);
}

const EditorCommand *command_for_key(const Editor *editor, Key key)
{
    for (size_t i = editor->bindings.count; i-- > 0;)
        if (editor->bindings.items[i].key == key)
            return editor->bindings.items[i].command;
    return NULL;
}

static size_t add_keys(const Editor *editor, const EditorCommand *command, NameLength length,
                       size_t most, Buffer *out)
{
    size_t count = 0;
    EACH (binding, &editor->bindings) {
        if (count < most && binding->command == command &&
            command_for_key(editor, binding->key) == command) {
            buffer_add_string(out, count++ ? " " : "");
            key_add_name(out, binding->key, length);
        }
    }
    return count;
}

bool add_key_of(const Editor *editor, const char *name, NameLength length, Buffer *out)
{
    return add_keys(editor, command_named(name), length, 1, out) > 0;
}

static void describe_keys(const Editor *editor, Buffer *lines)
{
    Buffer keys = {0};
    for (const EditorCommand *command = EDITOR_COMMANDS; command->help; command++) {
        buffer_clear(&keys);
        if (command->name && !add_keys(editor, command, NAME_LONG, SIZE_MAX, &keys))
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
    Editor editor = {.session = &session};
    Error error;
    lines->failed |= !bind_keys(&editor, &error);
    describe_keys(&editor, lines);
    ARRAY_FREE(&editor.bindings);
}

bool show_help(Editor *editor, Error *error)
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

bool show_palette(Editor *editor, Error *error)
{
    Strings entries = {0};
    Offsets commands = {0};
    Buffer entry = {0};
    bool ok = true;
    for (const EditorCommand *command = EDITOR_COMMANDS; ok && command->help; command++) {
        if (!command->name || (command->needs & IS_MOTION) || command->run == show_palette)
            continue;
        buffer_clear(&entry);
        buffer_printf(&entry, "%-16s %s\t", command->name, command->help);
        (void)add_keys(editor, command, NAME_LONG, 1, &entry);
        ok = !entry.failed && strings_add(&entries, buffer_slice(&entry)) &&
             ARRAY_PUSH(&commands, (size_t)(command - EDITOR_COMMANDS));
    }
    const size_t chosen =
        ok ? pick(editor_backdrop(editor), "Command:", &entries, NULL) : NO_OFFSET;
    const EditorCommand *command =
        chosen < commands.count ? &EDITOR_COMMANDS[commands.items[chosen]] : NULL;
    strings_free(&entries);
    ARRAY_FREE(&commands);
    buffer_free(&entry);
    return allocated(ok, error) && (!command || run_command(editor, command, error));
}
