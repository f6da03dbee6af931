#include "ui/app/commands.h"

#include "ui/app/help.h"
#include "ui/editor/complete.h"
#include "ui/editor/edits.h"
#include "ui/editor/files.h"
#include "ui/editor/find.h"
#include "ui/editor/motion.h"
#include "ui/editor/navigate.h"
#include "ui/editor/repair.h"
#include "ui/editor/screen.h"
#include "ui/editor/structure.h"
#include "ui/editor/tree_pane.h"
#include "ui/merging/changes_view.h"
#include "ui/merging/committing.h"
#include "ui/merging/node_history.h"
#include "ui/merging/resolving.h"
#include "ui/merging/reviews.h"
#include "ui/merging/split_view.h"
#include "ui/merging/syncing.h"
#include "ui/merging/update_dialog.h"

#define HEADING(text)                                                                              \
    {                                                                                              \
        NULL, "", NULL, 0, text                                                                    \
    }

const EditorCommand EDITOR_COMMANDS[] = {
    HEADING("Files"),
    {"save", "Ctrl-S", files_save, 0, "Save"},
    {"save-all", "Alt-W", files_save_all, NEEDS_FILE, "Save all open files"},
    {"save-as", "", files_save_as, NEEDS_FILE, "Save as another file"},
    {"open", "Ctrl-O", files_open_picker, NEEDS_FILE, "Open a file, or switch to an open one"},
    {"next-file", "Ctrl-N", files_next, NEEDS_FILE, "Next open file"},
    {"close", "Ctrl-W", files_close, NEEDS_FILE, "Close this file"},
    {"quit", "Ctrl-Q", files_quit, 0, "Quit"},
    {"suspend", "Alt-Z", screen_suspend, 0, "Suspend to the shell"},
    {"palette", "Ctrl-P", help_show_palette, 0, "Run a command by name"},
    {"help", "F1", help_show, 0, "Help: list the keys"},

    HEADING("Moving (with Shift, selecting)"),
    {"left", "Left", motion_left, IS_MOTION, "One character back"},
    {"right", "Right", motion_right, IS_MOTION, "One character on"},
    {"up", "Up", motion_up, IS_MOTION | IS_VERTICAL, "One row up"},
    {"down", "Down", motion_down, IS_MOTION | IS_VERTICAL, "One row down"},
    {"word-left", "Ctrl-Left", motion_word_left, IS_MOTION, "One word back"},
    {"word-right", "Ctrl-Right", motion_word_right, IS_MOTION, "One word on"},
    {"home", "Home", motion_home, IS_MOTION, "Start of the line"},
    {"end", "End", motion_end, IS_MOTION, "End of the line"},
    {"page-up", "PageUp", motion_page_up, IS_MOTION | IS_VERTICAL, "One screen up"},
    {"page-down", "PageDown", motion_page_down, IS_MOTION | IS_VERTICAL, "One screen down"},
    {"top", "Ctrl-Home", motion_top, IS_MOTION, "Start of the document"},
    {"bottom", "Ctrl-End", motion_bottom, IS_MOTION, "End of the document"},
    {"go-to", "Ctrl-G", motion_go_to, 0, "Go to a line or an XPath"},
    {"select-all", "Ctrl-A", motion_select_all, 0, "Select all"},
    {"escape", "Esc", motion_escape, 0, "Drop the selection"},
    {"soft-wrap", "Alt-L", screen_toggle_wrap, 0, "Soft wrap of long lines, on or off"},
    {"redraw", "Ctrl-L", screen_redraw, 0, "Draw the screen anew"},

    HEADING("Editing"),
    {"undo", "Ctrl-Z", edits_undo, 0, "Undo"},
    {"redo", "Ctrl-Y", edits_redo, 0, "Redo"},
    {"cut", "Ctrl-X", clipboard_cut, 0, "Cut the selection, or the line or its element"},
    {"copy", "Ctrl-C", clipboard_copy, 0, "Copy the same"},
    {"paste", "Ctrl-V", clipboard_paste, 0, "Paste"},
    {"new-line", "Enter", edits_new_line, 0, "New line"},
    {"indent", "Tab", structure_indent, 0, "Indent; in the list of completions, accept"},
    {"outdent", "Shift-Tab", structure_outdent, 0, "Take indentation away"},
    {"backspace", "Backspace", edits_delete_back, 0, "Delete backwards"},
    {"delete", "Delete", edits_delete_forward, 0, "Delete forwards"},
    {"backspace-word", "Alt-Backspace", edits_delete_word_back, 0, "Delete the word before"},
    {"delete-word", "Ctrl-Delete", edits_delete_word_forward, 0, "Delete the word after"},
    {"find", "Ctrl-F", find_ask, 0, "Find"},
    {"find-next", "F3", find_next, 0, "Find the next match"},
    {"find-previous", "Shift-F3", find_previous, 0, "Find the previous match"},
    {"replace", "Ctrl-R", find_replace, 0, "Replace"},
    {"refill", "Alt-Q", structure_refill, 0, "Break the paragraph's lines anew"},
    {"refill-to", "", structure_refill_to, 0, "The same, to another width from now on"},
    {"spell", "F6", spelling_correct, 0, "Correct the next misspelt word"},
    {"show-spelling", "Shift-F6", spelling_toggle, 0, "Underline misspelt words, or no longer"},

    HEADING("Structure"),
    {"wrap", "Ctrl-E", structure_wrap, NEEDS_XML, "Wrap the selection or word in an element"},
    {"unwrap", "Alt-U", structure_unwrap, NEEDS_XML, "Remove the element's tags, keep its content"},
    {"rename", "F2", structure_rename, NEEDS_XML, "Rename the element, or the id with its links"},
    {"split", "Alt-Enter Alt-S", structure_split, NEEDS_XML, "Split the element at the cursor"},
    {"join", "Alt-J", structure_join, NEEDS_XML, "Join the element with the next one"},
    {"duplicate", "Ctrl-D", structure_duplicate, 0, "Duplicate the node or the selection"},
    {"move-up", "Alt-Up", structure_drag_up, 0, "Move the node before its sibling"},
    {"move-down", "Alt-Down", structure_drag_down, 0, "Move the node after its sibling"},
    {"comment", "Alt-C", structure_toggle_comment, NEEDS_XML, "Comment out, or uncomment"},
    {"reindent", "Alt-I", structure_reindent, NEEDS_XML,
     "Re-indent the element, but not mixed content"},
    {"grow", "Alt-G", navigate_grow, NEEDS_XML, "Grow the selection to the next larger piece"},
    {"matching-tag", "Alt-M", navigate_matching_tag, NEEDS_XML, "Go to the matching tag"},
    {"parent", "Alt-P", navigate_parent, NEEDS_XML, "Go to the parent"},
    {"next-sibling", "Alt-Right Alt-N", navigate_next_sibling, NEEDS_XML, "Go to the next sibling"},
    {"previous-sibling", "Alt-Left Alt-B", navigate_previous_sibling, NEEDS_XML,
     "Go to the previous sibling"},
    {"fold", "Alt-F", navigate_toggle_fold, NEEDS_XML, "Fold or unfold the node"},
    {"unfold-all", "", navigate_unfold_all, 0, "Unfold everything"},

    HEADING("Books"),
    {"follow", "F12 Alt-.", jumps_follow_link, NEEDS_XML | NEEDS_FILE,
     "Follow the link, include or entity"},
    {"back", "Shift-F12 Alt-,", jumps_go_back, NEEDS_FILE, "Go back to where that was"},
    {"find-in-book", "Ctrl-B", find_in_book, NEEDS_FILE, "Find in all files of the book"},

    HEADING("Schemas and errors"),
    {"complete", "Ctrl-Space", complete_at_cursor, NEEDS_XML,
     "Complete a name, value, link or entity"},
    {"next-error", "F8", navigate_next_error, NEEDS_FILE, "Go to the next error"},
    {"previous-error", "Shift-F8", navigate_previous_error, NEEDS_FILE, "Go to the previous error"},
    {"fix-encoding", "Alt-R", repair_encoding, NEEDS_FILE, "Repair a wrong encoding declaration"},

    HEADING("Working together"),
    {"tree", "Ctrl-T", tree_pane_run, NEEDS_FILE, "Tree pane: browse, lock and mark"},
    {"keep-tree", "Alt-T", screen_keep_tree, NEEDS_FILE, "Tree pane that stays open while typing"},
    {"update", "Ctrl-U", update_dialog_run, NEEDS_FILE,
     "Update from the repository, or sync with peers"},
    {"next-review", "F7", reviews_go_to_next, NEEDS_FILE, "Go to the next merged place to review"},
    {"previous-review", "Shift-F7", reviews_go_to_previous, NEEDS_FILE,
     "Go to the previous such place"},
    {"changes", "Alt-D", changes_show, NEEDS_FILE, "Show uncommitted changes, to take one back"},
    {"commit", "Ctrl-K", committing_run, NEEDS_FILE, "Commit"},
    {"history", "Alt-H", node_history_show, NEEDS_FILE, "History of the node under the cursor"},
    {"resolve", "", resolving_run, NEEDS_FILE, "Resolve shared conflicts, or git's, here"},
    {0},
};

const EditorFeatures EDITOR_FEATURES = {.commands = EDITOR_COMMANDS,
                                        .decide = split_view_run,
                                        .offer_conflicts = resolving_offer_git_conflicts,
                                        .sync = syncing_live};
