/* Prevents a passage from coming back: one side deletes a paragraph, and the other moves it and
 * rewords it past recognising, which looks like the same deletion and an insertion. Likewise the
 * result would have it twice if the first side moved it, or if the deletion lost a conflict.
 *
 * Pairs of neighbouring words give such a copy away: an insertion that has half of a deleted
 * passage's pairs is taken for it. The shortcut: a pair counts for the last passage that has it,
 * and its place in the insertion does not matter. */
#include "merge/reconcile/rewordings.h"

#include "merge/reconcile/twins.h"
#include "model/tree/scan.h"

/* One shared pair, such as "of the", proves nothing. */
enum { FEWEST_PAIRS = 2 };

/* A block, or a run of words, that one side deleted and the other took away or defends. */
typedef struct {
    Change *deletion, *rival;
    size_t pairs, found;
    Change *insertion; /* in which `found` of its pairs stand */
} Gone;

typedef struct {
    Merge *merge;
    Side side;
    ARRAY(Gone) gone;
    Table by_pair;     /* the last that has it, from 1 */
    Table counted;     /* for a pair, the last insertion that it was counted for */
    Table clashing;    /* for a compound, a clash that it is in, from 1 */
    Change *insertion; /* in hand; NULL while the deleted ones are indexed */
    uint64_t last_word;
} Search;

static void index_pair(Search *search, uint64_t pair)
{
    if (!search->gone.count)
        return;
    ARRAY_LAST(&search->gone).pairs++;
    search->merge->failed |= !table_set(&search->by_pair, pair, search->gone.count);
}

static void count_pair(Search *search, uint64_t pair)
{
    Change *insertion = search->insertion;
    const size_t number = table_get(&search->by_pair, pair);
    if (!number || !search->gone.items || table_get(&search->counted, pair) == (uintptr_t)insertion)
        return;
    Gone *gone = &search->gone.items[number - 1];
    /* What stands in the place of the deleted text is its replacement, which has its own rules. */
    if (insertion->owner == gone->deletion->owner &&
        insertion->compound == gone->deletion->compound)
        return;
    search->merge->failed |= !table_set(&search->counted, pair, (uintptr_t)insertion);
    gone->found = gone->insertion == insertion ? gone->found + 1 : 1;
    gone->insertion = insertion;
    if (gone->found != max_size(FEWEST_PAIRS, (gone->pairs + 1) / 2))
        return;
    clash_add(search->merge, insertion, gone->rival, REASON_DOUBT, gone->deletion->owner);
    clash_add(search->merge, gone->deletion, gone->rival, REASON_DOUBT, gone->deletion->owner);
}

/* Only what is truly gone or new counts, and not what a wrapper holds. */
static void take_words(Search *search, const Node *node)
{
    const Histories *histories = &search->merge->histories;
    const Slice text = node_text(node);
    const bool is_xml = search->merge->format == FORMAT_XML;
    if (partner_of(histories, node, search->side)) {
        search->last_word = 0;
        return;
    }
    if (holds_match(histories, node, search->side)) {
        EACH (item, node_list(node, LIST_CONTENT))
            take_words(search, item);
        return;
    }
    for (size_t at = 0, end = 0; (at = skip_space(text, end)) < text.size;) {
        if (is_xml && text.data[at] == '<') {
            end = max_size(scan_markup(text, at).end, at + 1);
            continue;
        }
        end = max_size(scan_word(text, at, is_xml), at + 1);
        const uint64_t word = slice_hash(slice_cut(text, at, end));
        if (search->last_word && search->insertion)
            count_pair(search, hash_mix(search->last_word, word));
        else if (search->last_word)
            index_pair(search, hash_mix(search->last_word, word));
        search->last_word = word;
    }
}

/* What the side did that takes a part of the node from its place; NULL if nothing. */
static Change *taking_inside(const Histories *histories, const Node *node, Side side)
{
    Change *place = place_of(histories, node, side);
    if (place && change_takes(place))
        return place;
    if (!node->inner || !is_dirty(histories, node))
        return NULL;
    EACH (item, node_list(node, LIST_CONTENT)) {
        Change *found = taking_inside(histories, item, side);
        if (found)
            return found;
    }
    return NULL;
}

static Change *rival_of(const Histories *histories, const Node *node, Side side)
{
    Change *rival = taking_inside(histories, node, side);
    for (const Node *above = node_parent(node);
         !rival && above && !partner_of(histories, above, side); above = node_parent(above))
        rival = partner_of(histories, node, side) ? NULL : place_of(histories, above, side);
    return rival;
}

static void index_deletion(Search *search, Change *deletion)
{
    const Histories *histories = &search->merge->histories;
    const Matching *matching = histories->matchings[search->side];
    const size_t number = table_get(&search->clashing, (uintptr_t)deletion->compound);
    const Clash clash = number ? search->merge->clashes.items[number - 1] : (Clash){0};
    for (size_t start = 0, end = 0; start < deletion->count && !merge_failed(search->merge);
         start = end) {
        Change *rival = clash.a == deletion->compound ? clash.b : clash.a;
        /* Words are one passage, and each block is its own. */
        end = deletion->first->list->has_words ? deletion->count : start + 1;
        for (size_t i = start; !rival && i < end; i++)
            rival = rival_of(histories, deletion->first + i, other_side(search->side));
        /* In a rewrite, a closed pair may hold the copy. */
        search->merge->needs_all_changes |=
            rival && !number && matching->is_rewrite && matching->closed.count;
        search->last_word = 0;
        search->merge->failed |=
            rival && !ARRAY_PUSH(&search->gone, (Gone){.deletion = deletion, .rival = rival});
        for (size_t i = start; rival && i < end; i++)
            take_words(search, deletion->first + i);
    }
}

static bool is_content_change(const Change *part, Side side, ChangeKind kind)
{
    return part->side == side && part->kind == kind && !part->is_layout &&
           list_kind(part->first->list) == LIST_CONTENT;
}

void rewordings_find_clashes(Merge *merge)
{
    const Histories *histories = &merge->histories;
    EACH_SIDE (side) {
        Search search = {.merge = merge, .side = side};
        for (size_t i = 0; i < merge->clashes.count; i++) {
            const Clash *clash = &merge->clashes.items[i];
            if (clash->a->side != clash->b->side)
                merge->failed |=
                    !table_set(&search.clashing,
                               (uintptr_t)(clash->a->side == side ? clash->a : clash->b), i + 1);
        }
        EACH (part, &histories->parts)
            if (is_content_change(*part, side, CHANGE_DELETE))
                index_deletion(&search, *part);
        EACH (part, &histories->parts) {
            if (!search.by_pair.count || !is_content_change(*part, side, CHANGE_INSERT))
                continue;
            search.insertion = *part;
            search.last_word = 0;
            for (size_t i = 0; i < (*part)->count; i++)
                if (twins_is_own_insertion(histories, (*part)->first + i, side))
                    take_words(&search, (*part)->first + i);
        }
        ARRAY_FREE(&search.gone);
        table_free(&search.by_pair);
        table_free(&search.counted);
        table_free(&search.clashing);
    }
}
