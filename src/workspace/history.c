/* No history is stored by node. It is worked out by carrying the nodes, as the offsets where they
 * start, backwards over the file's steps: an editor's unsaved work, what is saved, and then each
 * version. A step whose diff shows a node changed, moved or new is told of, and a node is followed
 * until it is new.
 *
 * Most versions leave a given node alone. Where a lineage shows its bytes kept in one piece that
 * has not moved, the offsets are only shifted and no text is read, so the cost follows the versions
 * that matter.
 *
 * When the last node has turned out new, it may have been pasted from a cut in an earlier version.
 * The lineages are then composed backwards until that cut is found. Only the first of the nodes
 * that were left is sought in this way. */
#include "src/workspace/history.h"

#include "model/tree/scan.h"
#include "src/workspace/incoming.h"
#include "src/workspace/rewind.h"

#include <assert.h>
#include <time.h>

void history_describe_time(uint64_t seconds, Buffer *line)
{
    struct tm local;
    char date[40];
    if (localtime_r(&(time_t){(time_t)seconds}, &local) &&
        strftime(date, sizeof date, "%Y-%m-%d %H:%M", &local))
        buffer_add_string(line, date);
}

void history_describe_version(const Commit *commit, Buffer *line)
{
    buffer_printf(line, "version %zu  %s  ", commit->number, commit->author);
    history_describe_time(commit->time, line);
}

void history_describe_stage(Stage stage, const char *author, Buffer *line)
{
    buffer_printf(line, "%s  %s", stage == STAGE_UNSAVED ? "not saved yet" : "saved, not committed",
                  author);
}

/* Replaces starts of nodes in one tree of a diff by those in the other, dropping what it lacks.
 * Going backwards, adds to `changed` those that differ, have moved or are missing. */
static bool carry_nodes(Diff *diff, Direction direction, Offsets *nodes, Subjects *changed)
{
    Tree *from = direction == FORWARDS ? &diff->older : &diff->newer;
    size_t kept = 0;
    EACH (start, nodes) {
        Node *node = NULL, *other = NULL;
        /* In plain text a sentence starts where its paragraph does. */
        if (!tree_node_starting(from, *start,
                                from->format == FORMAT_TEXT ? NODE_SENTENCE : NODE_ROOT, &node) ||
            (node && !matching_counterpart(&diff->matching, node, &other)))
            return false;
        const bool differs = node && (!other || matching_is_moved(&diff->matching, node) ||
                                      !slice_equal(node_text(node), node_text(other)));
        if (direction == BACKWARDS && differs &&
            !(ARRAY_PUSH(&changed->newer, node->span) &&
              (!other || ARRAY_PUSH(&changed->older, other->span))))
            return false;
        if (other)
            nodes->items[kept++] = other->span.start;
    }
    nodes->count = kept;
    return true;
}

static bool copy_offsets(const Offsets *from, Offsets *to)
{
    EACH (offset, from)
        if (!ARRAY_PUSH(to, *offset))
            return false;
    return true;
}

/* Starts rewinding at `head`, to which `steps` lead from `base`, and carries the nodes there. */
static bool go_forwards(Workspace *workspace, const Tracked *tracked, const Source *base,
                        const Steps *steps, size_t head, Rewind *rewind, Offsets *nodes,
                        Error *error)
{
    const Source *newest = &rewind->older;
    Buffer content = {0};
    Lineage lineage = {0};
    Diff diff = {0};
    const bool ok =
        repository_content(&workspace->repository, tracked->file, head, &content, error) &&
        rewind_start(rewind, buffer_slice(&content), ARRAY_LAST(&steps->steps).traits, error) &&
        incoming_lineage(steps, base, rewind->path, rewind->vocabulary, &lineage, error) &&
        diff_init(&diff, base->text, newest->text, diff_common_format(base->format, newest->format),
                  &lineage, rewind->vocabulary, error) &&
        allocated(carry_nodes(&diff, FORWARDS, nodes, NULL), error);
    diff_free(&diff);
    lineage_free(&lineage);
    buffer_free(&content);
    return ok;
}

/* Starts rewinding at the newest version if that still has any of the nodes, and otherwise at the
 * workspace's. `nodes` start in `base`, and end in the version that `*version` is set to. */
static bool start_at_newest(Workspace *workspace, const Tracked *tracked, const Source *base,
                            Rewind *rewind, Offsets *nodes, size_t *version, Error *error)
{
    Steps steps = {0};
    Offsets later = {0};
    bool ok = repository_head(&workspace->repository, version, error) &&
              steps_read(&workspace->repository, tracked->file,
                         (Span){workspace->version, *version}, &steps, error);
    if (ok && steps.steps.count && ARRAY_LAST(&steps.steps).action != FILE_REMOVED)
        ok = allocated(copy_offsets(nodes, &later), error) &&
             go_forwards(workspace, tracked, base, &steps, *version, rewind, &later, error);
    steps_free(&steps);
    if (ok && later.count) {
        ARRAY_FREE(nodes);
        *nodes = later;
        return true;
    }
    ARRAY_FREE(&later);
    *version = workspace->version;
    return ok && rewind_start(rewind, base->raw, tracked->traits, error);
}

/* One step in the life of a file. */
typedef struct {
    Diff *diff;
    const Source *older, *newer;
    Stage stage;
    Repository *repository; /* with `version`, if it is committed */
    size_t version;
} Transition;

static bool tell_subjects(Transition transition, const Subjects *subjects, HistoryReader reader,
                          Error *error)
{
    Commit commit = {0};
    const bool ok =
        (!transition.repository || repository_commit(transition.repository, transition.version,
                                                     WITHOUT_CHANGES, &commit, error)) &&
        reader.heading(reader.audience.context, transition.stage,
                       transition.repository ? &commit : NULL, error) &&
        (!transition.older->raw.size ||
         audience_tell_diff(transition.diff, transition.older, transition.newer, subjects,
                            reader.audience, error));
    commit_free(&commit);
    return ok;
}

/* Tells what the step did to the nodes, and takes them back to before it. */
static bool tell_transition(Transition transition, Offsets *nodes, HistoryReader reader,
                            Error *error)
{
    Subjects changed = {0};
    const bool ok = allocated(carry_nodes(transition.diff, BACKWARDS, nodes, &changed), error) &&
                    (!changed.newer.count || tell_subjects(transition, &changed, reader, error));
    ARRAY_FREE(&changed.older);
    ARRAY_FREE(&changed.newer);
    return ok;
}

bool history_tell_unsaved(const Edited *edited, Offsets *nodes, HistoryReader reader, Error *error)
{
    Source loaded = {0}, written = {0};
    Diff diff = {0};
    const bool ok = source_load_part(&loaded, edited->loaded, edited->path, error) &&
                    source_load_part(&written, edited->edited, edited->path, error) &&
                    diff_init(&diff, loaded.text, edited->text,
                              loaded.raw.size ? diff_common_format(loaded.format, written.format)
                                              : written.format,
                              edited->lineage, NULL, error) &&
                    tell_transition((Transition){&diff, &loaded, &written, STAGE_UNSAVED, NULL, 0},
                                    nodes, reader, error);
    diff_free(&diff);
    source_free(&loaded);
    source_free(&written);
    return ok;
}

/* A node that came with one version may have left with an earlier one, as by cut and paste. */
typedef struct {
    size_t start;    /* in the text of the version that brought it */
    Lineage lineage; /* from the version in hand to that one; unknown if no node is sought */
} CutSearch;

static bool comes_as_parcel(const Lineage *lineage, size_t start)
{
    EACH (parcel, &lineage->returned)
        EACH (piece, &parcel->trace)
            if (start >= piece->to && start - piece->to < piece->size)
                return true;
    return false;
}

/* Takes the search back over a step. Sets `*found` to the node's start before it, or NO_OFFSET. */
static bool seek_back(CutSearch *search, const Step *step, size_t *found, Error *error)
{
    Lineage longer = {0};
    const bool ok = lineage_read(step->lineage, &longer, error) &&
                    allocated(lineage_extend(&longer, &search->lineage), error);
    lineage_free(&search->lineage);
    search->lineage = longer;
    *found = NO_OFFSET;
    EACH (piece, &longer.kept)
        if (search->start >= piece->to && search->start - piece->to < piece->size)
            *found = piece->from + (search->start - piece->to);
    if (!comes_as_parcel(&longer, search->start))
        lineage_free(&search->lineage);
    return ok;
}

/* Tells of the step that removed the node at `start` in its older text. */
static bool tell_removal(Transition transition, size_t start, HistoryReader reader, Error *error)
{
    Span span = {start, start + 1};
    return tell_subjects(transition, &(Subjects){.older = {&span, 1, 1}}, reader, error);
}

/* The bytes that must be untouched for a node to be. An element ends itself. Other nodes end where
 * their surroundings say, so a little of those counts too. */
static Span extent_of(const Source *source, size_t start)
{
    enum { BLANK_LINE = 2 }; /* the bytes that part two paragraphs */
    const Slice text = source->text;
    if (source->format == FORMAT_XML && slice_has_at(text, start, "<"))
        return (Span){start, scan_element(text, start)};
    if (source->format == FORMAT_TEXT)
        return (Span){start - min_size(start, BLANK_LINE),
                      min_size(scan_paragraph(text, start) + BLANK_LINE, text.size)};
    return (Span){start - min_size(start, 1),
                  min_size(slice_find_byte(text, start, '<') + 1, text.size)};
}

/* Replaces `spans` by the extents of the nodes in the text that the rewind has reached. */
static bool measure_nodes(const Rewind *rewind, const Offsets *nodes, Spans *spans)
{
    spans->count = 0;
    EACH (start, nodes)
        if (!ARRAY_PUSH(spans, extent_of(&rewind->older, *start)))
            return false;
    return true;
}

/* Where bytes were before a step that kept them in one piece and did not move it; else
 * NO_OFFSET. */
static size_t origin_of(const Trace *kept, Span span)
{
    EACH (piece, kept)
        if (!piece->moves && piece->to <= span.start && span.end <= piece->to + piece->size)
            return piece->from + (span.start - piece->to);
    return NO_OFFSET;
}

/* Takes the nodes back over a step, if it has done nothing to them. */
static bool pass_step(const Step *step, Offsets *nodes, Spans *spans, bool *is_passed, Error *error)
{
    assert(spans->count == nodes->count);
    Lineage lineage = {0};
    const bool ok = lineage_read(step->lineage, &lineage, error);
    *is_passed = ok && step->action == FILE_EDITED && lineage.is_known && nodes->count;
    EACH (span, spans)
        *is_passed = *is_passed && origin_of(&lineage.kept, *span) != NO_OFFSET;
    for (size_t i = 0; *is_passed && i < spans->count; i++) {
        Span *span = &spans->items[i];
        const size_t origin = origin_of(&lineage.kept, *span);
        nodes->items[i] = origin + (nodes->items[i] - span->start);
        *span = (Span){origin, origin + span_size(*span)};
    }
    lineage_free(&lineage);
    return ok;
}

static bool tell_versions(Workspace *workspace, Rewind *rewind, Steps *steps, Offsets *nodes,
                          HistoryReader reader, Error *error)
{
    CutSearch search = {0};
    Spans spans = {0};
    bool ok = true, is_passed = false;
    for (size_t i = steps->steps.count;
         ok && (nodes->count || search.lineage.is_known) && i-- > 0;) {
        Step *step = &steps->steps.items[i];
        const Transition transition = {&rewind->diff,   &rewind->older,         &rewind->newer,
                                       STAGE_COMMITTED, &workspace->repository, step->version};
        size_t found = NO_OFFSET;
        ok = (is_passed || allocated(measure_nodes(rewind, nodes, &spans), error)) &&
             pass_step(step, nodes, &spans, &is_passed, error);
        if (is_passed) {
            rewind_skip(rewind, i);
            continue;
        }
        ok = ok && rewind_step(rewind, steps, i, error);
        if (!nodes->count) {
            ok = ok && seek_back(&search, step, &found, error) &&
                 (found == NO_OFFSET || (tell_removal(transition, found, reader, error) &&
                                         allocated(ARRAY_PUSH(nodes, found), error)));
            continue;
        }
        search.start = nodes->items[0];
        ok = ok && tell_transition(transition, nodes, reader, error) &&
             (nodes->count || lineage_read(step->lineage, &search.lineage, error));
        if (!comes_as_parcel(&search.lineage, search.start))
            lineage_free(&search.lineage);
    }
    lineage_free(&search.lineage);
    ARRAY_FREE(&spans);
    return ok;
}

bool history_tell_stored(Workspace *workspace, const Tracked *tracked, Working *working,
                         const Offsets *nodes, HistoryReader reader, Error *error)
{
    Rewind rewind = {.vocabulary = &working->rules.settings.vocabulary, .path = tracked->base_path};
    Offsets followed = {0};
    Steps steps = {0};
    Diff local = {0};
    size_t version = 0;
    bool ok =
        allocated(copy_offsets(nodes, &followed), error) && working_diff(working, &local, error) &&
        tell_transition((Transition){&local, &working->base, &working->now, STAGE_SAVED, NULL, 0},
                        &followed, reader, error) &&
        (!tracked->base_path ||
         (start_at_newest(workspace, tracked, &working->base, &rewind, &followed, &version,
                          error) &&
          steps_read(&workspace->repository, tracked->file, (Span){0, version}, &steps, error)));
    ok = ok && tell_versions(workspace, &rewind, &steps, &followed, reader, error);
    diff_free(&local);
    rewind_free(&rewind);
    steps_free(&steps);
    ARRAY_FREE(&followed);
    return ok;
}
