/* Prevents a list or a document from having one key twice: each side adds <user name="ann">, one at
 * the top and one at the bottom.
 *
 * Each side's new keys are listed and joined by their hashes. That is done three times: for the
 * keys of a list's items (keys.h), for naming attributes that no key covers, and for ids in the
 * whole document. Two equal nodes with a key become twins, and other pairs clash. The shortcut:
 * there is no schema, so a name or id counts as unique only if the texts already use it so. */
#include "merge/reconcile/duplicates.h"

#include "merge/diff/likeness.h"
#include "merge/reconcile/twins.h"
#include "model/tree/scan.h"

/* A node that gives its list, or the document, a key that was not there. */
typedef struct {
    uint64_t key;
    Node *node;
    Change *change;
    Slice attribute; /* that holds the key, if it is one of NAMING_WORDS */
} NewKey;

typedef ARRAY(NewKey) NewKeys;

/* A change inside the base node `node`, the first in document order that is more than layout. */
static Change *first_change_in(const Histories *histories, const Node *node, Side side)
{
    if (!is_dirty(histories, node))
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
    sketch_of_node(item, &sketch);
    return sketch.count ? likeness_meaning(item) : 0;
}

static void list_new_keys(Merge *merge, const List *base, Side side, NewKeys *additions)
{
    EACH (item, node_list(partner_of(&merge->histories, base->owner, side), list_kind(base))) {
        const Node *old = partner_of(&merge->histories, item, side);
        if (node_is_wordlike(item) || twin_of(&merge->histories, item) ||
            (old && old->list == base &&
             matching_has(&merge->matchings[side], item, MATCH_SAME | MATCH_CLOSED)))
            continue;
        NewKey added = {.node = item, .change = place_of(&merge->histories, item, side)};
        if (!old || old->list != base) {
            added.key = key_or_meaning(merge, base, item);
        } else {
            added.key = key_of(&merge->keys, base, item).hash;
            const bool is_new = added.key != key_of(&merge->keys, base, old).hash;
            added.change = is_new ? first_change_in(&merge->histories, old, side) : NULL;
        }
        if (added.key && added.change)
            merge->failed |= !ARRAY_PUSH(additions, added);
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
        merge->failed |= !table_set(&seen, node_hash(item), 1);
    }
    table_free(&seen);
    return repeats;
}

static void settle_key(Merge *merge, const List *base, const NewKey *local, const NewKey *remote)
{
    const Node *mine = partner_of(&merge->histories, local->node, SIDE_LOCAL),
               *theirs = partner_of(&merge->histories, remote->node, SIDE_REMOTE);
    const NodeKey key = key_of(&merge->keys, base, local->node);
    if (mine && mine == theirs)
        return;
    const bool are_equal =
        !mine && !theirs && likeness_meaning(local->node) == likeness_meaning(remote->node);
    if (key.hash && are_equal) {
        Change *const changes[] = {local->change, remote->change};
        twins_make(merge, local->node, remote->node,
                   twins_side_to_hide(changes, local->node, remote->node));
    } else if (key.hash || !repeats_are_usual(merge, base, local->node)) {
        clash_add(merge, local->change, remote->change,
                  key.is_strong ? REASON_SAME_KEY : REASON_NEAR_COPIES, base->owner);
    }
}

typedef void (*Settle)(Merge *merge, const List *base, const NewKey *local, const NewKey *remote);

/* Calls `settle_pair` for each key that both sides add, and frees the arrays. */
static void settle_equal_keys(Merge *merge, const List *base, NewKeys additions[SIDE_COUNT],
                              Settle settle_pair)
{
    Table by_key = {0};
    for (size_t i = 0; i < additions[SIDE_LOCAL].count && additions[SIDE_REMOTE].count; i++)
        merge->failed |= !table_set(&by_key, additions[SIDE_LOCAL].items[i].key, i + 1);
    EACH (remote, &additions[SIDE_REMOTE]) {
        const size_t found = table_get(&by_key, remote->key);
        if (found && found <= additions[SIDE_LOCAL].count &&
            !twin_of(&merge->histories, additions[SIDE_LOCAL].items[found - 1].node))
            settle_pair(merge, base, &additions[SIDE_LOCAL].items[found - 1], remote);
    }
    table_free(&by_key);
    EACH_SIDE (side)
        ARRAY_FREE(&additions[side]);
}

static void list_new_names(Merge *merge, const List *base, Side side, NewKeys *additions)
{
    EACH (run, &history_at(&merge->histories, base->owner)->runs[side][LIST_CONTENT]) {
        for (size_t i = run->after.start; i < run->after.end; i++) {
            Node *item = &run->own->items[i];
            if (item->kind != NODE_ELEMENT ||
                !twins_is_own_insertion(&merge->histories, item, side))
                continue;
            const Slice tag = node_text(item);
            for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);) {
                const Slice name = slice_span(tag, attribute.name);
                const uint64_t key =
                    hash_mix(hash_mix(slice_hash(node_name(item)), slice_hash(name)),
                             slice_hash(slice_span(tag, attribute.value)));
                if (slice_among(scan_local_name(name), NAMING_WORDS))
                    merge->failed |= !ARRAY_PUSH(
                        additions,
                        (NewKey){key, item, place_of(&merge->histories, item, side), name});
            }
        }
    }
}

/* A name counts if each of the base's namesakes has its own. */
static void clash_over_name(Merge *merge, const List *base, const NewKey *local,
                            const NewKey *remote)
{
    enum { SAMPLED_SIBLINGS = 200 }; /* so many different values are no accident */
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
            merge->failed |= !table_set(&seen, value, 1);
        }
    }
    const NodeKey key = key_of(&merge->keys, base, local->node);
    /* A strong key other than an id has told the two apart already. */
    const bool is_told_apart = key.is_strong && !key_id_of(&merge->keys, local->node).hash;
    if (is_unique && seen.count && !is_told_apart)
        clash_add(merge, local->change, remote->change, REASON_SAME_KEY, base->owner);
    table_free(&seen);
}

void duplicates_find_keys(Merge *merge, const List *base)
{
    NewKeys additions[SIDE_COUNT] = {{0}, {0}};
    list_new_keys(merge, base, SIDE_LOCAL, &additions[SIDE_LOCAL]);
    if (additions[SIDE_LOCAL].count)
        list_new_keys(merge, base, SIDE_REMOTE, &additions[SIDE_REMOTE]);
    settle_equal_keys(merge, base, additions, settle_key);
    if (list_kind(base) != LIST_CONTENT || base->is_prose)
        return;
    EACH_SIDE (side)
        list_new_names(merge, base, side, &additions[side]);
    settle_equal_keys(merge, base, additions, clash_over_name);
}

/* Appends a copy of `added` for each id in `text`. */
static void find_ids(Merge *merge, Slice text, NewKey added, NewKeys *additions)
{
    for (size_t at = 0; (at = slice_find_byte(text, at, '<')) < text.size;) {
        const Markup markup = scan_markup(text, at);
        const Slice tag = slice_cut(text, at, markup.end);
        for (Attribute attribute = {0}; markup.tag && scan_next_attribute(tag, &attribute);) {
            added.key = slice_hash(slice_span(tag, attribute.value));
            if (key_is_id_attribute(&merge->keys, scan_markup_name(tag),
                                    slice_span(tag, attribute.name)))
                merge->failed |= !ARRAY_PUSH(additions, added);
        }
        at = markup.end;
    }
}

static void list_new_ids(Merge *merge, Change *part, NewKeys *additions)
{
    for (size_t i = 0; i < part->count && !part->twin && !part->is_layout; i++) {
        Node *node = part->kind == CHANGE_EDIT
                         ? partner_of(&merge->histories, part->first, part->side)
                         : part->first + i;
        if (node->kind == NODE_ELEMENT && part->kind == CHANGE_INSERT &&
            !twin_of(&merge->histories, node))
            find_ids(merge, node_text(node), (NewKey){.node = node, .change = part}, additions);
        else if (node->kind == NODE_ATTRIBUTE && !twin_of(&merge->histories, node) &&
                 key_is_id_attribute(&merge->keys, node_name(node_parent(node)), node_name(node)))
            merge->failed |= !ARRAY_PUSH(
                additions, (NewKey){slice_hash(likeness_attribute_value(node)), node, part, {0}});
    }
}

static void clash_over_id(Merge *merge, const List *base, const NewKey *local, const NewKey *remote)
{
    (void)base;
    clash_add(merge, local->change, remote->change, REASON_SAME_KEY, local->change->owner);
}

/* Drops the ids that the base has, or that a side does not use exactly once: those identify
 * nothing. */
static void keep_unique_ids(Merge *merge, NewKeys *additions)
{
    for (Version version = 0; version < VERSION_COUNT && additions->count; version++) {
        NewKeys all = {0};
        Table uses = {0};
        find_ids(merge, merge->texts[version], (NewKey){0}, &all);
        EACH (use, &all)
            merge->failed |= !table_set(&uses, use->key, table_get(&uses, use->key) + 1);
        const size_t wanted = version == VERSION_BASE ? 0 : 1;
        size_t kept = 0;
        EACH (added, additions)
            if (table_get(&uses, added->key) == wanted)
                additions->items[kept++] = *added;
        additions->count = kept;
        ARRAY_FREE(&all);
        table_free(&uses);
    }
}

void duplicates_find_ids(Merge *merge)
{
    NewKeys additions[SIDE_COUNT] = {{0}, {0}};
    EACH (part, &merge->histories.parts)
        if ((*part)->kind == CHANGE_INSERT || (*part)->kind == CHANGE_EDIT)
            list_new_ids(merge, *part, &additions[(*part)->side]);
    /* Counting ids reads all three texts, so first keep only those that both sides add. */
    Table local_ids = {0};
    EACH (added, &additions[SIDE_LOCAL])
        merge->failed |= !table_set(&local_ids, added->key, 1);
    size_t kept = 0;
    EACH (added, &additions[SIDE_REMOTE])
        if (table_get(&local_ids, added->key))
            additions[SIDE_REMOTE].items[kept++] = *added;
    additions[SIDE_REMOTE].count = kept;
    table_free(&local_ids);
    keep_unique_ids(merge, &additions[SIDE_REMOTE]);
    settle_equal_keys(merge, NULL, additions, clash_over_id);
}
