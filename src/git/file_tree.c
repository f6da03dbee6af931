#include "src/git/file_tree.h"

#include "model/support/buffer.h"

static bool add_place(GitTree *tree, Slice path, size_t *index)
{
    const size_t folder = *index;
    size_t *found = table_at(&tree->by_path, slice_hash(path));
    if (!found || (!*found && !ARRAY_PUSH(&tree->places, (GitPlace){.path = path,
                                                                    .renamed_from = NO_OFFSET,
                                                                    .folder = folder})))
        return false;
    *found = *found ? *found : tree->places.count;
    *index = *found - 1;
    return true;
}

/* Adds it and its folders if they are new. */
static bool find_place(GitTree *tree, Slice path, size_t *index)
{
    *index = table_get(&tree->by_path, slice_hash(path)) - 1;
    if (*index != NO_OFFSET)
        return true;
    bool ok = arena_keep(&tree->paths, &path);
    for (size_t end = 0; ok && end < path.size;) {
        end = slice_find_byte(path, end + 1, '/');
        ok = add_place(tree, slice_cut(path, 0, end), index);
    }
    return ok;
}

static bool set_file(GitTree *tree, size_t index, GitFile file, size_t renamed_from)
{
    GitPlace *place = &tree->places.items[index];
    if (!place->is_touched && !ARRAY_PUSH(&tree->touched, index))
        return false;
    for (size_t above = place->folder; above != NO_OFFSET; above = tree->places.items[above].folder)
        tree->places.items[above].files_below +=
            (size_t)(file.mode != 0) - (size_t)(place->now.mode != 0);
    place->is_touched = true;
    place->now = file;
    place->renamed_from = renamed_from;
    return true;
}

/* The file at a place, or else those below it; with NO_OFFSET, all. */
static bool list_files(const GitTree *tree, size_t index, Offsets *files)
{
    const GitPlace *top = index == NO_OFFSET ? NULL : &tree->places.items[index];
    if (top && !top->files_below)
        return !top->now.mode || ARRAY_PUSH(files, index);
    EACH (place, &tree->places) {
        const size_t own = (size_t)(place - tree->places.items);
        size_t above = own;
        while (above != index && above != NO_OFFSET)
            above = tree->places.items[above].folder;
        if (above == index && place->now.mode && !ARRAY_PUSH(files, own))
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
    bool ok = find_place(tree, path, &index) && clear(tree, index);
    for (size_t above = index; ok && above != NO_OFFSET; above = tree->places.items[above].folder)
        ok = !tree->places.items[above].now.mode || clear(tree, above);
    return ok && set_file(tree, index, file, renamed_from);
}

static bool copy(GitTree *tree, const GitChange *change)
{
    ARRAY(GitPlace) copies = {0};
    Offsets files = {0};
    Buffer path = {0};
    size_t from = 0, to = 0;
    bool ok = find_place(tree, slice_of(change->source), &from) &&
              find_place(tree, slice_of(change->path), &to) && list_files(tree, from, &files);
    EACH (file, &files) {
        GitPlace place = tree->places.items[*file];
        place.renamed_from = place.renamed_from == NO_OFFSET ? *file : place.renamed_from;
        ok = ok && ARRAY_PUSH(&copies, place);
    }
    ok =
        ok && (change->verb == GIT_COPY || clear(tree, from)) && (!copies.count || clear(tree, to));
    EACH (place, &copies) {
        buffer_clear(&path);
        buffer_add_string(&path, change->path);
        buffer_add(&path, slice_from(place->path, strlen(change->source)));
        ok = ok && !path.failed &&
             put_file(tree, buffer_slice(&path), place->now,
                      change->verb == GIT_COPY ? NO_OFFSET : place->renamed_from);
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
        return copy(tree, change);
    if (change->verb == GIT_DELETE_ALL)
        return clear(tree, NO_OFFSET);
    if (!find_place(tree, slice_of(change->path), &index))
        return false;
    const GitPlace *place = &tree->places.items[index];
    if (change->verb == GIT_MODIFY)
        return put_file(tree, place->path, (GitFile){change->content, change->mode},
                        place->renamed_from);
    /* Where a file became a folder, git fast-export deletes the file after filling the folder. */
    return (place->before.mode && !place->now.mode) || clear(tree, index);
}

bool git_tree_apply(GitTree *tree, const GitStream *stream, const GitCommit *commit)
{
    bool ok = true;
    EACH (index, &tree->touched) {
        GitPlace *place = &tree->places.items[*index];
        place->before = place->now;
        place->renamed_from = NO_OFFSET;
        place->is_touched = false;
    }
    tree->touched.count = 0;
    for (size_t i = commit->changes.start; ok && i < commit->changes.end; i++)
        ok = apply_change(tree, &stream->changes.items[i]);
    return ok;
}

void git_tree_drop(GitTree *tree, size_t index)
{
    (void)set_file(tree, index, (GitFile){0}, NO_OFFSET);
}

void git_tree_free(GitTree *tree)
{
    ARRAY_FREE(&tree->places);
    ARRAY_FREE(&tree->touched);
    table_free(&tree->by_path);
    arena_free(&tree->paths);
}
