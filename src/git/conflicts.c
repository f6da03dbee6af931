#include "src/git/conflicts.h"

#include "src/git/run.h"
#include "src/system/files.h"
#include "src/system/folders.h"

/* The options that have git run in the folder of a file, and take its name as it is. */
#define BESIDE(path) "--literal-pathspecs", "-C", path_parent(path, (char[PATH_MAX]){0})

/* The index's numbers for the versions of an unmerged file. */
enum { STAGE_BASE = 1, STAGE_OURS, STAGE_THEIRS };

/* How the modes of a regular file and of a submodule start. */
#define REGULAR_MODE "100"
#define SUBMODULE_MODE "160"

bool git_is_near(const char *path)
{
    Buffer absolute = {0}, top = {0};
    Error error;
    const bool is_near = getenv("GIT_DIR") || !path_absolute(path, &absolute, &error) ||
                         !folder_find_above(absolute.data, ".git", &top, &error) || top.size;
    buffer_free(&absolute);
    buffer_free(&top);
    return is_near;
}

static bool add_unmerged(UnmergedFiles *files, Slice path)
{
    char *copy = string_copy(path);
    if (copy && ARRAY_PUSH(files, (Unmerged){copy, UNMERGED_DELETED, false}))
        return true;
    free(copy);
    return false;
}

/* Each entry is "mode hash stage\tpath", and those of one path follow each other. False if memory
 * runs out. */
static bool read_listing(const Buffer *listing, Slice folder, UnmergedFiles *files)
{
    Buffer path = {0};
    bool is_regular[STAGE_THEIRS + 1] = {false}, ok = true;
    for (size_t at = 0; at < listing->size;) {
        const char *entry = git_next_field(listing, &at), *tab = strchr(entry, '\t');
        const int stage = tab && tab > entry ? tab[-1] - '0' : 0;
        if (stage < STAGE_BASE || stage > STAGE_THEIRS)
            continue;
        buffer_clear(&path);
        buffer_add(&path, folder);
        buffer_add_string(&path, tab + 1);
        const bool is_new =
            !files->count || strcmp(ARRAY_LAST(files).path, buffer_string(&path)) != 0;
        ok = !path.failed && (!is_new || add_unmerged(files, buffer_slice(&path)));
        if (!ok)
            break;
        if (is_new)
            memset(is_regular, 0, sizeof is_regular);
        Unmerged *file = &ARRAY_LAST(files);
        is_regular[stage] = slice_has_at(slice_of(entry), 0, REGULAR_MODE);
        file->has_base = is_regular[STAGE_BASE];
        if (slice_has_at(slice_of(entry), 0, SUBMODULE_MODE))
            file->kind = UNMERGED_SUBMODULE;
        else if (is_regular[STAGE_OURS] && is_regular[STAGE_THEIRS])
            file->kind = UNMERGED_CONTENT;
    }
    buffer_free(&path);
    return ok;
}

static bool list_in_submodules(UnmergedFiles *files, Error *error)
{
    Buffer folders = {0};
    bool ok = GIT(&folders, error, "ls-files", "--", ":(top).gitmodules") &&
              (!folders.size || GIT(&folders, error, "submodule", "--quiet", "foreach",
                                    "--recursive", "printf '%s\\0' \"$displaypath\""));
    for (size_t at = 0; ok && at < folders.size;)
        ok = git_list_unmerged(git_next_field(&folders, &at), files, error);
    buffer_free(&folders);
    return ok;
}

/* git runs inside a folder, and beside a file, so that it finds the repository that holds it. */
static bool list_under(const char *path, UnmergedFiles *files, Error *error)
{
    Buffer listing = {0}, inside = {0};
    if (file_is_folder(path) && *path_name(path))
        path = path_join(&inside, path, ".");
    const char *name = path_name(path);
    const bool ok =
        buffer_ok(&inside, error) &&
        GIT(&listing, error, BESIDE(path), "ls-files", "-uz", "--", *name ? name : ".") &&
        allocated(read_listing(&listing, (Slice){path, (size_t)(name - path)}, files), error);
    buffer_free(&listing);
    buffer_free(&inside);
    return ok;
}

bool git_list_unmerged(const char *path, UnmergedFiles *files, Error *error)
{
    if (!git_is_near(path ? path : "."))
        return true;
    if (path)
        return list_under(path, files, error);
    Buffer listing = {0};
    const bool ok = GIT(&listing, error, "ls-files", "-uz", "--", ":/") &&
                    allocated(read_listing(&listing, slice_of(""), files), error);
    buffer_free(&listing);
    return ok && list_in_submodules(files, error);
}

void git_unmerged_free(UnmergedFiles *files)
{
    EACH (file, files)
        free(file->path);
    ARRAY_FREE(files);
}

bool git_read_unmerged(const Unmerged *file, Buffer versions[VERSION_COUNT], Error *error)
{
    static const Version by_stage[] = {
        [STAGE_BASE] = VERSION_BASE, [STAGE_OURS] = VERSION_LOCAL, [STAGE_THEIRS] = VERSION_REMOTE};
    Buffer object = {0};
    bool ok = true;
    for (size_t stage = file->has_base ? STAGE_BASE : STAGE_OURS; ok && stage <= STAGE_THEIRS;
         stage++) {
        buffer_clear(&object);
        buffer_printf(&object, ":%zu:./%s", stage, path_name(file->path));
        ok = buffer_ok(&object, error) && GIT(&versions[by_stage[stage]], error, BESIDE(file->path),
                                              "cat-file", "--filters", object.data);
    }
    buffer_free(&object);
    return ok;
}

bool git_add(const char *path, Error *error)
{
    Buffer said = {0};
    const bool ok = GIT(&said, error, BESIDE(path), "add", "--", path_name(path));
    buffer_free(&said);
    return ok;
}

bool git_has_committed(const char *path, bool *has, Error *error)
{
    Buffer said = {0};
    const char *name = path_name(path);
    *has = git_is_near(path);
    bool ok = !*has ||
              GIT_ASK(&said, has, error, BESIDE(path), "ls-files", "--error-unmatch", "--", name);
    ok = ok &&
         (!*has || GIT_ASK(&said, has, error, BESIDE(path), "diff", "--quiet", "HEAD", "--", name));
    buffer_free(&said);
    return ok;
}

uint64_t git_read_head(const char *path, Buffer *content)
{
    Buffer object = {0}, id = {0};
    Error ignored;
    buffer_printf(&object, "HEAD:./%s", path_name(path));
    const bool is_there =
        !object.failed && git_is_near(path) &&
        GIT(&id, &ignored, BESIDE(path), "rev-parse", "--verify", "--quiet", object.data) &&
        (!content || GIT(content, &ignored, BESIDE(path), "cat-file", "--filters", object.data));
    const uint64_t hash = is_there ? slice_hash(buffer_slice(&id)) | 1 : 0;
    buffer_free(&object);
    buffer_free(&id);
    return hash;
}
