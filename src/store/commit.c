#include "src/store/commit.h"

#include "merge/diff/diff.h"

/* In a stored number, the kind lies below this bit. */
enum { SUSPECT_BIT = 4 };

uint64_t traits_number(FileTraits traits)
{
    return traits.kind + (traits.is_suspect ? SUSPECT_BIT : 0U);
}

FileTraits traits_from(uint64_t number)
{
    return (FileTraits){(FileKind)min_size(number % SUSPECT_BIT, KIND_LINK), number & SUSPECT_BIT};
}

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
    Slice path = slice_of(change.path), from = slice_of(change.from ? change.from : "");
    if (!arena_keep(&commit->arena, &path) || (change.from && !arena_keep(&commit->arena, &from)) ||
        !arena_keep(&commit->arena, &change.payload) ||
        !arena_keep(&commit->arena, &change.lineage))
        return out_of_memory(error);
    change.path = path.data;
    change.from = change.from ? from.data : NULL;
    return allocated(ARRAY_PUSH(&commit->changes, change), error);
}

bool commit_add_edit(Commit *commit, FileChange change, const Source *older, const Source *newer,
                     Lineage *lineage, const Vocabulary *vocabulary, bool *is_sound, Error *error)
{
    Delta delta = {0};
    Buffer operations = {0}, written = {0};
    bool ok = diff_sources(older, newer, lineage, vocabulary, &delta, is_sound, error) &&
              delta_encode(&delta, &operations, error);
    lineage_write(lineage, &written);
    change.action = FILE_EDITED;
    change.payload = buffer_slice(&operations);
    change.lineage = buffer_slice(&written);
    ok = ok && buffer_ok(&written, error) &&
         ((is_sound && !*is_sound) || commit_add_change(commit, change, error));
    ARRAY_FREE(&delta);
    buffer_free(&operations);
    buffer_free(&written);
    return ok;
}

bool commit_load_source(Source *source, Slice raw, const char *path, FileTraits traits,
                        Error *error)
{
    if (traits.is_suspect)
        return source_load_part(source, raw, path, error);
    /* What only looks like XML may have been committed as text. */
    return source_read(source, raw, path, error) &&
           (source->surely_xml || source_check(source, error));
}

void commit_free(Commit *commit)
{
    ARRAY_FREE(&commit->changes);
    arena_free(&commit->arena);
    *commit = (Commit){0};
}
