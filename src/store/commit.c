#include "src/store/commit.h"

#include <limits.h>
#include <strings.h>

bool commit_describe(Commit *commit, Slice author, Slice message, Error *error)
{
    if (!arena_keep(&commit->arena, &author) || !arena_keep(&commit->arena, &message))
        return out_of_memory(error);
    commit->author = author.data;
    commit->message = message.data;
    return true;
}

bool commit_add_change(Commit *commit, FileChange change, Error *error)
{
    Slice path = slice_of(change.path);
    if (!arena_keep(&commit->arena, &path) || !arena_keep(&commit->arena, &change.payload) ||
        !arena_keep(&commit->arena, &change.lineage))
        return out_of_memory(error);
    change.path = path.data;
    return allocated(ARRAY_PUSH(&commit->changes, change), error);
}

void commit_free(Commit *commit)
{
    ARRAY_FREE(&commit->changes);
    arena_free(&commit->arena);
    *commit = (Commit){0};
}

/* Some file systems ignore case and trailing dots or spaces. */
static bool is_alias_of(Slice part, const char *name)
{
    while (slice_ends_with(part, ".") || slice_ends_with(part, " "))
        part.size--;
    return part.size == strlen(name) && strncasecmp(part.data, name, part.size) == 0;
}

bool is_safe_path(const char *path)
{
    const Slice whole = slice_of(path);
    for (size_t start = 0, end = 0; start <= whole.size; start = end + 1) {
        end = slice_find_byte(whole, start, '/');
        const Slice part = slice_cut(whole, start, end);
        if (is_alias_of(part, "") || is_alias_of(part, STATE_FOLDER) || is_alias_of(part, ".git") ||
            slice_has_at(part, 0, STATE_FOLDER "-") || part.size > NAME_MAX)
            return false;
    }
    return whole.size < PATH_MAX / 2;
}
