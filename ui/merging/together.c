/* Committing, history, shared conflicts and peers. */
#include "ui/editor/editor.h"

#include "merge/markers.h"
#include "merge/redline/text.h"
#include "merge/share.h"
#include "model/edit/context.h"
#include "model/edit/lines.h"
#include "ui/merging/split_view.h"
#include "ui/merging/together.h"

typedef struct {
    const Host *host;
    const char *path;
    const char *message; /* NULL to fetch only */
    Prompts prompts;
} Errand;

static bool run_errand(void *context, Buffer *summary, Error *error)
{
    const Errand *errand = context;
    const Host *host = errand->host;
    return errand->message ? host->commit(host->context, errand->path, errand->message,
                                          errand->prompts, summary, error)
                           : host->fetch(host->context, errand->path, errand->prompts, error);
}

bool reach_repository(Editor *editor, const char *message, Buffer *summary, Error *error)
{
    const Host *host = editor->host;
    Errand errand = {host, editor->sheet->path, message, PROMPTS_FORBIDDEN};
    if (wait_for_work(editor, message ? "Committing" : "Reaching the repository", run_errand,
                      &errand, summary, error))
        return true;
    if (error->kind != ERROR_FAILED || !host->is_far(host->context, errand.path))
        return false;
    const Error reason = *error;
    if (ask(editor_backdrop(editor), reason.message,
            "y Try again, and let ssh ask for what it needs  Esc Back", "y") != 'y')
        return false;
    errand.prompts = PROMPTS_ALLOWED;
    terminal_release();
    const bool ok = run_errand(&errand, summary, error);
    terminal_retake();
    return ok;
}

bool find_home(Editor *editor, Home *home, Error *error)
{
    Survey survey = {0};
    job_stop(&editor->job);
    const bool ok =
        editor->host->survey(editor->host->context, editor->sheet->path, NULL, &survey, error);
    *home = editor->sheet->findings.survey.home = survey.home;
    return ok &&
           (*home != HOME_NONE || REFUSE(error, "this file is in no workspace; pleach checkout "
                                                "makes one, and pleach demo shows how"));
}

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
    redlines_write_text(&redlines, (TextLook){MARKS_BRACKETS, (size_t)screen_area().width - 2},
                        &lines);
    redlines_free(&redlines);
    ok = ok && buffer_ok(&lines, error);
    Page page = {"Commit these changes", buffer_slice(&lines), 0, PAGE_REDLINE};
    Prompt prompt = {"Commit message:", "Enter commit  Esc back", {0}, {page_paint, &page}, NULL,
                     scroll_changes};
    while (ok && !prompt.text.size)
        ok = prompt_run(&prompt) || cancelled(error);
    buffer_move(message, &prompt.text);
    buffer_free(&lines);
    return ok;
}

bool commit(Editor *editor, Error *error)
{
    const Host *host = editor->host;
    Buffer message = {0}, summary = {0};
    Home home;
    if (!find_home(editor, &home, error))
        return false;
    if (home == HOME_PEERS)
        return REFUSE(error, "peers have no commits; syncing sends your changes");
    bool ok = save_all(editor, error);
    editor->message[0] = '\0';
    ok = ok &&
         (home == HOME_WORKSPACE ||
          ((ask(editor_backdrop(editor), "This file is not versioned yet. Add it?",
                "y Add  Esc Back", "y") ||
            cancelled(error)) &&
           host->add(host->context, editor->sheet->path, error))) &&
         ask_message(editor, &message, error) &&
         reach_repository(editor, message.data, &summary, error);
    if (ok)
        say(editor, STYLE_ADDED, "%s", buffer_string(&summary));
    if (ok && editor->tour)
        editor->tour = TOUR_DONE;
    EACH (sheet, &editor->sheets)
        (*sheet)->examined = NO_OFFSET;
    buffer_free(&message);
    buffer_free(&summary);
    return ok;
}

/* The element at the cursor; in plain text, the sentence. */
static bool history_subject(Editor *editor, Slice text, Span *span, Buffer *title, Error *error)
{
    const size_t cursor = min_size(current(editor)->caret.cursor, text.size - (text.size > 0));
    Tree tree;
    Node *node = NULL;
    tree_init(&tree, text, current(editor)->format);
    const bool ok = tree_node_covering(&tree, (Span){cursor, cursor + 1}, &node);
    while (ok && node_is_wordlike(node))
        node = node_parent(node);
    buffer_add_string(title, "History of ");
    node_path(ok ? node : &tree.root, title);
    *span = ok ? node->span : (Span){0, 0};
    const bool is_root = ok && node->kind == NODE_ROOT;
    tree_free(&tree);
    return allocated(ok, error) && (!is_root || REFUSE(error, "the cursor is on no node"));
}

bool show_history(Editor *editor, Error *error)
{
    Snapshot snapshot = {0};
    Buffer title = {0}, lines = {0};
    Span node;
    job_stop(&editor->job);
    const bool ok = catch_up_with_disk(editor, editor->sheet, error) &&
                    sheet_snapshot(editor->sheet, IF_SOUND, &snapshot, error) &&
                    history_subject(editor, snapshot.content, &node, &title, error) &&
                    editor->host->describe_history(editor->host->context, &snapshot.file,
                                                   node.start, &lines, error) &&
                    (lines.size || REFUSE(error, "this node is unchanged, and in no workspace"));
    if (ok)
        page_run(&(Page){buffer_string(&title), buffer_slice(&lines), 0, PAGE_SIGNED});
    snapshot_free(&snapshot);
    buffer_free(&title);
    buffer_free(&lines);
    return ok;
}

static bool resolve_shared(Editor *editor, Error *error)
{
    Snapshot snapshot = {0};
    SharedMerge shared = {0};
    Slice text;
    Document *document = current(editor);
    bool ok =
        sheet_snapshot(editor->sheet, IF_SOUND, &snapshot, error) &&
        (share_count(snapshot.content) || REFUSE(error, "this file has no conflicts to resolve")) &&
        shared_merge_open(&shared, editor->sheet->path, snapshot.file.edited, NULL, error) &&
        (split_view(editor, &shared.merge, 1) || cancelled(error)) &&
        merge_text(shared.merge, SIDE_LOCAL, &text, error);
    ok = ok && sheet_rewrite(editor->sheet, text, error);
    if (ok)
        say(editor, STYLE_ADDED, "Resolved; save and commit to tell the others");
    document_forget_peeks(document);
    shared_merge_free(&shared);
    snapshot_free(&snapshot);
    return ok;
}

static bool decide_here(void *editor, Merge *merge, Error *error)
{
    return split_view(editor, &merge, 1) || cancelled(error);
}

static bool resolve_in_git(Editor *editor, Error *error)
{
    Sheet *sheet = editor->sheet;
    Buffer summary = {0};
    job_stop(&editor->job);
    const bool ok = (!document_is_modified(&sheet->document) || save_sheet(editor, sheet, error)) &&
                    editor->host->resolve_unmerged(editor->host->context, sheet->path, decide_here,
                                                   editor, &summary, error) &&
                    catch_up_with_disk(editor, sheet, error);
    if (ok)
        say(editor, STYLE_ADDED, "%s", buffer_string(&summary));
    buffer_free(&summary);
    return ok;
}

bool resolve_conflicts(Editor *editor, Error *error)
{
    return (editor->host->is_unmerged(editor->host->context, editor->sheet->path)
                ? resolve_in_git
                : resolve_shared)(editor, error);
}

bool offer_git_conflicts(Editor *editor, Error *error)
{
    const Sheet *sheet = editor->sheet;
    Error question;
    /* A large file, which is not checked yet, takes longer to search than git to ask. */
    if ((sheet->is_checked &&
         (sheet->document.format == FORMAT_XML || !markers_size(sheet->source.text))) ||
        document_is_modified(&sheet->document) ||
        !editor->host->is_unmerged(editor->host->context, sheet->path) ||
        !markers_size(sheet->source.text))
        return true;
    error_set(&question, ERROR_REFUSED, "git has left conflicts in %s. Settle them side by side?",
              sheet->path);
    return ask(editor_backdrop(editor), question.message, "y Split view  n Edit the markers",
               "yn") != 'y' ||
           resolve_in_git(editor, error);
}

bool sync_with_peers(Editor *editor, Buffer *summary, bool *has_conflicts, Error *error)
{
    Sheet *sheet = editor->sheet;
    const Host *host = editor->host;
    job_stop(&editor->job);
    return (!document_is_modified(&sheet->document) || save_sheet(editor, sheet, error)) &&
           host->sync(host->context, sheet->path, summary, has_conflicts, error) &&
           catch_up_with_disk(editor, sheet, error);
}

bool sync_live(Editor *editor)
{
    const size_t operations = current(editor)->journal.count;
    const bool was_modified = document_is_modified(current(editor));
    const Editor before = *editor;
    Buffer summary = {0};
    Error error;
    if (is_in_repair(editor->sheet) || !is_at_rest(editor))
        return false;
    bool has_conflicts = false;
    const bool ok = sync_with_peers(editor, &summary, &has_conflicts, &error);
    /* A sync each second must not talk over what the last key said. */
    say(editor, before.message_style, "%s", before.message);
    if (!ok)
        say_error(editor, &error);
    else if (has_conflicts)
        say(editor, STYLE_NOTICE, "%s", summary.data);
    buffer_free(&summary);
    return !ok || has_conflicts || was_modified || operations != current(editor)->journal.count;
}
