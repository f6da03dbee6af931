/* pleach resolve */
#include "merge/markers.h"
#include "merge/share.h"
#include "src/cli/commands.h"
#include "src/cli/outcome.h"
#include "src/cli/print.h"
#include "src/file_merge.h"
#include "src/git.h"
#include "src/host/hosting.h"
#include "src/system/files.h"
#include "src/system/saving.h"

typedef struct {
    const Arguments *arguments;
    Hosting hosting;
    size_t found; /* files that had something to resolve */
} Resolving;

/* Lets the policy, or else a person, decide every conflict, and writes the file. */
static bool settle_and_write(Resolving *resolving, Merge *merge, const char *path, Error *error)
{
    Slice file;
    resolving->found++;
    if ((merge_needs_person(merge) && !decide_or_list(&resolving->hosting, &merge, 1, error)) ||
        !merge_finish(merge, DEFAULT_MARKER_SIZE, &file, error) ||
        !file_save(path, file, DURABLE, error))
        return false;
    print_line("resolved %s", path);
    return true;
}

static bool resolve_shared(Resolving *resolving, const char *path, Error *error)
{
    Buffer content = {0};
    SharedMerge shared = {0};
    bool ok = file_read(path, &content, error);
    if (ok && share_may_occur(buffer_slice(&content)))
        ok = shared_merge_open(&shared, path, buffer_slice(&content), &resolving->arguments->merge,
                               error) &&
             (!shared.regions.count || settle_and_write(resolving, shared.merge, path, error));
    shared_merge_free(&shared);
    buffer_free(&content);
    return ok;
}

static bool has_markers(Slice content, const char *path)
{
    Source source;
    Error ignored;
    const bool has =
        source_read(&source, content, path, &ignored) && slice_contains(source.text, "<<<<");
    source_free(&source);
    return has;
}

/* The result is made from git's three versions, so what was changed by hand since is kept aside. */
static bool keep_handwork(Merge *merge, const char *path, Slice present, Error *error)
{
    Buffer copy = {0};
    Slice as_merged;
    buffer_printf(&copy, "%s.orig", path);
    bool ok =
        buffer_ok(&copy, error) && merge_finish(merge, DEFAULT_MARKER_SIZE, &as_merged, error);
    if (ok && !slice_equal(as_merged, present)) {
        ok = file_save(copy.data, present, DURABLE, error);
        print_notice("%s is kept as %s", path, copy.data);
    }
    buffer_free(&copy);
    return ok;
}

static bool copy_files(const FileMerge *from, FileMerge *to, Error *error)
{
    for (Version version = 0; version < VERSION_COUNT; version++)
        if (!buffer_assign(&to->files[version], buffer_slice(&from->files[version]), error))
            return false;
    return true;
}

static bool resolve_in_git(Resolving *resolving, const char *path, Error *error)
{
    FileMerge job = {0}, plain = {0};
    Buffer present = {0};
    bool ok = file_read(path, &present, error);
    if (ok && !has_markers(buffer_slice(&present), path)) {
        resolving->found++;
        print_line("%s has no markers left; git add it if it is done", path);
    } else {
        ok = ok && git_read_conflict(path, plain.files, error) &&
             file_merge_open(&plain, path, &(MergeOptions){0}, error) &&
             keep_handwork(plain.merge, path, buffer_slice(&present), error) &&
             copy_files(&plain, &job, error) &&
             file_merge_open(&job, path, &resolving->arguments->merge, error) &&
             settle_and_write(resolving, job.merge, path, error) && git_add(path, error);
    }
    file_merge_free(&plain);
    file_merge_free(&job);
    buffer_free(&present);
    return ok;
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

bool run_resolve(const Arguments *arguments, Error *error)
{
    const char *path = arguments->count ? arguments->operands[0] : NULL;
    Resolving resolving = {.arguments = arguments};
    Strings in_git = {0}, others = {0};
    bool is_unfinished = false;
    bool ok = hosting_open(&resolving.hosting, error) &&
              git_list_conflicts(path, &in_git, &others, error);
    EACH (conflicted, &in_git) {
        if (!ok || resolve_in_git(&resolving, *conflicted, error))
            continue;
        /* With nobody to ask, every file's conflicts are listed. */
        ok = error->kind == ERROR_REFUSED && !has_terminal();
        is_unfinished = true;
    }
    EACH (other, &others)
        print_notice(
            "%s: one side deleted or replaced this file; settle that with git add or git rm",
            *other);
    if (ok && (is_unfinished || others.count))
        ok = needs_a_person(error);
    if (ok && !in_git.count)
        ok = path ? resolve_shared(&resolving, path, error) : resolve_all(&resolving, error);
    if (ok && !resolving.found)
        print_line("There are no conflicts to resolve");
    hosting_close(&resolving.hosting);
    strings_free(&in_git);
    strings_free(&others);
    return ok;
}
