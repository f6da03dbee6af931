#include "ui/merging/committing.h"

#include "merge/redline/text.h"
#include "ui/editor/editor.h"
#include "ui/editor/files.h"
#include "ui/editor/screen.h"
#include "ui/editor/tour.h"
#include "ui/merging/sharing.h"
#include "ui/screen/page.h"
#include "ui/screen/prompt.h"

static bool scroll_changes(Prompt *prompt, Key key)
{
    return key != K_HOME && key != K_END && page_scroll(prompt->backdrop.context, key);
}

static bool ask_message(Editor *editor, Buffer *message, Error *error)
{
    Buffer lines = {0};
    Redlines redlines = {0};
    bool ok =
        editor->host->list_changes(editor->host->context, editor->sheet->path, &redlines, error) &&
        (redlines.count || REFUSE(error, "there is nothing to commit"));
    redlines_write_text(&redlines, (TextLook){MARKS_BRACKETS, (size_t)paint_whole_area().width - 2},
                        &lines);
    redlines_free(&redlines);
    ok = ok && buffer_ok(&lines, error);
    Page page = {"Commit these changes", buffer_slice(&lines), 0, PAGE_REDLINE};
    Prompt prompt = {"Commit message:", "Enter commit  Esc back", {0}, {page_paint, &page}, NULL,
                     scroll_changes};
    while (ok && !prompt.text.size)
        ok = prompt_run(&prompt) || action_cancelled(error);
    buffer_move(message, &prompt.text);
    buffer_free(&lines);
    return ok;
}

static bool offer_to_add(Editor *editor, Error *error)
{
    if (!prompt_ask(screen_backdrop(editor), "y", "y Add  Esc Back",
                    "This file is not versioned yet. Add it?"))
        return action_cancelled(error);
    return editor->host->add(editor->host->context, editor->sheet->path, error);
}

bool committing_run(Editor *editor, Error *error)
{
    Buffer message = {0}, summary = {0};
    Home home;
    if (!sharing_find_home(editor, &home, error))
        return false;
    if (home == HOME_PEERS)
        return REFUSE(error, "peers have no commits; syncing sends your changes");
    bool ok = files_save_all(editor, error);
    editor->message[0] = '\0';
    ok = ok && (home == HOME_WORKSPACE || offer_to_add(editor, error)) &&
         ask_message(editor, &message, error) &&
         sharing_commit(editor, message.data, &summary, error);
    if (ok)
        editor_say(editor, STYLE_ADDED, "%s", buffer_string(&summary));
    if (ok)
        tour_advance(&editor->tour, TOUR_DONE);
    EACH (sheet, &editor->sheets)
        (*sheet)->examined = NO_OFFSET;
    buffer_free(&message);
    buffer_free(&summary);
    return ok;
}
