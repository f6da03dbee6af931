#include "src/workspace/committing.h"

#include "src/workspace/status.h"
#include "src/workspace/undo.h"
#include "src/workspace/working.h"

#include <time.h>

static bool check_committable(Working *working, const char *path, Error *error)
{
    if (!working_check(working, error))
        return false;
    if (working->now.format != FORMAT_LINES)
        return strcmp(path, RULES_FILE) != 0 || rules_check(path, working->now.raw, error);
    Error fault = working->now.fault;
    error_locate(&fault, path, working->now.text);
    return REFUSE(error, "%s; nothing was committed, since XML must be well-formed", fault.message);
}

static bool add_content(Workspace *workspace, const Tracked *tracked, Commit *commit, Error *error)
{
    Working working;
    Delta delta = {0};
    Buffer stored = {0}, lineage = {0};
    bool ok = working_load(workspace, tracked, NULL, NULL, &working, error) &&
              check_committable(&working, tracked->path, error);
    FileChange change = {tracked->file,   FILE_ADDED, tracked->path, digest_of(working.now.raw),
                         working.now.raw, {0}};
    if (ok && tracked->base_path) {
        ok = diff_sources(&working.base, &working.now, &working.lineage,
                          &working.rules.settings.vocabulary, &delta, error) &&
             delta_encode(&delta, &stored, error);
        change.action = FILE_EDITED;
        change.payload = buffer_slice(&stored);
        lineage_write(&working.lineage, &lineage);
        change.lineage = buffer_slice(&lineage);
    }
    ok = ok && buffer_ok(&lineage, error) && commit_add_change(commit, change, error);
    ARRAY_FREE(&delta);
    buffer_free(&stored);
    buffer_free(&lineage);
    working_free(&working);
    return ok;
}

static bool add_file(Workspace *workspace, Tracked *tracked, size_t *next_file, Commit *commit,
                     Error *error)
{
    FileState state;
    if (!file_state(workspace, tracked, &state, error))
        return false;
    if (state == STATE_REMOVED)
        return commit_add_change(
            commit,
            (FileChange){.file = tracked->file, .action = FILE_REMOVED, .path = tracked->base_path},
            error);
    if (state == STATE_MISSING)
        return REFUSE(
            error,
            "%s: the file is missing, so nothing was committed; pleach rm removes it for everyone, "
            "pleach revert brings it back",
            tracked->path);
    if (state == STATE_ADDED)
        tracked->file = (*next_file)++;
    return (state == STATE_UNCHANGED && !is_renamed(tracked)) ||
           add_content(workspace, tracked, commit, error);
}

static bool committed_content(const Working *working, const FileChange *change, Buffer *content,
                              Error *error)
{
    if (change->action == FILE_ADDED)
        return buffer_assign(content, change->payload, error);
    Delta delta = {0};
    const bool ok = delta_decode(change->payload, &delta, error) &&
                    delta_apply(&delta, working->base.raw, content, error);
    ARRAY_FREE(&delta);
    return ok;
}

static bool adopt_change(Workspace *workspace, Tracked *tracked, const FileChange *change,
                         Error *error)
{
    Tracked next = {tracked->id,    change->file,
                    tracked->path,  change->action == FILE_REMOVED ? NULL : change->path,
                    change->digest, 0,
                    false};
    Working working = {0};
    Buffer content = {0};
    Lineage committed = {0};
    bool ok = (!tracked->id || working_load(workspace, tracked, NULL, NULL, &working, error)) &&
              workspace_save(workspace, &next, error);
    if (ok && change->action != FILE_REMOVED)
        ok = committed_content(&working, change, &content, error) &&
             contents_put(&workspace->database, buffer_slice(&content), change->digest, PACK_FAST,
                          error);
    if (ok && tracked->id && (next.path || next.base_path)) {
        const Advance advance = {buffer_slice(&content),
                                 working.now.raw,
                                 slice_equal(buffer_slice(&content), working.now.raw),
                                 NULL,
                                 &committed,
                                 NULL};
        ok = lineage_read(change->lineage, &committed, error) &&
             working_advance(workspace, &next, &working, &advance, error);
    }
    lineage_free(&committed);
    buffer_free(&content);
    working_free(&working);
    return ok;
}

/* Makes the commit's version the workspace's. The files may have been edited since it was made. */
static bool adopt(Workspace *workspace, const Commit *commit, Error *error)
{
    Table by_file = {0};
    if (!workspace_begin(workspace, error))
        return false;
    bool ok = forget_undo(workspace, error);
    for (size_t i = 0; ok && i < workspace->files.count; i++) {
        const Tracked *tracked = &workspace->files.items[i];
        ok = allocated(table_set(&by_file, 2 * tracked->file + !tracked->base_path, i + 1), error);
    }
    EACH (change, &commit->changes) {
        const size_t found = table_get(&by_file, 2 * change->file + (change->action == FILE_ADDED));
        ok = ok &&
             adopt_change(workspace, found ? &workspace->files.items[found - 1] : &(Tracked){0},
                          change, error);
    }
    table_free(&by_file);
    workspace->version = commit->number;
    workspace->version_token = commit->token;
    workspace->commit_token = 0;
    return workspace_end(workspace, ok, error) && workspace_reload(workspace, error);
}

bool recover_commit(Workspace *workspace, Error *error)
{
    uint64_t token = 0;
    if (!workspace->commit_token)
        return true;
    if (!repository_token(&workspace->repository, workspace->version + 1, &token, error))
        return false;
    Commit commit = {0};
    const bool ok = token != workspace->commit_token ||
                    (repository_commit(&workspace->repository, workspace->version + 1,
                                       WITH_PAYLOADS, &commit, error) &&
                     adopt(workspace, &commit, error));
    commit_free(&commit);
    return ok;
}

/* The token is stored first, so that the commit is known for ours even if the answer is lost. */
static bool announce(Workspace *workspace, Error *error)
{
    bool ok = (workspace->commit_token || random_token(&workspace->commit_token, error)) &&
              workspace_begin(workspace, error);
    if (!ok)
        return false;
    EACH (tracked, &workspace->files)
        ok = ok && (tracked->base_path || workspace_save(workspace, tracked, error));
    return workspace_end(workspace, ok, error);
}

bool workspace_commit(Workspace *workspace, const char *author, const char *message, Commit *commit,
                      Error *error)
{
    size_t head = 0, next_file = 0;
    bool ok = (workspace->commit_token ? workspace_fetch : workspace_connect)(workspace, error) &&
              repository_head(&workspace->repository, &head, error) &&
              (head == workspace->version || refuse_behind(head, error)) &&
              repository_next_file(&workspace->repository, &next_file, error) &&
              commit_describe(commit, slice_of(author), slice_of(message), error);
    EACH (tracked, &workspace->files)
        ok = ok && add_file(workspace, tracked, &next_file, commit, error);
    if (!ok || !commit->changes.count)
        return ok;
    if (!announce(workspace, error))
        return false;
    commit->number = workspace->version + 1;
    commit->token = workspace->commit_token;
    commit->time = (uint64_t)time(NULL);
    if (!workspace_send(workspace, commit, error))
        return false;
    /* An earlier try, with the same token, may have got there first. */
    if (!workspace->nearby)
        return recover_commit(workspace, error);
    if (adopt(workspace, commit, error))
        return true;
    error_prefix(error,
                 "version %zu is committed, and the next command will note that: ", commit->number);
    return false;
}
