/* A stream gives commands, such as to rename a folder, and an import needs their net effect on each
 * file. So every path ever named has an entry, with its file before the commit and now, and a
 * commit lists the entries that it touches. An entry knows only its folder: listing what lies in a
 * folder goes through all entries, which is rare. Paths are told apart by their 64-bit hashes
 * alone. */
#include "src/git/file_tree.h"

#include "model/support/buffer.h"

#include <assert.h>

/* Moves `*index` from a folder's entry, or NO_OFFSET, to that of `path` in it, which may be new. */
static bool add_entry(GitTree *tree, Slice path, size_t *index)
{
    size_t *number = table_at(&tree->by_path, slice_hash(path));
    if (!number)
        return false;
    if (!*number) {
        if (!ARRAY_PUSH(&tree->entries,
                        (GitEntry){.path = path, .renamed_from = NO_OFFSET, .folder = *index}))
            return false;
        *number = tree->entries.count;
    }
    *index = *number - 1;
    return true;
}

/* Adds it and its folders if they are new. */
static bool find_entry(GitTree *tree, Slice path, size_t *index)
{
    const size_t number = table_get(&tree->by_path, slice_hash(path));
    *index = number ? number - 1 : NO_OFFSET;
    if (number)
        return true;
    bool ok = arena_keep(&tree->paths, &path);
    for (size_t end = 0; ok && end < path.size;) {
        end = slice_find_byte(path, end + 1, '/');
        ok = add_entry(tree, slice_cut(path, 0, end), index);
    }
    return ok;
}

static bool set_file(GitTree *tree, size_t index, GitFile file, size_t renamed_from)
{
    GitEntry *entry = &tree->entries.items[index];
    if (!entry->is_touched && !ARRAY_PUSH(&tree->touched, index))
        return false;
    for (size_t above = entry->folder; above != NO_OFFSET;
         above = tree->entries.items[above].folder) {
        GitEntry *folder = &tree->entries.items[above];
        assert(folder->files_below || !entry->now.mode);
        folder->files_below -= entry->now.mode != 0;
        folder->files_below += file.mode != 0;
    }
    entry->is_touched = true;
    entry->now = file;
    entry->renamed_from = renamed_from;
    return true;
}

/* The file at an entry, or else those below it; with NO_OFFSET, all. */
static bool list_files(const GitTree *tree, size_t index, Offsets *files)
{
    const GitEntry *top = index == NO_OFFSET ? NULL : &tree->entries.items[index];
    if (top && !top->files_below)
        return !top->now.mode || ARRAY_PUSH(files, index);
    EACH (entry, &tree->entries) {
        const size_t own = (size_t)(entry - tree->entries.items);
        size_t above = own;
        while (above != index && above != NO_OFFSET)
            above = tree->entries.items[above].folder;
        if (above == index && entry->now.mode && !ARRAY_PUSH(files, own))
            return false;
    }
    return true;
}

static bool clear(GitTree *tree, size_t index)
{
    Offsets files = {0};
    bool ok = list_files(tree, index, &files);
    EACH (file, &files)
        ok = ok && set_file(tree, *file, (GitFile){0}, NO_OFFSET);
    ARRAY_FREE(&files);
    return ok;
}

/* A file takes the place of a folder, and a folder that of a file. */
static bool put_file(GitTree *tree, Slice path, GitFile file, size_t renamed_from)
{
    size_t index = 0;
    bool ok = find_entry(tree, path, &index) && clear(tree, index);
    for (size_t above = index; ok && above != NO_OFFSET; above = tree->entries.items[above].folder)
        ok = !tree->entries.items[above].now.mode || clear(tree, above);
    return ok && set_file(tree, index, file, renamed_from);
}

/* The files are noted first, since source and target may lie within each other. A file that is
 * renamed twice in a commit keeps its first origin. */
static bool copy_or_rename(GitTree *tree, const GitChange *change)
{
    ARRAY(GitEntry) copies = {0};
    Offsets files = {0};
    Buffer path = {0};
    size_t from = 0, to = 0;
    bool ok = find_entry(tree, slice_of(change->source), &from) &&
              find_entry(tree, slice_of(change->path), &to) && list_files(tree, from, &files);
    EACH (file, &files) {
        GitEntry entry = tree->entries.items[*file];
        entry.renamed_from = entry.renamed_from == NO_OFFSET ? *file : entry.renamed_from;
        ok = ok && ARRAY_PUSH(&copies, entry);
    }
    ok =
        ok && (change->verb == GIT_COPY || clear(tree, from)) && (!copies.count || clear(tree, to));
    EACH (entry, &copies) {
        buffer_clear(&path);
        buffer_add_string(&path, change->path);
        buffer_add(&path, slice_from(entry->path, strlen(change->source)));
        ok = ok && !path.failed &&
             put_file(tree, buffer_slice(&path), entry->now,
                      change->verb == GIT_COPY ? NO_OFFSET : entry->renamed_from);
    }
    ARRAY_FREE(&copies);
    ARRAY_FREE(&files);
    buffer_free(&path);
    return ok;
}

static bool apply_change(GitTree *tree, const GitChange *change)
{
    size_t index = NO_OFFSET;
    if (change->verb == GIT_RENAME || change->verb == GIT_COPY)
        return copy_or_rename(tree, change);
    if (change->verb == GIT_DELETE_ALL)
        return clear(tree, NO_OFFSET);
    if (!find_entry(tree, slice_of(change->path), &index))
        return false;
    const GitEntry *entry = &tree->entries.items[index];
    if (change->verb == GIT_MODIFY)
        return put_file(tree, entry->path, (GitFile){change->content, change->mode},
                        entry->renamed_from);
    /* Where a file became a folder, git fast-export deletes the file after filling the folder. */
    return (entry->before.mode && !entry->now.mode) || clear(tree, index);
}

bool git_tree_apply(GitTree *tree, const GitStream *stream, const GitCommit *commit)
{
    bool ok = true;
    EACH (index, &tree->touched) {
        GitEntry *entry = &tree->entries.items[*index];
        entry->before = entry->now;
        entry->renamed_from = NO_OFFSET;
        entry->is_touched = false;
    }
    tree->touched.count = 0;
    for (size_t i = commit->changes.start; ok && i < commit->changes.end; i++)
        ok = apply_change(tree, &stream->changes.items[i]);
    return ok;
}

void git_tree_drop(GitTree *tree, size_t index)
{
    assert(tree->entries.items[index].is_touched); /* so nothing is allocated */
    (void)set_file(tree, index, (GitFile){0}, NO_OFFSET);
}

void git_tree_free(GitTree *tree)
{
    ARRAY_FREE(&tree->entries);
    ARRAY_FREE(&tree->touched);
    table_free(&tree->by_path);
    arena_free(&tree->paths);
}
