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
} Way;

static Piece piece_of(size_t from, size_t to, size_t size, Way way)
{
    return (Piece){from, to, size, way.moves, way.basis};
}

static Way way_of(const Matching *matching, const Node *node, Way around)
{
    const Basis basis = matching_basis(matching, node);
    return (Way){around.moves + (matching_is_moved(matching, node) &&
                                 !matching_has(matching, node, MATCH_REBRACKETED)),
                 basis > around.basis ? basis : around.basis};
}

static void keep_common(Tracer *tracer, Span from, Span to, Way way)
{
    const Slice before = slice_span(tracer->matching->base->text, from),
                after = slice_span(tracer->matching->other->text, to);
    size_t head = 0, tail = 0;
    utf8_common_ends(before, after, &head, &tail);
    tracer->failed |= !trace_add(tracer->kept, piece_of(from.start, to.start, head, way)) ||
                      !trace_add(tracer->kept, piece_of(from.end - tail, to.end - tail, tail, way));
}

static void trace_node(Tracer *tracer, const Node *node, Way way);

/* `other` is NULL if the list's owner is gone. */
static void trace_list(Tracer *tracer, const List *base, const List *other, Way way)
{
    const Matching *matching = tracer->matching;
    EACH (item, base) {
        const Node *partner = matching_partner(matching, item);
        const bool is_stable = matching_has(matching, item, MATCH_STABLE);
        if (other && is_stable)
            keep_common(tracer, list_gap(base, node_index(item)),
                        list_gap(other, node_index(partner)), way);
        trace_node(tracer, item, way_of(matching, item, way));
    }
    if (other)
        keep_common(tracer, list_gap(base, base->count), list_gap(other, other->count), way);
}

static void trace_node(Tracer *tracer, const Node *node, Way way)
{
    const Matching *matching = tracer->matching;
    const Node *other = matching_partner(matching, node);
    if (!other) {
        if (matching_has(matching, node, MATCH_HOLDS))
            trace_list(tracer, node_list(node, LIST_CONTENT), NULL, way);
    } else if (matching_has(matching, node, MATCH_SAME)) {
        tracer->failed |= !trace_add(tracer->kept, piece_of(node->span.start, other->span.start,
                                                            span_size(node->span), way));
    } else if (node_is_leaf(node)) {
        keep_common(tracer, node->span, other->span, way);
    } else {
        size_t from = node->span.start, to = other->span.start;
        for (ListKind kind = 0; kind < LIST_COUNT; kind++) {
            const List *before = node_list(node, kind), *after = node_list(other, kind);
            keep_common(tracer, (Span){from, before->span.start}, (Span){to, after->span.start},
                        way);
            trace_list(tracer, before, after, way);
            from = before->span.end;
            to = after->span.end;
        }
        keep_common(tracer, (Span){from, node->span.end}, (Span){to, other->span.end}, way);
    }
}

bool diff_trace(const Diff *diff, Trace *trace, Error *error)
{
    Tracer tracer = {&diff->matching, trace, false};
    trace->count = 0;
    trace_node(&tracer, &diff->older.root, way_of(&diff->matching, &diff->older.root, (Way){0}));
    return allocated(!tracer.failed, error);
}

/* A small node may be written again by chance, so it returns only to the parent that it left. */
static uint64_t parcel_key(const Node *node)
{
    uint64_t key = recording_parcel_key(node_text(node));
    for (const Node *above = node_is_particular(node) ? NULL : node_parent(node); above;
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
        if (node_is_leaf(item) || matching_partner(matching, item) ||
            matching_has(matching, item, MATCH_HOLDS))
            continue;
        const size_t start = item->span.start, size = span_size(item->span);
        Trace *trace = parcels_add(parcels, parcel_key(item));
        if (!trace || !trace_add(trace, is_removed ? (Piece){start, 0, size, 0, BASIS_PLAIN}
                                                   : (Piece){0, start, size, 1, BASIS_INFERRED}))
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
    bool ok = diff_trace(diff, &lineage->kept, error);
    EACH (node, &matching->changed)
        ok = ok &&
             (node_is_leaf(*node) ||
              allocated(add_parcels(matching, node_list(*node, LIST_CONTENT), &lineage->removed) &&
                            add_parcels(matching,
                                        node_list(matching_partner(matching, *node), LIST_CONTENT),
                                        &lineage->returned),
                        error));
    return ok;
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
            ok = ok && (!other || !matching_has(matching, item, MATCH_SAME) ||
                        ARRAY_PUSH(&equal,
                                   (Piece){item->span.start, other->span.start,
                                           span_size(item->span), matching_is_moved(matching, item),
                                           matching_basis(matching, item)}));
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
