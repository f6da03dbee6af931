#include "src/host/workspaces.h"

#include "merge/changes/summary.h"
#include "model/book/files.h"
#include "model/support/text.h"
#include "src/git/resolving.h"
#include "src/peer/summary.h"
#include "src/system/folders.h"
#include "src/workspace/claiming.h"
#include "src/workspace/committing.h"
#include "src/workspace/connect.h"
#include "src/workspace/history.h"
#include "src/workspace/pinning.h"
#include "src/workspace/undo.h"

#include <stdio.h>

enum { MOST_CHANGES_SHOWN = 20000 };

bool host_open_workspace_of(Workspace *workspace, const char *given, const char **path,
                            Error *error)
{
    return workspace_open(workspace, given, error) &&
           workspace_relative(workspace, given, path, error);
}

bool host_add_path_from_here(Workspace *workspace, const char *path, Buffer *out, Error *error)
{
    Buffer here = {0};
    const bool ok = path_absolute(".", &here, error);
    if (ok)
        path_add_relative(here.data, workspace_path(workspace, path), out);
    buffer_free(&here);
    return ok && buffer_ok(&workspace->scratch, error) && buffer_ok(out, error);
}

typedef struct {
    const Diff *diff;
    Offsets *operations;
} Counting;

/* What is gone counts for the nearest node around it that is still there. */
static bool count_operation(void *context, const Summary *summary, Error *error)
{
    const Counting *counting = context;
    const Matching *matching = &counting->diff->matching;
    const Node *node = summary->node;
    while (node->list->tree == matching->base)
        node =
            matching_partner(matching, node) ? matching_partner(matching, node) : node_parent(node);
    return summary->is_layout || counting->operations->count == MOST_CHANGES_SHOWN ||
           allocated(ARRAY_PUSH(counting->operations, node->span.start), error);
}

static bool find_operations(Diff *diff, Offsets *operations, Error *error)
{
    const bool ok =
        summary_each_change(diff, NULL, count_operation, &(Counting){diff, operations}, error);
    ARRAY_SORT(operations, compare_offsets);
    return ok;
}

static bool survey_unsaved(const Edited *file, Survey *survey, Error *error)
{
    Source loaded = {0};
    Diff diff = {0};
    const bool ok =
        slice_equal(file->loaded, file->edited) || !file->loaded.size ||
        (source_load_part(&loaded, file->loaded, file->path, error) &&
         diff_init(&diff, loaded.text, file->text, loaded.format, file->lineage, NULL, error) &&
         find_operations(&diff, &survey->operations, error));
    diff_free(&diff);
    source_free(&loaded);
    return ok;
}

static bool find_changes(Diff *diff, Survey *survey, Error *error)
{
    Spans *changes = &survey->changes;
    Delta delta = {0};
    bool ok = diff_delta(diff, &delta, error) && find_operations(diff, &survey->operations, error);
    delta_invert(&delta);
    for (size_t i = 0; ok && i < delta.count && changes->count < MOST_CHANGES_SHOWN; i++) {
        const Operation *back = &delta.items[i];
        /* The line break before a new node belongs to that node's line. */
        const bool leads_on = back->kind == NODE_SEPARATOR && i + 1 < delta.count &&
                              back[1].at == back->at + back->removed.size;
        const size_t start = back->at + (back->kind == NODE_SEPARATOR ? back->removed.size : 0);
        ok = leads_on ||
             allocated(ARRAY_PUSH(changes, (Span){start, back->at + back->removed.size}), error);
    }
    ARRAY_FREE(&delta);
    return ok;
}

static bool survey_outside(const char *path, const Edited *file, Survey *survey, Error *error)
{
    Buffer committed = {0};
    Source head = {0}, edited = {0};
    Diff diff = {0};
    survey->baseline = git_read_head(path, file ? &committed : NULL);
    bool ok = !file || survey->baseline || survey_unsaved(file, survey, error);
    if (file && survey->baseline && !slice_equal(buffer_slice(&committed), file->edited))
        ok = source_load_part(&head, buffer_slice(&committed), path, error) &&
             source_load_part(&edited, file->edited, path, error) &&
             (head.format == FORMAT_BINARY ||
              (diff_init(&diff, head.text, file->text,
                         diff_common_format(head.format, edited.format),
                         slice_equal(buffer_slice(&committed), file->loaded) ? file->lineage : NULL,
                         NULL, error) &&
               find_changes(&diff, survey, error)));
    diff_free(&diff);
    source_free(&head);
    source_free(&edited);
    buffer_free(&committed);
    return ok;
}

static bool add_claim(const Claim *claim, const char *author, Survey *survey, Error *error)
{
    ClaimedNode node = {claim->id, claim->span, strcmp(claim->owner, author) == 0,
                        claim_is_broken(claim), ""};
    Buffer note = {0}, shown = {0};
    if (node.is_broken)
        buffer_printf(&note, "%s broke your claim on %s", claim->breaker, claim->node);
    else
        buffer_printf(&note, "Claimed by %s%s%s", claim->owner, *claim->reason ? ": " : "",
                      claim->reason);
    text_add_excerpt(&shown, buffer_slice(&note), sizeof node.note / 2);
    (void)snprintf(node.note, sizeof node.note, "%s", buffer_string(&shown));
    const bool ok = !note.failed && !shown.failed &&
                    ((node.is_broken && !node.is_own) || ARRAY_PUSH(&survey->claims, node));
    buffer_free(&note);
    buffer_free(&shown);
    return allocated(ok, error);
}

static bool survey_file(Workspace *workspace, const Tracked *tracked, const Edited *file,
                        Claims *claims, Survey *survey, Error *error)
{
    Working working;
    Diff diff = {0};
    bool ok = working_load(workspace, tracked, file, NULL, &working, error);
    workspace_unlock(workspace);
    ok = ok && working_check(&working, error) && working_localise_pins(&working, error) &&
         working_diff(&working, &diff, error) && find_changes(&diff, survey, error);
    diff_free(&diff);
    if (ok && !claims_localise(workspace, tracked, &working, claims, &(Error){0}))
        claims->all.count = 0;
    EACH (pin, &working.pins)
        ok = ok &&
             (pin->version != VERSION_LOCAL || allocated(ARRAY_PUSH(&survey->pins, *pin), error));
    working_free(&working);
    return ok;
}

static bool survey(void *context, const char *given, const Edited *file, Survey *found,
                   Error *error)
{
    Workspace workspace = {.lock = -1};
    Buffer root = {0};
    Edited edited = file ? *file : (Edited){0};
    Error unreachable;
    size_t head = 0;
    Claims claims = {0};
    const Hosting *hosting = context;
    if (site_is_peer_file(given)) {
        found->home = HOME_PEERS;
        return !file || survey_unsaved(file, found, error);
    }
    bool ok = workspace_find(given, &root, error) &&
              (!root.size || host_open_workspace_of(&workspace, given, &edited.path, error));
    if (ok && root.size) {
        const bool is_connected = workspace_connect(&workspace, &unreachable) &&
                                  repository_head(&workspace.repository, &head, &unreachable);
        const Tracked *tracked = workspace_editable(&workspace, edited.path);
        found->waiting = head - min_size(head, workspace.version);
        found->home = tracked ? HOME_WORKSPACE : HOME_UNVERSIONED;
        if (is_connected && tracked && tracked->base_path)
            (void)claims_read(&workspace.repository, tracked->file, &claims, &unreachable);
        ok = !tracked || !file || survey_file(&workspace, tracked, &edited, &claims, found, error);
    }
    EACH (claim, &claims.all) {
        found->baseline = hash_mix(found->baseline, claim->id);
        ok = ok && (!file || add_claim(claim, hosting->config.author, found, error));
    }
    claims_free(&claims);
    workspace_close(&workspace);
    buffer_free(&root);
    return ok && (found->home == HOME_WORKSPACE || survey_outside(given, file, found, error));
}

static bool toggle_pin(void *context, const Edited *file, PinKind kind, size_t offset, Error *error)
{
    Workspace workspace;
    Edited edited = *file;
    Strings done = {0};
    const Tracked *tracked = NULL;
    (void)context;
    const bool ok = host_open_workspace_of(&workspace, file->path, &edited.path, error) &&
                    (tracked = workspace_require(&workspace, edited.path, error)) &&
                    workspace_pin(&workspace, tracked, &edited,
                                  &(PinRequest){kind, PIN_TOGGLE, NULL, offset}, &done, error);
    strings_free(&done);
    workspace_close(&workspace);
    return ok;
}

typedef struct {
    Buffer lines; /* first, as the context of differences_as_lines */
    const char *author;
} HistoryPage;

static bool add_heading(void *context, Stage stage, const Commit *commit, Error *error)
{
    enum { MESSAGE_LENGTH = 200 };
    HistoryPage *page = context;
    buffer_add_string(&page->lines, "# ");
    if (commit) {
        history_describe_version(commit, &page->lines);
        buffer_add_string(&page->lines, "  ");
        text_add_excerpt(&page->lines, slice_of(commit->message), MESSAGE_LENGTH);
    } else {
        history_describe_stage(stage, page->author, &page->lines);
    }
    buffer_add_byte(&page->lines, '\n');
    return buffer_ok(&page->lines, error);
}

/* Sets `*tracked` to NULL for a file that is not versioned. Close the workspace in any case. */
static bool open_if_tracked(Workspace *workspace, const char *given, const Tracked **tracked,
                            Error *error)
{
    Buffer root = {0};
    const char *path = NULL;
    *workspace = (Workspace){.lock = -1};
    const bool ok = workspace_find(given, &root, error) &&
                    (!root.size || host_open_workspace_of(workspace, given, &path, error));
    *tracked = ok && path ? workspace_editable(workspace, path) : NULL;
    buffer_free(&root);
    return ok;
}

static bool describe_history(void *context, const Edited *file, size_t offset, Buffer *lines,
                             Error *error)
{
    const Hosting *hosting = context;
    Workspace workspace;
    Working working = {0};
    HistoryPage page = {{0}, hosting->config.author};
    const HistoryReader reader = {add_heading, differences_as_lines(&page.lines)};
    Offsets nodes = {&offset, 1, 1};
    const Tracked *tracked = NULL;
    const bool ok =
        open_if_tracked(&workspace, file->path, &tracked, error) &&
        history_tell_unsaved(file, &nodes, reader, error) &&
        (!tracked || (workspace_connect(&workspace, error) &&
                      working_load(&workspace, tracked, NULL, NULL, &working, error) &&
                      working_check(&working, error) &&
                      history_tell_stored(&workspace, tracked, &working, &nodes, reader, error)));
    buffer_add(lines, buffer_slice(&page.lines));
    buffer_free(&page.lines);
    working_free(&working);
    workspace_close(&workspace);
    return ok && buffer_ok(lines, error);
}

static bool find_lineage(void *context, const char *given, Slice before, Slice now,
                         Lineage *lineage, Error *error)
{
    Workspace workspace;
    const Tracked *tracked = NULL;
    Error unusable;
    (void)context;
    lineage_free(lineage);
    const bool ok = !open_if_tracked(&workspace, given, &tracked, &unusable) || !tracked ||
                    workspace_lineage_since(&workspace, tracked, before, now, lineage, error);
    workspace_close(&workspace);
    return ok;
}

static bool take_redline(void *redlines, const FileDifference *difference, Error *error)
{
    return difference_add_redline(difference, REDLINE_PLAIN, redlines, error);
}

static bool list_changes(void *context, const char *given, Redlines *redlines, Error *error)
{
    Workspace workspace;
    (void)context;
    const bool ok =
        workspace_open(&workspace, given, error) &&
        differences_tell(&workspace, (Span){workspace.version, WORKING_FILES}, &(Paths){0},
                         (DifferenceVisitor){take_redline, redlines}, error);
    workspace_close(&workspace);
    return ok;
}

static bool compare(void *context, const Edited *file, Redlines *redlines, Error *error)
{
    const Project *project = &((const Hosting *)context)->host.project;
    Workspace workspace;
    Working working = {0};
    const Tracked *tracked = NULL;
    Edited inside = *file;
    Buffer committed = {0};
    Source older = {0}, newer = {0};
    FileSettings settings = {0};
    Diff diff = {0};
    bool ok = open_if_tracked(&workspace, file->path, &tracked, error);
    inside.path = tracked ? tracked->path : file->path;
    ok = ok && (!tracked || working_load(&workspace, tracked, &inside, NULL, &working, error));
    const Slice before =
        tracked ? working.base.raw
                : (git_read_head(file->path, &committed) ? buffer_slice(&committed) : file->loaded);
    const Lineage *lineage =
        tracked ? &working.lineage : (slice_equal(before, file->loaded) ? file->lineage : NULL);
    ok = ok && source_load_part(&older, before, file->path, error) &&
         source_load_part(&newer, file->edited, file->path, error);
    /* The places must count in the editor's text, which writing may have changed. */
    if (ok && !slice_equal(newer.text, file->text))
        lineage = NULL;
    newer.text = file->text;
    (void)project->find_settings(project->rules, file->path, file->text, &settings, &(Error){0});
    const FileDifference difference = {file->path, NULL, "modified", 0, {&older, &newer}, &diff};
    ok = ok && difference_match(&diff, difference.sources, lineage, &settings.vocabulary, error) &&
         difference_add_redline(&difference, REDLINE_WITH_PANES | REDLINE_WITH_REVERSALS, redlines,
                                error);
    diff_free(&diff);
    file_settings_free(&settings);
    source_free(&older);
    source_free(&newer);
    buffer_free(&committed);
    working_free(&working);
    workspace_close(&workspace);
    return ok;
}

static bool add(void *context, const char *given, Error *error)
{
    Workspace workspace;
    Strings done = {0};
    const char *path = NULL;
    (void)context;
    const bool ok = host_open_workspace_of(&workspace, given, &path, error) &&
                    workspace_add(&workspace, &(Paths){&path, 1, 1}, &done, error);
    strings_free(&done);
    workspace_close(&workspace);
    return ok;
}

static bool is_far(void *context, const char *given)
{
    Workspace workspace;
    Error ignored;
    (void)context;
    const bool found = workspace_open(&workspace, given, &ignored) && !workspace.nearby;
    workspace_close(&workspace);
    return found;
}

static bool open_for_ssh(Workspace *workspace, const char *given, Prompts prompts, Error *error)
{
    const bool ok = workspace_open(workspace, given, error);
    workspace->ssh_terminal = prompts == PROMPTS_ALLOWED ? TERMINAL_SHARED : TERMINAL_WITHHELD;
    return ok;
}

static bool sync_with_peers(void *context, const char *given, Buffer *summary, bool *has_conflicts,
                            Error *error)
{
    const Hosting *hosting = context;
    PeerOutcome outcome;
    const bool ok = peer_run(&(PeerRequest){PEER_SYNC, given, NULL, hosting->config.author, 0},
                             &outcome, error);
    if (ok)
        peer_describe_briefly(&outcome, given, summary);
    *has_conflicts = outcome.told.all.count || outcome.has_crossed_gap;
    peer_outcome_free(&outcome);
    return ok && buffer_ok(summary, error);
}

static bool fetch(void *context, const char *given, Prompts prompts, Error *error)
{
    Workspace workspace;
    (void)context;
    const bool ok =
        open_for_ssh(&workspace, given, prompts, error) && workspace_fetch(&workspace, error);
    workspace_close(&workspace);
    return ok;
}

void host_summarise_commit(const Commit *commit, Buffer *line)
{
    if (commit->changes.count)
        buffer_printf(line, "Committed version %zu (%zu file%s)", commit->number,
                      commit->changes.count, commit->changes.count == 1 ? "" : "s");
    else
        buffer_add_string(line, "Nothing to commit");
}

static bool commit(void *context, const char *given, const char *message, Prompts prompts,
                   Buffer *summary, Error *error)
{
    const Hosting *hosting = context;
    Workspace workspace;
    Commit made = {0};
    const bool ok =
        open_for_ssh(&workspace, given, prompts, error) &&
        workspace_commit(&workspace,
                         &(CommitRequest){.author = hosting->config.author, .message = message},
                         &made, error);
    if (ok)
        host_summarise_commit(&made, summary);
    commit_free(&made);
    workspace_close(&workspace);
    return ok;
}

static bool is_unmerged(void *context, const char *path)
{
    UnmergedFiles files = {0};
    (void)context;
    const bool is_found = git_list_unmerged(path, &files, &(Error){0}) && files.count &&
                          files.items->kind == UNMERGED_CONTENT;
    git_unmerged_free(&files);
    return is_found;
}

static bool resolve_unmerged(void *context, const char *path, Decide *decide, void *decider,
                             Buffer *summary, Error *error)
{
    UnmergedFiles files = {0};
    Resolution resolution = {&(MergeOptions){0}, decide, decider, .copy = {0}};
    (void)context;
    const bool ok = git_list_unmerged(path, &files, error) &&
                    (files.count || REFUSE(error, "git has no conflicts in this file")) &&
                    git_resolve(files.items, &resolution, error) &&
                    (!resolution.has_no_markers ||
                     REFUSE(error, "this file has no markers left; git add it if it is done"));
    buffer_printf(summary, "Resolved, saved and added to git's index%s%s",
                  resolution.copy.size ? "; the file as it was is kept as " : "",
                  buffer_string(&resolution.copy));
    buffer_free(&resolution.copy);
    git_unmerged_free(&files);
    return ok;
}

void host_workspaces(Host *host)
{
    host->is_unmerged = is_unmerged;
    host->resolve_unmerged = resolve_unmerged;
    host->survey = survey;
    host->toggle_pin = toggle_pin;
    host->describe_history = describe_history;
    host->find_lineage = find_lineage;
    host->list_changes = list_changes;
    host->compare = compare;
    host->add = add;
    host->is_far = is_far;
    host->fetch = fetch;
    host->commit = commit;
    host->sync = sync_with_peers;
}
