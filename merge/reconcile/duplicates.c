#include "merge/reconcile/duplicates.h"

#include "merge/diff/likeness.h"
#include "merge/reconcile/clashes.h"
#include "merge/reconcile/runs.h"
#include "model/tree/scan.h"

/* A node that gives its list, or the document, a key that was not there. */
typedef struct {
    uint64_t key;
    Node *node;
    Change *change;
    Slice attribute; /* of an anchor */
} Claim;

typedef ARRAY(Claim) Claims;

static bool has_twin(const Histories *histories, const Node *node)
{
    return history_at(histories, node) && history_at(histories, node)->twin;
}

/* A change inside the base node `node`, the first in document order that is more than layout. */
static Change *first_change_in(const Histories *histories, const Node *node, Side side)
{
    if (!history_at(histories, node) || !history_at(histories, node)->is_dirty)
        return NULL;
    Change *found = history_at(histories, node)->edit[side];
    for (ListKind kind = 0; node->inner && kind < LIST_COUNT && (!found || found->is_layout);
         kind++) {
        const Runs *runs = &history_at(histories, node)->runs[side][kind];
        EACH (item, node_list(node, kind)) {
            found = place_of(histories, item, side) ? place_of(histories, item, side)
                                                    : first_change_in(histories, item, side);
            if (found && !found->is_layout)
                return found;
        }
        found = runs->count && span_size(runs->items->after)
                    ? place_of(histories, &runs->items->own->items[runs->items->after.start], side)
                    : NULL;
    }
    return found && !found->is_layout ? found : NULL;
}

/* Without a key, a block can only be a duplicate by being equal, and only if it says something. */
static uint64_t key_or_meaning(Merge *merge, const List *base, const Node *item)
{
    const NodeKey key = key_of(&merge->keys, base, item);
    if (key.hash || base->has_words || (item->kind != NODE_ELEMENT && item->kind != NODE_PARAGRAPH))
        return key.hash;
    Sketch sketch;
    node_sketch(item, &sketch);
    return sketch.count ? node_meaning(item) : 0;
}

static void list_claims(Merge *merge, const List *base, Side side, Claims *claims)
{
    EACH (item, node_list(partner_of(&merge->histories, base->owner, side), list_kind(base))) {
        const Node *old = partner_of(&merge->histories, item, side);
        if (node_is_wordlike(item) || has_twin(&merge->histories, item) ||
            (old && old->list == base &&
             matching_has(&merge->matchings[side], item, MATCH_SAME | MATCH_CLOSED)))
            continue;
        Claim claim = {.node = item, .change = place_of(&merge->histories, item, side)};
        if (!old || old->list != base) {
            claim.key = key_or_meaning(merge, base, item);
        } else {
            claim.key = key_of(&merge->keys, base, item).hash;
            const bool is_new = claim.key != key_of(&merge->keys, base, old).hash;
            claim.change = is_new ? first_change_in(&merge->histories, old, side) : NULL;
        }
        if (claim.key && claim.change)
            merge->histories.failed |= !ARRAY_PUSH(claims, claim);
    }
}

/* Whether the base has equal siblings of this name, so that one more proves nothing. */
static bool repeats_are_usual(Merge *merge, const List *base, const Node *like)
{
    Table seen = {0};
    bool repeats = false;
    EACH (item, base) {
        if (repeats || item->kind != like->kind || !slice_equal(node_name(item), node_name(like)))
            continue;
        repeats =
            table_get(&seen, node_hash(item)) || slice_equal(node_text(item), node_text(like));
        merge->histories.failed |= !table_set(&seen, node_hash(item), 1);
    }
    table_free(&seen);
    return repeats;
}

static void settle_claims(Merge *merge, const List *base, const Claim *local, const Claim *remote)
{
    const Node *mine = partner_of(&merge->histories, local->node, SIDE_LOCAL),
               *theirs = partner_of(&merge->histories, remote->node, SIDE_REMOTE);
    const NodeKey key = key_of(&merge->keys, base, local->node);
    if (mine && mine == theirs)
        return;
    const bool are_equal =
        !mine && !theirs && node_meaning(local->node) == node_meaning(remote->node);
    if (key.hash && are_equal) {
        Change *const changes[] = {local->change, remote->change};
        runs_make_twins(merge, local->node, remote->node,
                        runs_twin_to_hide(changes, local->node, remote->node));
    } else if (key.hash || !repeats_are_usual(merge, base, local->node)) {
        clash_add(merge, local->change, remote->change,
                  key.is_strong ? REASON_SAME_KEY : REASON_NEAR_COPIES, base->owner);
    }
}

typedef void (*Settle)(Merge *merge, const List *base, const Claim *local, const Claim *remote);

static void meet_claims(Merge *merge, const List *base, Claims claims[SIDE_COUNT],
                        Settle settle_pair)
{
    Table by_key = {0};
    for (size_t i = 0; i < claims[SIDE_LOCAL].count && claims[SIDE_REMOTE].count; i++)
        merge->histories.failed |= !table_set(&by_key, claims[SIDE_LOCAL].items[i].key, i + 1);
    EACH (remote, &claims[SIDE_REMOTE]) {
        const size_t found = table_get(&by_key, remote->key);
        if (found && found <= claims[SIDE_LOCAL].count &&
            !has_twin(&merge->histories, claims[SIDE_LOCAL].items[found - 1].node))
            settle_pair(merge, base, &claims[SIDE_LOCAL].items[found - 1], remote);
    }
    table_free(&by_key);
    EACH_SIDE (side)
        ARRAY_FREE(&claims[side]);
}

static void list_anchors(Merge *merge, const List *base, Side side, Claims *claims)
{
    EACH (run, &history_at(&merge->histories, base->owner)->runs[side][LIST_CONTENT]) {
        for (size_t i = run->after.start; i < run->after.end; i++) {
            Node *item = &run->own->items[i];
            if (item->kind != NODE_ELEMENT || !runs_is_own_insertion(&merge->histories, item, side))
                continue;
            const Slice tag = node_text(item);
            for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);) {
                const Slice name = slice_span(tag, attribute.name);
                const uint64_t key =
                    hash_mix(hash_mix(slice_hash(node_name(item)), slice_hash(name)),
                             slice_hash(slice_span(tag, attribute.value)));
                if (slice_among(scan_local_name(name), NAMING_WORDS))
                    merge->histories.failed |= !ARRAY_PUSH(
                        claims, (Claim){key, item, place_of(&merge->histories, item, side), name});
            }
        }
    }
}

/* A name counts if each of the base's namesakes has its own. */
static void clash_over_anchor(Merge *merge, const List *base, const Claim *local,
                              const Claim *remote)
{
    enum { SAMPLED_SIBLINGS = 200 };
    Table seen = {0};
    bool is_unique = true;
    for (size_t i = 0; is_unique && i < base->count && seen.count < SAMPLED_SIBLINGS; i++) {
        const Slice tag = node_text(&base->items[i]);
        if (!slice_equal(node_name(&base->items[i]), node_name(local->node)))
            continue;
        for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);) {
            const uint64_t value = slice_hash(slice_span(tag, attribute.value));
            if (!slice_equal(slice_span(tag, attribute.name), local->attribute))
                continue;
            is_unique = !table_get(&seen, value);
            merge->histories.failed |= !table_set(&seen, value, 1);
        }
    }
    const NodeKey key = key_of(&merge->keys, base, local->node);
    if (is_unique && seen.count && !(key.is_strong && !key_id_of(&merge->keys, local->node).hash))
        clash_add(merge, local->change, remote->change, REASON_SAME_KEY, base->owner);
    table_free(&seen);
}

void duplicates_find_keys(Merge *merge, const List *base)
{
    Claims claims[SIDE_COUNT] = {{0}, {0}};
    list_claims(merge, base, SIDE_LOCAL, &claims[SIDE_LOCAL]);
    if (claims[SIDE_LOCAL].count)
        list_claims(merge, base, SIDE_REMOTE, &claims[SIDE_REMOTE]);
    meet_claims(merge, base, claims, settle_claims);
    if (list_kind(base) != LIST_CONTENT || base->is_prose)
        return;
    EACH_SIDE (side)
        list_anchors(merge, base, side, &claims[side]);
    meet_claims(merge, base, claims, clash_over_anchor);
}

/* Appends a claim like `claim` for each id in `text`. */
static void find_ids(Merge *merge, Slice text, Claim claim, Claims *claims)
{
    for (size_t at = 0; (at = slice_find_byte(text, at, '<')) < text.size;) {
        const Markup markup = scan_markup(text, at);
        const Slice tag = slice_cut(text, at, markup.end);
        for (Attribute attribute = {0}; markup.tag && scan_next_attribute(tag, &attribute);) {
            claim.key = slice_hash(slice_span(tag, attribute.value));
            if (key_is_id_attribute(&merge->keys, scan_markup_name(tag),
                                    slice_span(tag, attribute.name)))
                merge->histories.failed |= !ARRAY_PUSH(claims, claim);
        }
        at = markup.end;
    }
}

static void claim_ids(Merge *merge, Change *part, Claims *claims)
{
    for (size_t i = 0; i < part->count && !part->echo && !part->is_layout; i++) {
        Node *node = part->kind == CHANGE_EDIT
                         ? partner_of(&merge->histories, part->first, part->side)
                         : part->first + i;
        if (node->kind == NODE_ELEMENT && part->kind == CHANGE_INSERT &&
            !has_twin(&merge->histories, node))
            find_ids(merge, node_text(node), (Claim){.node = node, .change = part}, claims);
        else if (node->kind == NODE_ATTRIBUTE && !has_twin(&merge->histories, node) &&
                 key_is_id_attribute(&merge->keys, node_name(node_parent(node)), node_name(node)))
            merge->histories.failed |= !ARRAY_PUSH(
                claims, (Claim){slice_hash(likeness_attribute_value(node)), node, part, {0}});
    }
}

static void clash_over_id(Merge *merge, const List *base, const Claim *local, const Claim *remote)
{
    (void)base;
    clash_add(merge, local->change, remote->change, REASON_SAME_KEY, local->change->owner);
}

/* Drops the claims on ids that the base has, or that a side uses twice: those are no identifiers.
 */
static void keep_unique_ids(Merge *merge, Claims *claims)
{
    for (Version version = 0; version < VERSION_COUNT && claims->count; version++) {
        Claims all = {0};
        Table uses = {0};
        find_ids(merge, merge->texts[version], (Claim){0}, &all);
        EACH (use, &all)
            merge->histories.failed |= !table_set(&uses, use->key, table_get(&uses, use->key) + 1);
        size_t kept = 0;
        EACH (claim, claims)
            if (table_get(&uses, claim->key) == (version != VERSION_BASE))
                claims->items[kept++] = *claim;
        claims->count = kept;
        ARRAY_FREE(&all);
        table_free(&uses);
    }
}

void duplicates_find_ids(Merge *merge)
{
    Claims claims[SIDE_COUNT] = {{0}, {0}};
    EACH (part, &merge->histories.parts)
        if ((*part)->kind == CHANGE_INSERT || (*part)->kind == CHANGE_EDIT)
            claim_ids(merge, *part, &claims[(*part)->side]);
    /* Counting ids reads all three texts, so first keep only those that both sides claim. */
    Table local_ids = {0};
    EACH (claim, &claims[SIDE_LOCAL])
        merge->histories.failed |= !table_set(&local_ids, claim->key, 1);
    size_t kept = 0;
    EACH (claim, &claims[SIDE_REMOTE])
        if (table_get(&local_ids, claim->key))
            claims[SIDE_REMOTE].items[kept++] = *claim;
    claims[SIDE_REMOTE].count = kept;
    table_free(&local_ids);
    keep_unique_ids(merge, &claims[SIDE_REMOTE]);
    meet_claims(merge, NULL, claims, clash_over_id);
}
