#include "src/workspace/incoming.h"

#include "merge/diff/tracing.h"
#include "src/system/files.h"

/* Fills in the unknown ones among `lineages`, which has one for each of the first `count` steps. */
static bool infer_steps(const Step *steps, size_t count, const Source *older, const char *path,
                        const Vocabulary *vocabulary, Lineage *lineages, Error *error)
{
    Buffer before = {0}, after = {0};
    bool ok = buffer_assign(&before, older->raw, error);
    for (size_t i = 0; ok && i < count; i++) {
        Source from = {0}, to = {0};
        ok = delta_apply(&steps[i].delta, buffer_slice(&before), &after, error) &&
             (lineages[i].is_known ||
              (commit_load_source(&from, buffer_slice(&before), path, steps[i].traits, error) &&
               commit_load_source(&to, buffer_slice(&after), path, steps[i].traits, error) &&
               diff_infer(from.text, to.text, diff_common_format(from.format, to.format),
                          vocabulary, &lineages[i], error)));
        source_free(&from);
        source_free(&to);
        buffer_move(&before, &after);
    }
    buffer_free(&before);
    return ok;
}

bool incoming_lineage(const Steps *steps, const Source *older, const char *path,
                      const Vocabulary *vocabulary, Lineage *lineage, Error *error)
{
    const size_t count = steps->steps.count;
    size_t unknown_end = 0;
    lineage_free(lineage);
    EACH (step, &steps->steps)
        if (step->action != FILE_EDITED)
            return true;
    if (!count || (older->format != FORMAT_XML && older->format != FORMAT_TEXT))
        return true;
    Lineage *lineages = calloc(count, sizeof *lineages);
    if (!lineages)
        return out_of_memory(error);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = lineage_read(steps->steps.items[i].lineage, &lineages[i], error);
        unknown_end = lineages[i].is_known ? unknown_end : i + 1;
    }
    /* A single unknown step is left to whoever matches it. */
    ok = ok &&
         (!unknown_end || count == 1 ||
          infer_steps(steps->steps.items, unknown_end, older, path, vocabulary, lineages, error)) &&
         allocated(lineage_fold(lineages, count), error);
    *lineage = lineages[0];
    for (size_t i = 1; i < count; i++)
        lineage_free(&lineages[i]);
    free(lineages);
    return ok;
}

bool incoming_lineage_since(Workspace *workspace, const Tracked *tracked, const Working *working,
                            size_t version, const Source *older, Lineage *lineage, Error *error)
{
    const Vocabulary *vocabulary = &working->rules.settings.vocabulary;
    Steps steps = {0};
    lineage_free(lineage);
    bool ok = true;
    if (tracked->base_path && slice_equal(older->raw, working->base.raw))
        ok = allocated(lineage_set_unchanged(lineage, older->text.size), error);
    else if (tracked->base_path)
        ok = steps_read(&workspace->repository, tracked->file, (Span){version, workspace->version},
                        &steps, error) &&
             incoming_lineage(&steps, older, tracked->base_path, vocabulary, lineage, error);
    if (working->lineage.is_known)
        ok = ok && allocated(lineage_extend(lineage, &working->lineage), error);
    else
        ok = ok && diff_infer_onward(working->base.text, working->now.text,
                                     diff_common_format(working->base.format, working->now.format),
                                     vocabulary, lineage, error);
    steps_free(&steps);
    return ok;
}

/* Whether the delta changes more than white space in `*span`, which it then carries across. */
static bool touches(const Delta *delta, Direction direction, Span *span)
{
    Span moved = *span;
    size_t shift = 0; /* from the older version's offsets to the newer's */
    bool is_touched = false;
    EACH (operation, delta) {
        const size_t at = operation->at + (direction == BACKWARDS ? shift : 0);
        /* The size of its bytes in the version that the span is in, and in the other. */
        const size_t here =
            direction == FORWARDS ? operation->removed.size : operation->inserted.size;
        const size_t there = operation->removed.size + operation->inserted.size - here;
        shift += operation->inserted.size - operation->removed.size;
        if (at > span->end)
            break;
        const bool is_in_word = operation->kind == NODE_CHARACTERS && at + here >= span->start;
        is_touched |= operation->kind != NODE_SEPARATOR &&
                      (is_in_word || (at < span->end && at + here > span->start));
        if (at + here <= span->start)
            moved.start += there - here;
        if (at + here <= span->end && at < span->end)
            moved.end += there - here;
    }
    *span = (Span){moved.start, max_size(moved.start, moved.end)};
    return is_touched;
}

Credit incoming_last_credit(const Steps *steps)
{
    if (!steps->steps.count)
        return (Credit){"remote", 0};
    return (Credit){ARRAY_LAST(&steps->steps).author, ARRAY_LAST(&steps->steps).version};
}

Credit incoming_credit(void *context, Span base, Span remote)
{
    const Steps *steps = context;
    const size_t count = steps->steps.count;
    /* What is still there is followed back to its author; what is gone, on to who removed it. */
    const Direction direction = span_size(remote) ? BACKWARDS : FORWARDS;
    Credit credit = incoming_last_credit(steps);
    for (size_t i = 0; i < count && count > 1; i++) {
        const Step *step = &steps->steps.items[direction == FORWARDS ? i : count - 1 - i];
        if (!touches(&step->delta, direction, direction == FORWARDS ? &base : &remote))
            continue;
        credit = (Credit){step->author, step->version};
        if (direction == BACKWARDS || !span_size(base))
            break;
    }
    return credit;
}

/* Replaces `content` by what the steps make of `start`. */
static bool replay(const Steps *steps, Slice start, Buffer *content, Error *error)
{
    Buffer older = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < steps->steps.count; i++) {
        if (i)
            buffer_move(&older, content);
        ok = delta_apply(&steps->steps.items[i].delta, i ? buffer_slice(&older) : start, content,
                         error);
    }
    buffer_free(&older);
    return ok;
}

static bool read_regular_file(Workspace *workspace, const char *path, Buffer *content, Error *error)
{
    struct stat status;
    return path && lstat(workspace_path(workspace, path), &status) == 0 &&
           S_ISREG(status.st_mode) && file_read(workspace_path(workspace, path), content, error);
}

/* A few steps on what is here are quicker than unpacking the file. The file on disk is taken for
 * the reference unchecked, since the result is checked. If anything goes wrong on this way, the
 * long one gives the same content or the error. */
bool incoming_content(Workspace *workspace, const Tracked *tracked, const FileChange *remote,
                      Span versions, const Buffer *reference, Buffer *content, Error *error)
{
    enum { MOST_STEPS = 3 }; /* each copies the whole file */
    Repository *repository = &workspace->repository;
    Steps steps = {0};
    Buffer on_disk = {0};
    Error ignored;
    size_t count = 0;
    const bool are_few = tracked->base_path &&
                         steps_count(repository, remote->file, versions, &count, &ignored) &&
                         count && count <= MOST_STEPS;
    const bool is_replayed =
        are_few && (reference || read_regular_file(workspace, tracked->path, &on_disk, &ignored)) &&
        steps_read(repository, remote->file, versions, &steps, &ignored) &&
        replay(&steps, buffer_slice(reference ? reference : &on_disk), content, &ignored);
    steps_free(&steps);
    buffer_free(&on_disk);
    return (is_replayed && digest_equal(digest_of(buffer_slice(content)), remote->digest)) ||
           repository_content(repository, remote->file, versions.end, content, error);
}
