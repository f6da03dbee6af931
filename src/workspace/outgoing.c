#include "src/workspace/outgoing.h"

#include "src/workspace/disk.h"
#include "src/workspace/status.h"
#include "src/workspace/working.h"

static bool check_committable(Working *working, FileChange *change, Error *error)
{
    if (!working_check(working, error))
        return false;
    if (working->now.format != FORMAT_LINES)
        return strcmp(change->path, RULES_FILE) != 0 || change->traits.kind == KIND_LINK ||
               rules_check(change->path, working->now.raw, error);
    change->traits.is_suspect = true;
    /* What was imported ill-formed may at least be renamed. */
    const Source *base = &working->base;
    const bool came_so = base->format == FORMAT_LINES && base->raw.size &&
                         slice_equal(base->raw, working->now.raw) && base->fault.kind;
    if (working->rules.may_be_ill_formed || change->traits.kind == KIND_LINK || came_so)
        return true;
    Error fault = working->now.fault;
    error_locate(&fault, change->path, working->now.text);
    return REFUSE(error, "%s; nothing was committed, since XML must be well-formed", fault.message);
}

/* Checks what has changed on the way, and the whole file only if that does not do. */
static bool add_edit(Working *working, const Source *older, FileChange change, Commit *commit,
                     Error *error)
{
    const Vocabulary *vocabulary = &working->rules.settings.vocabulary;
    bool is_sound = false;
    const bool are_both_xml = older->raw.size && older->format == FORMAT_XML &&
                              working->now.raw.size && working->now.format == FORMAT_XML;
    if (are_both_xml && !commit_add_edit(commit, change, older, &working->now, &working->lineage,
                                         vocabulary, &is_sound, error))
        return false;
    return is_sound || (check_committable(working, &change, error) &&
                        commit_add_edit(commit, change, older, &working->now, &working->lineage,
                                        vocabulary, NULL, error));
}

/* A new file under the name of a removed one is that file again. Sets `*last` to the last version
 * that had it, or to 0. */
static bool find_removed(Workspace *workspace, const Commit *commit, FileChange *change,
                         size_t *last, Error *error)
{
    if (!repository_find(&workspace->repository, change->path, workspace->version, &change->file,
                         error) ||
        !repository_last_of_removed(&workspace->repository, change->file, last, error))
        return false;
    EACH (other, &commit->changes)
        if (other->file == change->file)
            *last = 0;
    return true;
}

static bool add_new(Workspace *workspace, Working *working, FileChange change, size_t *next_file,
                    Commit *commit, Error *error)
{
    size_t last = 0;
    if (!check_committable(working, &change, error) ||
        !find_removed(workspace, commit, &change, &last, error))
        return false;
    if (!last) {
        change.file = (*next_file)++;
        change.payload = working->now.raw;
        return commit_add_change(commit, change, error);
    }
    Buffer content = {0};
    Source older = {0};
    lineage_free(&working->lineage);
    const bool ok =
        repository_content(&workspace->repository, change.file, last, &content, error) &&
        source_load_part(&older, buffer_slice(&content), change.path, error) &&
        commit_add_edit(commit, change, &older, &working->now, &working->lineage,
                        &working->rules.settings.vocabulary, NULL, error);
    source_free(&older);
    buffer_free(&content);
    return ok;
}

static bool add_file(Workspace *workspace, Tracked *tracked, size_t *next_file, Commit *commit,
                     Error *error)
{
    FileState state;
    if (!status_of_file(workspace, tracked, &state, error))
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
    if (state == STATE_UNCHANGED && !tracked_is_renamed(tracked))
        return true;
    Working working;
    bool ok = working_load(workspace, tracked, NULL, NULL, &working, error);
    const FileChange change = {
        .file = tracked->file,
        .path = tracked->path,
        .digest = digest_of(working.now.raw),
        .traits = {disk_kind(workspace, tracked), tracked->traits.is_suspect}};
    ok =
        ok && (tracked->base_path ? add_edit(&working, &working.base, change, commit, error)
                                  : add_new(workspace, &working, change, next_file, commit, error));
    if (ok)
        tracked->file = ARRAY_LAST(&commit->changes).file;
    working_free(&working);
    return ok;
}

/* Goes on after a file that is refused, to name them all. */
bool outgoing_collect(Workspace *workspace, const Paths *paths, Commit *commit, Error *error)
{
    size_t next_file = 0, refused = 0;
    Error first = {0};
    bool ok = repository_next_file(&workspace->repository, &next_file, error);
    EACH (tracked, &workspace->files) {
        tracked->file = tracked->base_path ? tracked->file : 0;
        if (!ok || (paths->count && !tracking_is_selected(tracked, paths)) ||
            add_file(workspace, tracked, &next_file, commit, error))
            continue;
        ok = error->kind == ERROR_REFUSED;
        if (ok && !refused++)
            first = *error;
        else if (ok)
            ok = workspace_notify(workspace, error, "%s", error->message);
    }
    if (!ok || !refused)
        return ok;
    return refused == 1 ? REFUSE(error, "%s", first.message)
                        : REFUSE(error, "%s (%zu files are refused)", first.message, refused);
}
