#include "src/store/steps.h"

#include "model/edit/rope.h"
#include "src/store/schema.h"

#include <assert.h>

/* The columns are the author, and then those of `changes`. */
static bool read_step(Query *query, Steps *steps, Error *error)
{
    Step step = {.version = (size_t)query_number(query, 1 + CHANGES_VERSION),
                 .action = (FileAction)query_number(query, 1 + CHANGES_ACTION),
                 .digest = digest_from(query_bytes(query, 1 + CHANGES_DIGEST)),
                 .traits = traits_from(query_number(query, 1 + CHANGES_TRAITS))};
    Slice author = query_bytes(query, 0), stored;
    /* A file that comes back does so as an edit of the content that it last had. */
    if (steps->steps.count && ARRAY_LAST(&steps->steps).action == FILE_REMOVED)
        steps->steps.count--;
    if (!contents_keep_cell(query, 1 + CHANGES_OPERATIONS, &steps->arena, &stored, error) ||
        !contents_keep_cell(query, 1 + CHANGES_LINEAGE, &steps->arena, &step.lineage, error) ||
        !allocated(arena_keep(&steps->arena, &author) && ARRAY_PUSH(&steps->steps, step), error))
        return false;
    ARRAY_LAST(&steps->steps).author = author.data;
    if (step.action != FILE_EDITED || delta_decode(stored, &ARRAY_LAST(&steps->steps).delta, error))
        return true;
    return error->kind != ERROR_MEMORY &&
           FAIL_DAMAGED(query->database, "a version's operations cannot be read", error);
}

bool steps_read(Repository *repository, size_t file, Span range, Steps *steps, Error *error)
{
    Query query = query_start(
        &repository->database,
        "SELECT author, changes.* FROM changes CROSS JOIN versions"
        " WHERE file = ? AND version > ? AND version <= ? AND number = version ORDER BY version",
        VALUES(number_value(file), number_value(range.start), number_value(range.end)));
    bool ok = true;
    while (ok && query_next(&query))
        ok = read_step(&query, steps, error);
    return query_end(&query, ok, error);
}

void steps_free(Steps *steps)
{
    EACH (step, &steps->steps)
        ARRAY_FREE(&step->delta);
    ARRAY_FREE(&steps->steps);
    arena_free(&steps->arena);
}

/* On a rope, so that each costs what it changed and not the size of the file. */
bool steps_undo(const Steps *steps, Span range, Buffer *content, Error *error)
{
    assert(range.start <= range.end && range.end <= steps->steps.count);
    Rope rope;
    Buffer older = {0};
    bool ok = rope_init(&rope, buffer_slice(content), '\n');
    for (size_t i = range.end; i-- > range.start;) {
        /* Earlier operations are undone first, so each offset of the older version holds. */
        EACH (operation, &steps->steps.items[i].delta) {
            const Span span = {operation->at, operation->at + operation->inserted.size};
            /* Only damage makes one reach beyond the text. */
            if (ok && span.end <= rope_size(&rope))
                ok = rope_replace(&rope, span, operation->removed);
        }
    }
    if (ok)
        rope_read(&rope, (Span){0, rope_size(&rope)}, &older);
    rope_free(&rope);
    buffer_move(content, &older);
    return allocated(ok && !content->failed, error);
}

bool steps_count(Repository *repository, size_t file, Span range, size_t *count, Error *error)
{
    uint64_t number = 0;
    const bool ok = database_number(
        &repository->database,
        "SELECT count(*) FROM changes WHERE file = ? AND version > ? AND version <= ?",
        VALUES(number_value(file), number_value(range.start), number_value(range.end)), &number,
        error);
    *count = (size_t)number;
    return ok;
}
