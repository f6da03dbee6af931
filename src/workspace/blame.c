/* One trace, `alive`, says which bytes of the blamed text exist in the version in hand, and where.
 * It starts as the whole text, and is composed with the inverse of each step's lineage, newest step
 * first. The gaps between its pieces are where bytes came in or were parted. A word is credited to
 * the first step whose undoing opens or widens a gap in it, which is the last one that changed it.
 *
 * Texts are read and matched only for a step that has no lineage. The shortcut is that each step
 * counts by itself: a word that one version deleted and a later one brought back is the later
 * one's. */
#include "src/workspace/blame.h"

#include "merge/diff/tracing.h"
#include "model/tree/scan.h"
#include "src/workspace/connect.h"
#include "src/workspace/differences.h"
#include "src/workspace/rewind.h"

/* In place of a version, until a word has its credit. */
#define UNCREDITED NO_OFFSET

static bool split_into_words(Slice text, Format format, Blame *blame)
{
    for (size_t at = bom_size(text), end = 0; (at = skip_space(text, at)) < text.size; at = end) {
        const Slice word = slice_cut(text, 0, scan_word(text, at, format == FORMAT_XML));
        end = format == FORMAT_XML ? min_size(slice_find_byte(word, at, '>') + 1, word.size)
                                   : word.size;
        if (!ARRAY_PUSH(&blame->words, (Blamed){{at, end}, {NULL, UNCREDITED}}))
            return false;
    }
    return true;
}

/* Credits every word that has no credit yet and is not all on one side of `gap`. */
static void credit_words(Blame *blame, Span gap, Credit credit)
{
    size_t low = 0, high = blame->words.count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (blame->words.items[middle].span.end <= gap.start)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < blame->words.count && blame->words.items[low].span.start < gap.end; low++)
        if (blame->words.items[low].credit.version == UNCREDITED)
            blame->words.items[low].credit = credit;
}

/* In the blamed text. The last gap, at `alive->count`, has no end. */
static Span gap_before(const Trace *alive, size_t index)
{
    return (Span){index ? alive->items[index - 1].from + alive->items[index - 1].size : 0,
                  index < alive->count ? alive->items[index].from : SIZE_MAX};
}

/* Takes `alive` back over a step that kept `kept`, which it uses up, and credits the words that
 * are no longer whole. */
static bool blame_step(Trace *kept, Trace *alive, Credit credit, Blame *blame, Error *error)
{
    Trace before = {0};
    trace_invert(kept);
    const bool ok = trace_append(&before, alive) && trace_extend(alive, kept);
    for (size_t i = 0, old = 0; ok && i <= alive->count; i++) {
        const Span gap = gap_before(alive, i);
        while (old < before.count && gap_before(&before, old).start < gap.start)
            old++;
        if (gap_before(&before, old).start != gap.start || gap_before(&before, old).end != gap.end)
            credit_words(blame, gap, credit);
    }
    ARRAY_FREE(&before);
    return allocated(ok, error);
}

static bool blame_diff(const Diff *diff, Trace *alive, Credit credit, Blame *blame, Error *error)
{
    Trace kept = {0};
    const bool ok =
        diff_trace(diff, &kept, error) && blame_step(&kept, alive, credit, blame, error);
    ARRAY_FREE(&kept);
    return ok;
}

/* Only a step that has no lineage needs its texts. */
static bool blame_version(Rewind *rewind, size_t index, Trace *alive, Blame *blame, Error *error)
{
    const Step *step = &blame->steps.steps.items[index];
    const Credit credit = {step->author, step->version};
    Lineage lineage = {0};
    bool ok = step->action == FILE_ADDED || lineage_read(step->lineage, &lineage, error);
    if (ok && (lineage.is_known || step->action == FILE_ADDED)) {
        rewind_skip(rewind, index);
        ok = blame_step(&lineage.kept, alive, credit, blame, error);
    } else if (ok) {
        ok = rewind_step(rewind, &blame->steps, index, error) &&
             blame_diff(&rewind->diff, alive, credit, blame, error);
    }
    lineage_free(&lineage);
    return ok;
}

static bool load_earlier(Workspace *workspace, const Tracked *tracked, size_t version, Blame *blame,
                         Error *error)
{
    const Steps *steps = &blame->steps;
    return ((steps->steps.count && ARRAY_LAST(&steps->steps).action != FILE_REMOVED) ||
            FAIL(error, "%s: version %zu has no such file", tracked->path, version)) &&
           repository_content(&workspace->repository, tracked->file, version, &blame->content,
                              error) &&
           commit_load_source(&blame->earlier, buffer_slice(&blame->content), tracked->path,
                              ARRAY_LAST(&steps->steps).traits, error);
}

/* Reads the steps up to the blamed version, and its text unless it is the working file. */
static bool load(Workspace *workspace, const Tracked *tracked, size_t version, Blame *blame,
                 Error *error)
{
    const bool is_working = version == WORKING_FILES;
    const Span versions = {0, is_working ? workspace->version : version};
    if (!is_working && !workspace_check_version(workspace, version, error))
        return false;
    if (tracked->base_path &&
        !steps_read(&workspace->repository, tracked->file, versions, &blame->steps, error))
        return false;
    return is_working || load_earlier(workspace, tracked, version, blame, error);
}

static bool blame_uncommitted(const Working *working, Trace *alive, Blame *blame, Error *error)
{
    Diff diff = {0};
    const bool ok = working_diff(working, &diff, error) &&
                    blame_diff(&diff, alive, (Credit){NULL, 0}, blame, error);
    diff_free(&diff);
    return ok;
}

bool blame_find(Workspace *workspace, const Tracked *tracked, Working *working, size_t version,
                Blame *blame, Error *error)
{
    const bool is_working = version == WORKING_FILES;
    *blame = (Blame){.source = is_working ? &working->now : &blame->earlier};
    const Source *source = blame->source;
    const Steps *steps = &blame->steps;
    if (!load(workspace, tracked, version, blame, error))
        return false;
    if (source->format == FORMAT_BINARY)
        return FAIL(error, "%s: a binary file has no words to blame; pleach log lists its versions",
                    tracked->path);
    const Slice committed = is_working ? working->base.raw : source->raw;
    const FileTraits traits =
        steps->steps.count ? ARRAY_LAST(&steps->steps).traits : tracked->traits;
    Rewind rewind = {.path = tracked->base_path, .vocabulary = &working->rules.settings.vocabulary};
    Trace alive = {0};
    bool ok = allocated(split_into_words(source->text, source->format, blame) &&
                            trace_keep(&alive, 0, 0, source->text.size),
                        error) &&
              (!is_working || blame_uncommitted(working, &alive, blame, error)) &&
              rewind_start(&rewind, committed, traits, error);
    for (size_t i = steps->steps.count; ok && alive.count && i-- > 0;)
        ok = blame_version(&rewind, i, &alive, blame, error);
    rewind_free(&rewind);
    ARRAY_FREE(&alive);
    return ok;
}

void blame_free(Blame *blame)
{
    ARRAY_FREE(&blame->words);
    source_free(&blame->earlier);
    buffer_free(&blame->content);
    steps_free(&blame->steps);
}
