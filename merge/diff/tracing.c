/* The base is walked in order, and each pair gives the bytes that it keeps: all of them if it is
 * unchanged, and otherwise the common start and end of each tag, gap and leaf. A change in the
 * middle of a word or a tag is not looked into further.
 *
 * Blocks that were removed or added become parcels (model/lineage/lineage.h), so that a later
 * version can bring one back. */
#include "merge/diff/tracing.h"

#include "merge/diff/likeness.h"
#include "merge/diff/tuning.h"
#include "model/lineage/recording.h"

typedef struct {
    const Matching *matching;
    Trace *kept;
    bool failed;
} Tracer;

/* How the bytes of a node came to their place. */
typedef struct {
    size_t moves;
    Basis basis;
} Route;

static Piece piece_of(size_t from, size_t to, size_t size, Route route)
{
    return (Piece){from, to, size, route.moves, route.basis};
}

static Route route_of(const Matching *matching, const Node *node, Route around)
{
    const Basis basis = matching_basis(matching, node);
    const bool has_moved =
        matching_is_moved(matching, node) && !matching_has(matching, node, MATCH_REBRACKETED);
    return (Route){around.moves + has_moved, basis > around.basis ? basis : around.basis};
}

static void keep_common(Tracer *tracer, Span from, Span to, Route route)
{
    const Slice before = slice_span(tracer->matching->base->text, from),
                after = slice_span(tracer->matching->other->text, to);
    size_t head = 0, tail = 0;
    utf8_common_ends(before, after, &head, &tail);
    tracer->failed |=
        !trace_add(tracer->kept, piece_of(from.start, to.start, head, route)) ||
        !trace_add(tracer->kept, piece_of(from.end - tail, to.end - tail, tail, route));
}

static void trace_node(Tracer *tracer, const Node *node, Route route);

/* `other` is NULL if the list's owner is gone. */
static void trace_list(Tracer *tracer, const List *base, const List *other, Route route)
{
    const Matching *matching = tracer->matching;
    EACH (item, base) {
        const Node *partner = matching_partner(matching, item);
        const bool is_stable = matching_has(matching, item, MATCH_STABLE);
        if (other && is_stable)
            keep_common(tracer, list_gap(base, node_index(item)),
                        list_gap(other, node_index(partner)), route);
        trace_node(tracer, item, route_of(matching, item, route));
    }
    if (other)
        keep_common(tracer, list_gap(base, base->count), list_gap(other, other->count), route);
}

static void trace_node(Tracer *tracer, const Node *node, Route route)
{
    const Matching *matching = tracer->matching;
    const Node *other = matching_partner(matching, node);
    if (!other) {
        if (matching_has(matching, node, MATCH_HOLDS))
            trace_list(tracer, node_list(node, LIST_CONTENT), NULL, route);
    } else if (matching_has(matching, node, MATCH_SAME)) {
        tracer->failed |= !trace_add(tracer->kept, piece_of(node->span.start, other->span.start,
                                                            span_size(node->span), route));
    } else if (node_is_leaf(node)) {
        keep_common(tracer, node->span, other->span, route);
    } else {
        size_t from = node->span.start, to = other->span.start;
        for (ListKind kind = 0; kind < LIST_COUNT; kind++) {
            const List *before = node_list(node, kind), *after = node_list(other, kind);
            keep_common(tracer, (Span){from, before->span.start}, (Span){to, after->span.start},
                        route);
            trace_list(tracer, before, after, route);
            from = before->span.end;
            to = after->span.end;
        }
        keep_common(tracer, (Span){from, node->span.end}, (Span){to, other->span.end}, route);
    }
}

bool diff_trace(const Diff *diff, Trace *trace, Error *error)
{
    Tracer tracer = {&diff->matching, trace, false};
    trace->count = 0;
    trace_node(&tracer, &diff->older.root,
               route_of(&diff->matching, &diff->older.root, (Route){0}));
    return allocated(!tracer.failed, error);
}

/* A small node may be written again by chance, so it returns only to the parent that it left. */
static uint64_t parcel_key(const Node *node)
{
    uint64_t key = recording_parcel_key(node_text(node));
    for (const Node *above = likeness_is_distinctive(node) ? NULL : node_parent(node); above;
         above = node_parent(above))
        key = hash_mix(key, node_index(above));
    return key;
}

static bool add_parcels(const Matching *matching, const List *list, Parcels *parcels)
{
    const bool is_removed = list->tree == matching->base;
    EACH (item, list) {
        if (parcels->count == TRACING_MOST_PARCELS)
            break;
        if (node_is_leaf(item) || !matching_is_unrelated(matching, item))
            continue;
        const size_t start = item->span.start, size = span_size(item->span);
        Trace *trace = parcels_add(parcels, parcel_key(item));
        const Piece out = {.from = start, .size = size, .basis = BASIS_PLAIN};
        const Piece back = {.to = start, .size = size, .moves = 1, .basis = BASIS_INFERRED};
        if (!trace || !trace_add(trace, is_removed ? out : back))
            return false;
    }
    return true;
}

bool diff_lineage(const Diff *diff, Lineage *lineage, Error *error)
{
    const Matching *matching = &diff->matching;
    lineage_free(lineage);
    lineage->is_known = diff->older.format <= FORMAT_TEXT;
    if (!lineage->is_known)
        return true;
    if (!diff_trace(diff, &lineage->kept, error))
        return false;
    EACH (node, &matching->changed) {
        if (node_is_leaf(*node))
            continue;
        const Node *partner = matching_partner(matching, *node);
        if (!add_parcels(matching, node_list(*node, LIST_CONTENT), &lineage->removed) ||
            !add_parcels(matching, node_list(partner, LIST_CONTENT), &lineage->returned))
            return out_of_memory(error);
    }
    return true;
}

bool diff_mend_lineage(const Diff *diff, Lineage *lineage, Error *error)
{
    const Matching *matching = &diff->matching;
    Trace equal = {0};
    bool ok = matching->changed.count || trace_keep(&equal, 0, 0, diff->older.text.size);
    EACH (node, &matching->changed) {
        if (node_is_leaf(*node))
            continue;
        EACH (item, node_list(*node, LIST_CONTENT)) {
            const Node *other = matching_partner(matching, item);
            if (!other || !matching_has(matching, item, MATCH_SAME))
                continue;
            const Route route = {matching_is_moved(matching, item), matching_basis(matching, item)};
            ok = ok && ARRAY_PUSH(&equal, piece_of(item->span.start, other->span.start,
                                                   span_size(item->span), route));
        }
    }
    trace_sort(&equal);
    ok = ok && lineage_mend(lineage, &equal);
    ARRAY_FREE(&equal);
    return allocated(ok, error);
}

bool diff_infer(Slice older, Slice newer, Format format, const Vocabulary *vocabulary,
                Lineage *lineage, Error *error)
{
    lineage_free(lineage);
    if (format > FORMAT_TEXT)
        return true;
    Diff diff;
    const bool ok = diff_init(&diff, older, newer, format, NULL, vocabulary, error) &&
                    diff_lineage(&diff, lineage, error);
    diff_free(&diff);
    return ok;
}

bool diff_infer_onward(Slice older, Slice newer, Format format, const Vocabulary *vocabulary,
                       Lineage *lineage, Error *error)
{
    Lineage onward = {0};
    const bool ok = !lineage->is_known || slice_equal(older, newer) ||
                    (diff_infer(older, newer, format, vocabulary, &onward, error) &&
                     allocated(lineage_extend(lineage, &onward), error));
    lineage_free(&onward);
    return ok;
}
