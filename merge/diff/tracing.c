/* From a matching back to lineage, so that what was inferred once can be stored and composed like
 * what was recorded. Matching by that lineage gives the same pairs again. */
#include "merge/diff/diff.h"
#include "merge/diff/likeness.h"
#include "model/lineage/recording.h"

/* A version that removes or adds more nodes than this is a rewrite, and only these can return. */
enum { MOST_PARCELS = 1000 };

typedef struct {
    const Matching *matching;
    Trace *kept;
    bool failed;
} Tracer;

static void keep_common(Tracer *tracer, Span from, Span to, size_t moves)
{
    const Slice before = slice_span(tracer->matching->base->text, from),
                after = slice_span(tracer->matching->other->text, to);
    size_t head = 0, tail = 0;
    utf8_common_ends(before, after, &head, &tail);
    tracer->failed |=
        !trace_add(tracer->kept, (Piece){from.start, to.start, head, moves}) ||
        !trace_add(tracer->kept, (Piece){from.end - tail, to.end - tail, tail, moves});
}

static void trace_node(Tracer *tracer, const Node *node, size_t moves);

/* `other` is NULL if the list's owner is gone. */
static void trace_list(Tracer *tracer, const List *base, const List *other, size_t moves)
{
    const Matching *matching = tracer->matching;
    EACH (item, base) {
        const Node *partner = matching_partner(matching, item);
        const bool is_stable = matching_has(matching, item, MATCH_STABLE);
        if (other && is_stable)
            keep_common(tracer, list_gap(base, node_index(item)),
                        list_gap(other, node_index(partner)), moves);
        trace_node(tracer, item,
                   moves +
                       (partner && !is_stable && !matching_has(matching, item, MATCH_REBRACKETED)));
    }
    if (other)
        keep_common(tracer, list_gap(base, base->count), list_gap(other, other->count), moves);
}

static void trace_node(Tracer *tracer, const Node *node, size_t moves)
{
    const Matching *matching = tracer->matching;
    const Node *other = matching_partner(matching, node);
    if (!other) {
        if (matching_has(matching, node, MATCH_HOLDS))
            trace_list(tracer, node_list(node, LIST_CONTENT), NULL, moves);
    } else if (matching_has(matching, node, MATCH_SAME)) {
        tracer->failed |= !trace_add(tracer->kept, (Piece){node->span.start, other->span.start,
                                                           span_size(node->span), moves});
    } else if (node_is_leaf(node)) {
        keep_common(tracer, node->span, other->span, moves);
    } else {
        size_t from = node->span.start, to = other->span.start;
        for (ListKind kind = 0; kind < LIST_COUNT; kind++) {
            const List *before = node_list(node, kind), *after = node_list(other, kind);
            keep_common(tracer, (Span){from, before->span.start}, (Span){to, after->span.start},
                        moves);
            trace_list(tracer, before, after, moves);
            from = before->span.end;
            to = after->span.end;
        }
        keep_common(tracer, (Span){from, node->span.end}, (Span){to, other->span.end}, moves);
    }
}

bool diff_trace(const Diff *diff, Trace *trace, Error *error)
{
    Tracer tracer = {&diff->matching, trace, false};
    trace->count = 0;
    trace_node(&tracer, &diff->older.root, 0);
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
        if (parcels->count == MOST_PARCELS)
            break;
        if (node_is_leaf(item) || matching_partner(matching, item) ||
            matching_has(matching, item, MATCH_HOLDS))
            continue;
        const size_t start = item->span.start, size = span_size(item->span);
        Trace *trace = parcels_add(parcels, parcel_key(item));
        if (!trace ||
            !trace_add(trace, is_removed ? (Piece){start, 0, size, 0} : (Piece){0, start, size, 1}))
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
                        ARRAY_PUSH(&equal, (Piece){item->span.start, other->span.start,
                                                   span_size(item->span),
                                                   matching_is_moved(matching, item)}));
        }
    }
    trace_sort(&equal);
    ok = ok && lineage_mend(lineage, &equal);
    ARRAY_FREE(&equal);
    return allocated(ok, error);
}

bool diff_infer(Slice older, Slice newer, Format format, const KeyRules *rules, Lineage *lineage,
                Error *error)
{
    lineage_free(lineage);
    if (format > FORMAT_TEXT)
        return true;
    Diff diff;
    const bool ok = diff_init(&diff, older, newer, format, NULL, rules, error) &&
                    diff_lineage(&diff, lineage, error);
    diff_free(&diff);
    return ok;
}

bool diff_infer_onward(Slice older, Slice newer, Format format, const KeyRules *rules,
                       Lineage *lineage, Error *error)
{
    Lineage onward = {0};
    const bool ok = !lineage->is_known || slice_equal(older, newer) ||
                    (diff_infer(older, newer, format, rules, &onward, error) &&
                     allocated(lineage_extend(lineage, &onward), error));
    lineage_free(&onward);
    return ok;
}
