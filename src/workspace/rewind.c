#include "src/workspace/rewind.h"

#include <assert.h>

bool rewind_start(Rewind *rewind, Slice content, FileTraits traits, Error *error)
{
    source_free(&rewind->older);
    rewind->older = (Source){0};
    return buffer_assign(&rewind->older_content, content, error) &&
           commit_load_source(&rewind->older, buffer_slice(&rewind->older_content), rewind->path,
                              traits, error);
}

void rewind_skip(Rewind *rewind, size_t index)
{
    assert(!span_size(rewind->skipped) || rewind->skipped.start == index + 1);
    rewind->skipped = (Span){index, span_size(rewind->skipped) ? rewind->skipped.end : index + 1};
}

static bool undo_skipped(Rewind *rewind, const Steps *steps, FileTraits traits, Error *error)
{
    const Span skipped = rewind->skipped;
    rewind->skipped = (Span){0, 0};
    source_free(&rewind->older);
    rewind->older = (Source){0};
    return steps_undo(steps, skipped, &rewind->older_content, error) &&
           commit_load_source(&rewind->older, buffer_slice(&rewind->older_content), rewind->path,
                              traits, error);
}

bool rewind_step(Rewind *rewind, const Steps *steps, size_t index, Error *error)
{
    assert(!span_size(rewind->skipped) || rewind->skipped.start == index + 1);
    Step *step = &steps->steps.items[index];
    Lineage lineage = {0};
    if (span_size(rewind->skipped) && !undo_skipped(rewind, steps, step->traits, error))
        return false;
    diff_free(&rewind->diff);
    rewind->diff = (Diff){0};
    source_free(&rewind->newer);
    rewind->newer = rewind->older;
    rewind->older = (Source){0};
    buffer_move(&rewind->newer_content, &rewind->older_content);
    delta_invert(&step->delta);
    bool ok = step->action == FILE_ADDED ||
              delta_apply(&step->delta, buffer_slice(&rewind->newer_content),
                          &rewind->older_content, error);
    delta_invert(&step->delta);
    const Source *older = &rewind->older, *newer = &rewind->newer;
    ok = ok &&
         commit_load_source(&rewind->older, buffer_slice(&rewind->older_content), rewind->path,
                            step->traits, error) &&
         lineage_read(step->lineage, &lineage, error) &&
         diff_init(&rewind->diff, older->text, newer->text,
                   older->raw.size ? diff_common_format(older->format, newer->format)
                                   : newer->format,
                   &lineage, rewind->vocabulary, error);
    lineage_free(&lineage);
    return ok;
}

void rewind_free(Rewind *rewind)
{
    diff_free(&rewind->diff);
    source_free(&rewind->older);
    source_free(&rewind->newer);
    buffer_free(&rewind->older_content);
    buffer_free(&rewind->newer_content);
}
