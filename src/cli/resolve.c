#include "src/cli/resolve.h"

#include "merge/markers/share.h"
#include "merge/three_way/shared_merge.h"
#include "src/cli/git_setup.h"
#include "src/cli/outcome.h"
#include "src/cli/print.h"
#include "src/git/resolving.h"
#include "src/host/hosting.h"
#include "src/host/workspaces.h"
#include "src/system/files.h"
#include "src/system/saving.h"

typedef struct {
    const Arguments *arguments;
    Hosting hosting;
    size_t found; /* files that had something to resolve */
} Resolving;

static bool decide(void *context, Merge *merge, Error *error)
{
    Resolving *resolving = context;
    resolving->found++;
    if (merge_fallback_reason(merge))
        print_notice("%s", merge_fallback_reason(merge));
    return !merge_needs_person(merge) ||
           outcome_decide_or_list(&resolving->hosting, &merge, 1, error);
}

/* Frees `copy`, which is empty if none was made. */
static void tell_of_copy(const char *path, Buffer *copy)
{
    if (copy->size)
        print_notice("%s is kept as %s", path, copy->data);
    buffer_free(copy);
}

static bool tell_resolved(const char *path)
{
    print_line("resolved %s", path);
    return true;
}

static bool shelve_if_lost(Workspace *workspace, const Tracked *tracked, Slice present,
                           Slice settled, Error *error)
{
    size_t last = 0;
    bool loses = false;
    Shelved shelved = shelf_entry_for(tracked, CAUSE_RESOLVE);
    shelved.description = "the conflicts as they were shared";
    const bool ok =
        shelf_would_lose(workspace, tracked, present, settled, &loses, error) &&
        shelf_last_id(workspace, &last, error) &&
        (!loses ||
         (workspace_begin(workspace, error) &&
          workspace_end(workspace, shelf_put_edit(workspace, shelved, settled, present, error),
                        error)));
    if (ok)
        outcome_tell_newly_shelved(workspace, last);
    return ok;
}

/* Until a shared conflict is committed, its file is the only place that has both halves. */
static bool keep_uncommitted(const char *path, Slice present, Slice settled, Error *error)
{
    Workspace workspace = {.lock = -1};
    Buffer root = {0}, copy = {0};
    const char *relative = NULL;
    bool ok = workspace_find(path, &root, error) &&
              (!root.size || host_open_workspace_of(&workspace, path, &relative, error));
    const Tracked *tracked = ok && relative ? workspace_tracked(&workspace, relative) : NULL;
    bool is_in_git = false;
    if (tracked)
        ok = shelve_if_lost(&workspace, tracked, present, settled, error);
    else
        ok = ok && git_has_committed(path, &is_in_git, error) &&
             (is_in_git || git_keep_original(path, present, &copy, error));
    tell_of_copy(path, &copy);
    workspace_close(&workspace);
    buffer_free(&root);
    return ok;
}

static bool resolve_shared(Resolving *resolving, const char *path, Error *error)
{
    Buffer content = {0}, present = {0};
    SharedMerge shared = {0};
    Slice settled;
    bool ok = file_read(path, &content, error);
    if (ok && share_may_occur(buffer_slice(&content)))
        ok = shared_merge_open(&shared, path, buffer_slice(&content), &resolving->arguments->merge,
                               error) &&
             (!shared.regions.count ||
              (decide(resolving, shared.merge, error) &&
               merge_finish(shared.merge, NULL, &settled, error) &&
               file_read(path, &present, error) &&
               keep_uncommitted(path, buffer_slice(&present), settled, error) &&
               file_save(path, settled, DURABLE, error) && tell_resolved(path)));
    shared_merge_free(&shared);
    buffer_free(&content);
    buffer_free(&present);
    return ok;
}

static bool resolve_in_git(Resolving *resolving, const Unmerged *file, Error *error)
{
    Resolution resolution = {&resolving->arguments->merge, decide, resolving, .copy = {0}};
    const bool ok = git_resolve(file, &resolution, error);
    resolving->found++;
    tell_of_copy(file->path, &resolution.copy);
    if (ok && resolution.has_no_markers)
        print_line("%s has no markers left; git add it if it is done", file->path);
    return ok && (resolution.has_no_markers || tell_resolved(file->path));
}

static bool resolve_unmerged(Resolving *resolving, const UnmergedFiles *files, Error *error)
{
    bool ok = true, is_unfinished = false;
    EACH (file, files) {
        if (file->kind != UNMERGED_CONTENT) {
            print_notice("%s: %s; settle that with git add or git rm", file->path,
                         file->kind == UNMERGED_SUBMODULE
                             ? "the sides want this submodule at different commits"
                             : "one side deleted or replaced this file");
            is_unfinished = true;
        } else if (ok && !resolve_in_git(resolving, file, error)) {
            /* With nobody to ask, every file's conflicts are listed. */
            ok = error->kind == ERROR_REFUSED && !hosting_has_terminal();
            is_unfinished = true;
        }
    }
    return ok && (!is_unfinished || needs_a_person(error));
}

static bool resolve_all(Resolving *resolving, Error *error)
{
    const Host *host = &resolving->hosting.host;
    Strings paths = {0};
    bool ok = host->list_files(host->context, "./", &paths, error);
    EACH (path, &paths)
        ok = ok && (!file_exists(*path) || resolve_shared(resolving, *path, error));
    strings_free(&paths);
    return ok;
}

bool cli_resolve(const Arguments *arguments, Error *error)
{
    const char *path = arguments->count ? arguments->operands[0] : NULL;
    Resolving resolving = {.arguments = arguments};
    UnmergedFiles unmerged = {0};
    Error of_git = {0};
    bool ok = hosting_open(&resolving.hosting, error);
    cli_mend_git_setup();
    const bool has_git_failed =
        ok && !git_list_unmerged(path, &unmerged, &of_git) && of_git.kind != ERROR_MEMORY;
    ok = ok && allocated(of_git.kind != ERROR_MEMORY, error);
    if (ok && unmerged.count && !has_git_failed)
        ok = resolve_unmerged(&resolving, &unmerged, error);
    else if (ok)
        ok = path ? resolve_shared(&resolving, path, error) : resolve_all(&resolving, error);
    /* Shared conflicts need no git, so its failure stops nothing if there were some. */
    if (has_git_failed && (!ok || resolving.found))
        print_notice("%s", of_git.message);
    else if (has_git_failed)
        ok = FAIL(error, "cannot tell whether git has conflicts: %s", of_git.message);
    if (ok && !resolving.found)
        print_line("There are no conflicts to resolve");
    hosting_close(&resolving.hosting);
    git_unmerged_free(&unmerged);
    return ok;
}
