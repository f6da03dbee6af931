#include "src/workspace/ignores.h"

#include "model/support/unicode.h"
#include "src/system/files.h"
#include "src/system/folders.h"

#include <fnmatch.h>
#include <stdio.h>

#define IGNORE_FILE ".pleachignore"

static bool add_patterns(Ignores *ignores, Slice text, size_t depth, Error *error)
{
    for (size_t at = bom_size(text), next = 0; at < text.size; at = next) {
        next = slice_find_byte(text, at, '\n') + 1;
        Slice line = slice_cut(text, at, next - 1);
        while (slice_ends_with(line, "\r") ||
               (slice_ends_with(line, " ") && !slice_ends_with(line, "\\ ")))
            line.size--;
        if (!line.size || line.data[0] == '#')
            continue;
        IgnorePattern pattern = {.depth = depth,
                                 .is_exception = line.data[0] == '!',
                                 .is_for_folders = slice_ends_with(line, "/")};
        line = slice_cut(line, pattern.is_exception, line.size - pattern.is_for_folders);
        pattern.is_anchored = slice_has_byte(line, '/');
        line = slice_from(line, slice_has_at(line, 0, "/"));
        if (!arena_keep(&ignores->strings, &line))
            return out_of_memory(error);
        pattern.glob = line.data;
        if (!ARRAY_PUSH(&ignores->patterns, pattern))
            return out_of_memory(error);
    }
    return true;
}

bool ignores_start(Ignores *ignores, Error *error)
{
    return add_patterns(
        ignores,
        slice_of("*~\n*.bak\n.*.sw[a-p]\n\\#*#\n.#*\n.~lock.*#\n~$*\n*.pleach-backup\n"
                 ".DS_Store\nThumbs.db\n.svn/\n.hg/\n"),
        0, error);
}

bool ignores_load(Ignores *ignores, const char *folder, size_t depth, Error *error)
{
    Buffer path = {0}, text = {0};
    path_join(&path, folder, IGNORE_FILE);
    const bool ok =
        buffer_ok(&path, error) &&
        (!file_stamp_of(path.data) || (file_read(path.data, &text, error) &&
                                       add_patterns(ignores, buffer_slice(&text), depth, error)));
    buffer_free(&path);
    buffer_free(&text);
    return ok;
}

void ignores_free(Ignores *ignores)
{
    ARRAY_FREE(&ignores->patterns);
    arena_free(&ignores->strings);
}

static const char *next_part(const char *path)
{
    const char *slash = strchr(path, '/');
    return slash ? slash + 1 : NULL;
}

static bool first_parts_match(const char *glob, const char *path)
{
    char own[PATH_MAX], name[PATH_MAX];
    (void)snprintf(own, sizeof own, "%.*s", (int)strcspn(glob, "/"), glob);
    (void)snprintf(name, sizeof name, "%.*s", (int)strcspn(path, "/"), path);
    return fnmatch(own, name, 0) == 0;
}

/* Part by part. After a miss, the last ** takes one more part of the path. */
static bool parts_match(const char *glob, const char *path)
{
    const char *after_stars = NULL, *taken = NULL;
    while (path) {
        if (glob && strcmp(glob, "**") == 0)
            return true;
        if (glob && strncmp(glob, "**/", strlen("**/")) == 0) {
            glob = after_stars = next_part(glob);
            taken = path;
        } else if (glob && first_parts_match(glob, path)) {
            glob = next_part(glob);
            path = next_part(path);
        } else if (taken) {
            glob = after_stars;
            path = taken = next_part(taken);
        } else {
            return false;
        }
    }
    return !glob;
}

bool ignores_match(const Ignores *ignores, const char *path, bool is_a_folder)
{
    for (size_t i = ignores->patterns.count; i-- > 0;) {
        const IgnorePattern *pattern = &ignores->patterns.items[i];
        if ((is_a_folder || !pattern->is_for_folders) &&
            (pattern->is_anchored
                 ? parts_match(pattern->glob, path + pattern->depth + (pattern->depth > 0))
                 : fnmatch(pattern->glob, path_name(path), 0) == 0))
            return !pattern->is_exception;
    }
    return false;
}
