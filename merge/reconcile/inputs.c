/* The three texts are given one encoding and one kind of line end, so that neither looks like a
 * change to every line. Then each side is matched with the base.
 *
 * The shortcut: XML is matched before it is known to be well-formed. The base is checked meanwhile,
 * and of each side only what differs from it. If that finds a fault, all three are checked in full
 * and matched again. */
#include "merge/reconcile/inputs.h"

#include "merge/diff/diff.h"
#include "merge/diff/recheck.h"
#include "merge/diff/sides.h"
#include "merge/markers/markers.h"
#include "merge/reconcile/encodings.h"
#include "merge/reconcile/retyping.h"
#include "model/encoding/names.h"
#include "model/source/line_ends.h"
#include "model/support/text.h"
#include "model/xml/check.h"

/* Below this size a second thread costs more than it saves. */
enum { WORTH_A_THREAD = 32 << 10 };

static bool convert_line_ends(Merge *merge, Version version, LineEnds target)
{
    const Slice text = merge->texts[version], line_end = slice_of(line_ends_string(target));
    Buffer out = {0};
    Trace lines = {0}, *conversion = &merge->conversions[version];
    enum { SHORT_LINE = 16 }; /* to estimate the room, where each line grows by a byte */
    bool ok = buffer_reserve(&out, text.size + text.size / SHORT_LINE) &&
              (merge->converted[version].data || trace_keep(conversion, 0, 0, text.size));
    for (size_t at = 0; ok && at < text.size;) {
        size_t next = text_next_line(text, at);
        /* A CRLF that was converted once more is still one line end. */
        if (slice_has_at(text, next - 1, "\r\r\n"))
            next += 2;
        size_t end = next;
        while (end > at && (text.data[end - 1] == '\n' || text.data[end - 1] == '\r'))
            end--;
        ok = trace_keep(&lines, at, out.size, end - at);
        buffer_add(&out, slice_cut(text, at, end));
        buffer_add(&out, end < next ? line_end : slice_of(""));
        at = next;
    }
    ok = ok && !out.failed && trace_extend(conversion, &lines);
    buffer_move(&merge->converted[version], &out);
    merge->texts[version] = buffer_slice(&merge->converted[version]);
    ARRAY_FREE(&lines);
    return ok;
}

/* If a side changed the file's line ends, all three take the new ones, new lines included. */
static bool unify_line_ends(Merge *merge)
{
    LineEnds ends[VERSION_COUNT], target = LINE_ENDS_NONE;
    for (Version version = 0; version < VERSION_COUNT; version++)
        ends[version] = line_ends_of(merge->texts[version]);
    EACH_SIDE (side)
        if (ends[VERSION_BASE] != LINE_ENDS_NONE && ends[side] != ends[VERSION_BASE] &&
            ends[side] != LINE_ENDS_MIXED && ends[side] > target)
            target = ends[side];
    for (Version version = 0; target && version < VERSION_COUNT; version++)
        if (ends[version] != target && ends[version] != LINE_ENDS_NONE &&
            !convert_line_ends(merge, version, target))
            return false;
    return true;
}

size_t inputs_merged_offset(const Merge *merge, Version version, size_t offset)
{
    return merge->converted[version].data ? trace_map(&merge->conversions[version], offset)
                                          : offset;
}

size_t inputs_given_offset(const Merge *merge, Version version, size_t offset)
{
    const Trace *lines = &merge->conversions[version];
    size_t low = 0, high = lines->count;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        if (lines->items[middle].to <= offset)
            low = middle;
        else
            high = middle;
    }
    if (!high || offset < lines->items[low].to)
        return high ? 0 : offset;
    return lines->items[low].from + min_size(offset - lines->items[low].to, lines->items[low].size);
}

/* Points `*lineage` at the side's, in the offsets of the texts that are merged. */
static bool convert_lineage(const Merge *merge, Side side, Lineage *converted,
                            const Lineage **lineage)
{
    const Lineage *given = *lineage = merge->request.lineages[side];
    if (!given || !given->is_known ||
        (!merge->converted[VERSION_BASE].data && !merge->converted[side].data))
        return true;
    *lineage = converted;
    if (!lineage_set_unchanged(converted, merge->sources[VERSION_BASE].text.size) ||
        (merge->converted[VERSION_BASE].data &&
         !trace_extend(&converted->kept, &merge->conversions[VERSION_BASE])))
        return false;
    trace_invert(&converted->kept);
    return trace_extend(&converted->kept, &given->kept) &&
           (!merge->converted[side].data ||
            trace_extend(&converted->kept, &merge->conversions[side]));
}

/* Locks, marks and the larger units are about changes that are far from the other side's. */
static MatchDepth depth_needed(const Merge *merge)
{
    const MergeRequest *request = &merge->request;
    bool has_pins = request->pins && request->pins->count;
    for (PinKind kind = 0; request->options && kind < PIN_KIND_COUNT; kind++)
        has_pins |= request->options->xpaths[kind].count > 0;
    const bool looks_far = has_pins || request->regions || merge->unit == UNIT_ELEMENT;
    return request->wants_result_only && !looks_far ? DEPTH_WHERE_SIDES_MEET : DEPTH_FULL;
}

static bool match_sides(Merge *merge, Error *error)
{
    for (Version version = 0; version < VERSION_COUNT; version++) {
        tree_free(&merge->trees[version]);
        tree_init(&merge->trees[version], merge->texts[version], merge->format);
        tree_set_vocabulary(&merge->trees[version], merge->request.vocabulary);
    }
    keys_free(&merge->keys);
    keys_init(&merge->keys, &merge->trees[VERSION_BASE]);
    Lineage converted[SIDE_COUNT] = {{0}, {0}};
    const Lineage *lineages[SIDE_COUNT];
    bool ok = true;
    EACH_SIDE (side) {
        matching_free(&merge->matchings[side]);
        ok = ok && convert_lineage(merge, side, &converted[side], &lineages[side]);
    }
    ok = ok &&
         sides_match(merge->matchings, merge->trees, lineages, &merge->keys, depth_needed(merge));
    EACH_SIDE (side)
        lineage_free(&converted[side]);
    if (!ok)
        return out_of_memory(error);
    EACH_SIDE (side)
        if (merge->request.lineages[side] && merge->request.lineages[side]->is_known)
            retyping_align(&merge->matchings[side], &merge->matchings[other_side(side)]);
    return true;
}

typedef struct {
    const Merge *merge;
    Version version;
    Error fault;
} Check;

static void run_check(void *context)
{
    Check *check = context;
    if (check->version != VERSION_BASE)
        (void)recheck_side(&check->merge->matchings[check->version], &check->fault);
    else if (check->merge->texts[VERSION_BASE].size)
        (void)xml_check(check->merge->texts[VERSION_BASE], &check->fault);
}

/* Matches while the base is checked on another thread, then checks only what each side changed. */
static bool match_as_xml(Merge *merge, bool *is_sound, Error *error)
{
    Check checks[VERSION_COUNT] = {
        {merge, VERSION_LOCAL, {0}}, {merge, VERSION_REMOTE, {0}}, {merge, VERSION_BASE, {0}}};
    ParallelJob base, remote;
    parallel_start(&base, run_check, &checks[VERSION_BASE],
                   merge->texts[VERSION_BASE].size >= WORTH_A_THREAD);
    bool ok = match_sides(merge, error);
    if (ok) {
        parallel_start(&remote, run_check, &checks[VERSION_REMOTE],
                       matching_is_large(merge->matchings));
        run_check(&checks[VERSION_LOCAL]);
        EACH_SIDE (side)
            merge->context_changed |= recheck_changes_context(&merge->matchings[side]);
        parallel_finish(&remote);
    }
    parallel_finish(&base);
    *is_sound = merge->texts[VERSION_LOCAL].size && merge->texts[VERSION_REMOTE].size;
    for (Version version = 0; version < VERSION_COUNT; version++) {
        *is_sound = *is_sound && !checks[version].fault.kind;
        ok = ok && allocated(checks[version].fault.kind != ERROR_MEMORY, error);
    }
    return ok;
}

static bool is_absent(const Merge *merge, Version version)
{
    return version == VERSION_BASE && !merge->sources[version].raw.size;
}

static void choose_format(Merge *merge)
{
    merge->format = merge->request.question ? FORMAT_BINARY : merge->sources[VERSION_LOCAL].format;
    for (Version version = 0; version < VERSION_COUNT; version++)
        if (!is_absent(merge, version))
            merge->format = diff_common_format(merge->format, merge->sources[version].format);
    /* Word by word, two ways of settling a conflict could add up to deleting both its halves. */
    if (merge->format != FORMAT_BINARY &&
        markers_only_in(merge->sources[VERSION_BASE].text, merge->sources[VERSION_LOCAL].text,
                        merge->sources[VERSION_REMOTE].text)) {
        merge->format = FORMAT_LINES;
        merge->policy = POLICY_MANUAL; /* which would take other changes along with a line */
        error_set(
            &merge->fallback, ERROR_CONTENT,
            "%s: the common ancestors conflict, so whole lines are merged and no policy applies",
            merge->request.name);
    }
}

/* The book on the disk may lack an entity that comes with the same update. */
static const Surroundings *find_book(void *context, Slice text)
{
    Merge *merge = context;
    const BookFinder finder = merge->request.book;
    const Surroundings *found = finder.find ? finder.find(finder.context, text) : NULL;
    if (!found || found == &SURROUNDINGS_ANY_BOOK)
        return found;
    merge->surroundings = *found;
    merge->surroundings.allows_any_entity = true;
    return &merge->surroundings;
}

/* Checks each file in full, to name the one that keeps the merge from using the tree. */
static bool fall_back(Merge *merge, Error *error)
{
    for (Version version = 0; version < VERSION_COUNT; version++) {
        Source *source = &merge->sources[version];
        if (is_absent(merge, version))
            continue;
        const Surroundings *used = NULL;
        if (!source_check_within(source, (BookFinder){find_book, merge}, &used, error))
            return false;
        if (used)
            merge->surroundings = *used;
        if (source->fault.kind && !merge->fallback.kind) {
            merge->fallback = source->fault;
            error_prefix(&merge->fallback,
                         "the %s version is not well-formed, so whole lines are merged: ",
                         merge_version_name(version));
            error_locate(&merge->fallback, merge->request.name, source->text);
        }
    }
    choose_format(merge);
    merge->context_changed = true;
    if (merge->format != FORMAT_LINES)
        merge->fallback.kind = ERROR_NONE;
    return match_sides(merge, error);
}

bool inputs_read(Merge *merge, Error *error)
{
    const MergeRequest *request = &merge->request;
    for (Version version = 0; version < VERSION_COUNT; version++) {
        Source *source = &merge->sources[version];
        if (request->is_converted)
            source_read_converted(source, request->files[version], request->name);
        else if (!source_read(source, request->files[version], request->name, error))
            return false;
    }
    choose_format(merge);
    for (Version version = 0; version < VERSION_COUNT; version++)
        merge->texts[version] = merge->sources[version].text;
    if (merge->format != FORMAT_BINARY && !encodings_unify(merge, error))
        return false;
    if (merge->format == FORMAT_BINARY) {
        merge->encoding = encoding_named(slice_of("UTF-8"));
        for (Version version = 0; version < VERSION_COUNT; version++)
            merge->texts[version] = merge->sources[version].raw;
        /* A base that is neither side makes both of them changes. */
        if (merge->request.question)
            merge->texts[VERSION_BASE] = (Slice){"\0?", 2};
        return match_sides(merge, error);
    }
    if (!unify_line_ends(merge))
        return out_of_memory(error);
    bool is_sound = false;
    if (merge->format == FORMAT_XML && !match_as_xml(merge, &is_sound, error))
        return false;
    return is_sound || fall_back(merge, error);
}
