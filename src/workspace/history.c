#include "src/workspace/history.h"

#include "merge/diff/tracing.h"
#include "model/tree/scan.h"
#include "src/workspace/connect.h"
#include "src/workspace/incoming.h"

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

/* A file going back in time, one step after the other. */
typedef struct {
    const Working *working;
    const char *path;
    Span skipped;       /* indices of steps that were passed without being undone */
    Buffer contents[2]; /* older and newer */
    Source sources[2];
    Diff diff;
} Rewind;

static bool rewind_start(Rewind *rewind, Slice content, Traits traits, Error *error)
{
    return buffer_assign(&rewind->contents[0], content, error) &&
           commit_load_source(&rewind->sources[0], buffer_slice(&rewind->contents[0]), rewind->path,
                              traits, error);
}

/* Passes a step whose lineage says all that is wanted, at no cost in the size of the file. */
static void rewind_skip(Rewind *rewind, size_t index)
{
    rewind->skipped = (Span){index, span_size(rewind->skipped) ? rewind->skipped.end : index + 1};
}

/* Undoes a step, and leaves in `diff` what it did. */
static bool rewind_step(Rewind *rewind, const Steps *steps, size_t index, Error *error)
{
    Step *step = &steps->steps.items[index];
    Lineage lineage = {0};
    if (span_size(rewind->skipped)) {
        source_free(&rewind->sources[0]);
        rewind->sources[0] = (Source){0};
        if (!steps_undo(steps, rewind->skipped, &rewind->contents[0], error) ||
            !commit_load_source(&rewind->sources[0], buffer_slice(&rewind->contents[0]),
                                rewind->path, step->traits, error))
            return false;
        rewind->skipped = (Span){0, 0};
    }
    diff_free(&rewind->diff);
    rewind->diff = (Diff){0};
    source_free(&rewind->sources[1]);
    rewind->sources[1] = rewind->sources[0];
    rewind->sources[0] = (Source){0};
    buffer_move(&rewind->contents[1], &rewind->contents[0]);
    delta_invert(&step->delta);
    bool ok =
        step->action == FILE_ADDED ||
        delta_apply(&step->delta, buffer_slice(&rewind->contents[1]), &rewind->contents[0], error);
    delta_invert(&step->delta);
    const Source *older = &rewind->sources[0], *newer = &rewind->sources[1];
    ok = ok &&
         commit_load_source(&rewind->sources[0], buffer_slice(&rewind->contents[0]), rewind->path,
                            step->traits, error) &&
         lineage_read(step->lineage, &lineage, error) &&
         diff_init(&rewind->diff, older->text, newer->text,
                   older->raw.size ? diff_common_format(older->format, newer->format)
                                   : newer->format,
                   &lineage, &rewind->working->rules.settings.vocabulary, error);
    lineage_free(&lineage);
    return ok;
}

static void rewind_free(Rewind *rewind)
{
    diff_free(&rewind->diff);
    for (size_t i = 0; i < COUNT_OF(rewind->contents); i++) {
        source_free(&rewind->sources[i]);
        buffer_free(&rewind->contents[i]);
    }
}

/* Replaces starts of nodes in one tree of a diff by those in the other, dropping what it lacks.
 * Going backwards, adds to `changed` those that differ, have moved or are missing. */
static bool cross(Diff *diff, Direction direction, Offsets *nodes, Subjects *changed)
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

/* Follows the nodes on to the newest version if it still has them, and starts rewinding there. */
static bool start_at_newest(Workspace *workspace, const Tracked *tracked, Rewind *rewind,
                            Offsets *nodes, size_t *version, Error *error)
{
    const Source *base = &rewind->working->base;
    Steps steps = {0};
    Lineage lineage = {0};
    Offsets later = {0};
    bool ok = repository_head(&workspace->repository, version, error) &&
              repository_steps(&workspace->repository, tracked->file,
                               (Span){workspace->version, *version}, &steps, error);
    if (ok && steps.steps.count && ARRAY_LAST(&steps.steps).action != FILE_REMOVED) {
        EACH (start, nodes)
            ok = ok && allocated(ARRAY_PUSH(&later, *start), error);
        ok = ok &&
             repository_content(&workspace->repository, tracked->file, *version,
                                &rewind->contents[1], error) &&
             rewind_start(rewind, buffer_slice(&rewind->contents[1]),
                          ARRAY_LAST(&steps.steps).traits, error) &&
             steps_lineage(&steps, base, rewind->path, &rewind->working->rules.settings.vocabulary,
                           &lineage, error) &&
             diff_init(&rewind->diff, base->text, rewind->sources[0].text,
                       diff_common_format(base->format, rewind->sources[0].format), &lineage,
                       &rewind->working->rules.settings.vocabulary, error) &&
             allocated(cross(&rewind->diff, FORWARDS, &later, NULL), error);
    }
    if (ok && later.count) {
        ARRAY_FREE(nodes);
        *nodes = later;
    } else if (ok) {
        ARRAY_FREE(&later);
        source_free(&rewind->sources[0]);
        *version = workspace->version;
        ok = rewind_start(rewind, base->raw, tracked->traits, error);
    } else {
        ARRAY_FREE(&later);
    }
    steps_free(&steps);
    lineage_free(&lineage);
    return ok;
}

/* One step in the life of a file. */
typedef struct {
    Diff *diff;
    const Source *older, *newer;
    Stage stage;
    Repository *repository; /* with `version`, if it is committed */
    size_t version;
} Episode;

static bool tell_subjects(Episode episode, const Subjects *subjects, HistoryReader reader,
                          Error *error)
{
    Commit commit = {0};
    const bool ok = (!episode.repository || repository_commit(episode.repository, episode.version,
                                                              WITHOUT_CHANGES, &commit, error)) &&
                    reader.heading(reader.audience.context, episode.stage,
                                   episode.repository ? &commit : NULL, error) &&
                    (!episode.older->raw.size ||
                     differences_tell_of_file(episode.diff, episode.older, episode.newer, subjects,
                                              reader.audience, error));
    commit_free(&commit);
    return ok;
}

/* Tells what the step did to the nodes, and takes them back to before it. */
static bool tell_episode(Episode episode, Offsets *nodes, HistoryReader reader, Error *error)
{
    Subjects changed = {0};
    const bool ok = allocated(cross(episode.diff, BACKWARDS, nodes, &changed), error) &&
                    (!changed.newer.count || tell_subjects(episode, &changed, reader, error));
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
                    tell_episode((Episode){&diff, &loaded, &written, STAGE_UNSAVED, NULL, 0}, nodes,
                                 reader, error);
    diff_free(&diff);
    source_free(&loaded);
    source_free(&written);
    return ok;
}

/* A node that came with one version may have left with an earlier one, as by cut and paste. */
typedef struct {
    size_t start;    /* in the text of the version that brought it */
    Lineage lineage; /* from the version in hand to that one; unknown if no node is sought */
} Absence;

static bool comes_as_parcel(const Lineage *lineage, size_t start)
{
    EACH (parcel, &lineage->returned)
        EACH (piece, &parcel->trace)
            if (start >= piece->to && start - piece->to < piece->size)
                return true;
    return false;
}

/* Takes the search back over a step. Sets `*found` to the node's start before it, or NO_OFFSET. */
static bool seek_back(Absence *absence, const Step *step, size_t *found, Error *error)
{
    Lineage longer = {0};
    const bool ok = lineage_read(step->lineage, &longer, error) &&
                    allocated(lineage_extend(&longer, &absence->lineage), error);
    lineage_free(&absence->lineage);
    absence->lineage = longer;
    *found = NO_OFFSET;
    EACH (piece, &longer.kept)
        if (absence->start >= piece->to && absence->start - piece->to < piece->size)
            *found = piece->from + (absence->start - piece->to);
    if (!comes_as_parcel(&longer, absence->start))
        lineage_free(&absence->lineage);
    return ok;
}

/* Tells of the step that removed the node at `start` in its older text. */
static bool tell_removal(Episode episode, size_t start, HistoryReader reader, Error *error)
{
    Span span = {start, start + 1};
    return tell_subjects(episode, &(Subjects){.older = {&span, 1, 1}}, reader, error);
}

/* Replaces `spans` by those of the nodes in the text that the rewind has reached. */
static bool measure_nodes(Rewind *rewind, const Offsets *nodes, Spans *spans)
{
    const Source *source = &rewind->sources[0];
    spans->count = 0;
    EACH (start, nodes) {
        const bool is_element =
            source->format == FORMAT_XML && slice_has_at(source->text, *start, "<");
        /* Other nodes end where their surroundings say, so those must stay too. */
        const Span span =
            is_element ? (Span){*start, scan_element(source->text, *start)}
            : source->format == FORMAT_TEXT
                ? (Span){*start - min_size(*start, 2),
                         min_size(scan_paragraph(source->text, *start) + 2, source->text.size)}
                : (Span){
                      *start - min_size(*start, 1),
                      min_size(slice_find_byte(source->text, *start, '<') + 1, source->text.size)};
        if (!ARRAY_PUSH(spans, span))
            return false;
    }
    return true;
}

/* How far back a step puts bytes that it has left as they were; NO_OFFSET if it has not. */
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
    Absence absence = {0};
    Spans spans = {0};
    bool ok = true, is_passed = false;
    for (size_t i = steps->steps.count;
         ok && (nodes->count || absence.lineage.is_known) && i-- > 0;) {
        Step *step = &steps->steps.items[i];
        const Episode episode = {&rewind->diff,   &rewind->sources[0],    &rewind->sources[1],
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
            ok = ok && seek_back(&absence, step, &found, error) &&
                 (found == NO_OFFSET || (tell_removal(episode, found, reader, error) &&
                                         allocated(ARRAY_PUSH(nodes, found), error)));
            continue;
        }
        absence.start = nodes->items[0];
        ok = ok && tell_episode(episode, nodes, reader, error) &&
             (nodes->count || lineage_read(step->lineage, &absence.lineage, error));
        if (!comes_as_parcel(&absence.lineage, absence.start))
            lineage_free(&absence.lineage);
    }
    lineage_free(&absence.lineage);
    ARRAY_FREE(&spans);
    return ok;
}

bool history_tell_stored(Workspace *workspace, const Tracked *tracked, Working *working,
                         const Offsets *nodes, HistoryReader reader, Error *error)
{
    Rewind rewind = {.working = working, .path = tracked->base_path};
    Offsets followed = {0};
    Steps steps = {0};
    Diff local = {0};
    size_t version = 0;
    bool ok = true;
    EACH (start, nodes)
        ok = ok && allocated(ARRAY_PUSH(&followed, *start), error);
    ok = ok && working_diff(working, &local, error) &&
         tell_episode((Episode){&local, &working->base, &working->now, STAGE_SAVED, NULL, 0},
                      &followed, reader, error) &&
         (!tracked->base_path ||
          (start_at_newest(workspace, tracked, &rewind, &followed, &version, error) &&
           repository_steps(&workspace->repository, tracked->file, (Span){0, version}, &steps,
                            error)));
    ok = ok && tell_versions(workspace, &rewind, &steps, &followed, reader, error);
    diff_free(&local);
    rewind_free(&rewind);
    steps_free(&steps);
    ARRAY_FREE(&followed);
    return ok;
}

static bool split_into_words(Slice text, Format format, Blame *blame)
{
    for (size_t at = bom_size(text), end = 0; (at = skip_space(text, at)) < text.size; at = end) {
        const Slice word = slice_cut(text, 0, scan_word(text, at, format == FORMAT_XML));
        end = format == FORMAT_XML ? min_size(slice_find_byte(word, at, '>') + 1, word.size)
                                   : word.size;
        if (!ARRAY_PUSH(&blame->words, (Blamed){{at, end}, {NULL, NO_OFFSET}}))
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
        if (blame->words.items[low].credit.version == NO_OFFSET)
            blame->words.items[low].credit = credit;
}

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

bool blame_find(Workspace *workspace, const Tracked *tracked, Working *working, size_t version,
                Blame *blame, Error *error)
{
    const bool is_working = version == WORKING_FILES;
    Rewind rewind = {.working = working, .path = tracked->base_path};
    Trace alive = {0}; /* from the blamed text to that of the version in hand */
    Diff local = {0};
    *blame = (Blame){.source = is_working ? &working->now : &blame->earlier};
    const Source *source = blame->source;
    bool ok = (is_working || workspace_check_version(workspace, version, error)) &&
              (!tracked->base_path ||
               repository_steps(&workspace->repository, tracked->file,
                                (Span){0, is_working ? workspace->version : version}, &blame->steps,
                                error)) &&
              (is_working || load_earlier(workspace, tracked, version, blame, error)) &&
              (source->format != FORMAT_BINARY ||
               FAIL(error, "%s: a binary file has no words to blame; pleach log lists its versions",
                    tracked->path)) &&
              allocated(split_into_words(source->text, source->format, blame) &&
                            trace_keep(&alive, 0, 0, source->text.size),
                        error) &&
              (!is_working || (working_diff(working, &local, error) &&
                               blame_diff(&local, &alive, (Credit){NULL, 0}, blame, error))) &&
              rewind_start(&rewind, is_working ? working->base.raw : source->raw,
                           blame->steps.steps.count ? ARRAY_LAST(&blame->steps.steps).traits
                                                    : tracked->traits,
                           error);
    for (size_t i = blame->steps.steps.count; ok && alive.count && i-- > 0;)
        ok = blame_version(&rewind, i, &alive, blame, error);
    diff_free(&local);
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
