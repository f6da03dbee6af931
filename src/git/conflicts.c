#include "src/git/conflicts.h"

#include "src/git/run.h"
#include "src/system/files.h"
#include "src/system/folders.h"

/* Runs git in the folder of a file. */
#define GIT_BESIDE(path, output, error, ...)                                                       \
    GIT(output, error, "--literal-pathspecs", "-C", path_parent(path, (char[PATH_MAX]){0}),        \
        __VA_ARGS__)

enum { STAGE_BASE = 1, STAGE_OURS, STAGE_THEIRS };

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

/* Each entry is "mode hash stage\tpath", and those of one path follow each other. */
static bool read_listing(const Buffer *listing, Slice folder, UnmergedFiles *files)
{
    Buffer path = {0};
    unsigned regular_stages = 0;
    bool ok = true;
    for (size_t at = 0; ok && at < listing->size;) {
        const char *entry = git_next_field(listing, &at), *tab = strchr(entry, '\t');
        if (!tab || tab == entry)
            continue;
        buffer_clear(&path);
        buffer_add(&path, folder);
        buffer_add_string(&path, tab + 1);
        if (!files->count || strcmp(ARRAY_LAST(files).path, buffer_string(&path)) != 0) {
            regular_stages = 0;
            char *copy = path.failed ? NULL : string_copy(buffer_slice(&path));
            if (!(ok = copy && ARRAY_PUSH(files, (Unmerged){copy, UNMERGED_DELETED, false}))) {
                free(copy);
                break;
            }
        }
        Unmerged *file = &ARRAY_LAST(files);
        if (strncmp(entry, "100", 3) == 0)
            regular_stages |= 1U << (tab[-1] & 3);
        file->has_base = regular_stages & (1U << STAGE_BASE);
        if (strncmp(entry, "160", 3) == 0)
            file->kind = UNMERGED_SUBMODULE;
        else if ((regular_stages & (1U << STAGE_OURS)) && (regular_stages & (1U << STAGE_THEIRS)))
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

bool git_list_unmerged(const char *path, UnmergedFiles *files, Error *error)
{
    Buffer listing = {0}, inside = {0};
    if (!git_is_near(path ? path : "."))
        return true;
    const char *named =
        path && file_is_folder(path) && *path_name(path) ? path_join(&inside, path, ".") : path;
    const bool ok =
        buffer_ok(&inside, error) &&
        (named ? GIT_BESIDE(named, &listing, error, "ls-files", "-uz", "--",
                            *path_name(named) ? path_name(named) : ".")
               : GIT(&listing, error, "ls-files", "-uz", "--", ":/")) &&
        allocated(read_listing(&listing,
                               (Slice){named, named ? (size_t)(path_name(named) - named) : 0},
                               files),
                  error);
    buffer_free(&listing);
    buffer_free(&inside);
    return ok && (path || list_in_submodules(files, error));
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
        ok = buffer_ok(&object, error) && GIT_BESIDE(file->path, &versions[by_stage[stage]], error,
                                                     "cat-file", "--filters", object.data);
    }
    buffer_free(&object);
    return ok;
}

bool git_add(const char *path, Error *error)
{
    Buffer said = {0};
    const bool ok = GIT_BESIDE(path, &said, error, "add", "--", path_name(path));
    buffer_free(&said);
    return ok;
}

bool git_has_committed(const char *path)
{
    Buffer state = {0};
    Error ignored;
    const bool has =
        git_is_near(path) &&
        GIT_BESIDE(path, &state, &ignored, "ls-files", "--error-unmatch", "--", path_name(path)) &&
        GIT_BESIDE(path, &state, &ignored, "diff", "--quiet", "HEAD", "--", path_name(path));
    buffer_free(&state);
    return has;
}

uint64_t git_read_head(const char *path, Buffer *content)
{
    Buffer object = {0}, id = {0};
    Error ignored;
    buffer_printf(&object, "HEAD:./%s", path_name(path));
    const bool is_there =
        !object.failed && git_is_near(path) &&
        GIT_BESIDE(path, &id, &ignored, "rev-parse", "--verify", "--quiet", object.data) &&
        (!content || GIT_BESIDE(path, content, &ignored, "cat-file", "--filters", object.data));
    const uint64_t hash = is_there ? slice_hash(buffer_slice(&id)) | 1 : 0;
    buffer_free(&object);
    buffer_free(&id);
    return hash;
}
