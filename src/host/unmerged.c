#include "src/host/unmerged.h"

#include "src/git/conflicts.h"
#include "src/git/resolving.h"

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

void host_install_unmerged(Host *host)
{
    host->is_unmerged = is_unmerged;
    host->resolve_unmerged = resolve_unmerged;
}
