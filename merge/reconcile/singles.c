/* Prevents a record with one field twice: each side gives the same <person> a <birthday>.
 *
 * Equal ones become twins, two containers are united if they can be (unions.c), and others clash.
 * Rules may say which elements stand once. The shortcut: without a rule it is guessed. An element
 * is a field if nothing in the three versions has two children of its name, and neither that name
 * nor its parent's suggests a list. */
#include "merge/reconcile/singles.h"

#include "merge/diff/likeness.h"
#include "merge/reconcile/twins.h"
#include "merge/reconcile/unions.h"
#include "model/tree/scan.h"

/* An element with more children is no record. */
enum { MOST_SIBLINGS_SEARCHED = 2000 };

static const char REPEATED_NAMES[] =
    "p para t simpara li item listitem entry row tr td th cell dt dd term step member line l div "
    "section sec sect1 sect2 sect3 chapter part topic figure fig example note tip warning caution "
    "important table img image a link ref xref include import option param parameter property "
    "attribute element field record rule case when if br hr h h1 h2 h3 h4 h5 h6 blockquote pre "
    "code programlisting screen codeblock indexterm footnote author keyword tag category meta "
    "script add remove file path group node";

bool singles_is_repeatable(const Node *node)
{
    if (node->kind != NODE_ELEMENT || node_rule(node, TERM_MANY))
        return true;
    return !node_rule(node, TERM_ONCE) &&
           slice_among(scan_local_name(node_name(node)), REPEATED_NAMES);
}

static bool is_list_of(Slice parent, Slice name)
{
    enum { CHANGED_IN_PLURAL = 1 }; /* the y of <dependency> in <dependencies> */
    const Slice stem = slice_cut(name, 0, name.size - min_size(name.size - 1, CHANGED_IN_PLURAL));
    return (parent.size > name.size && slice_find(parent, 0, stem) < parent.size) ||
           slice_ends_with(parent, "ist") || slice_among(parent, "ul ol dl array set seq");
}

/* Whether some element in the text has two children of this name. */
static bool repeats_in(Merge *merge, Slice text, Slice name)
{
    ARRAY(bool) has_one = {0}; /* for each open element */
    bool repeats = false;
    for (size_t at = 0; !repeats && (at = slice_find_byte(text, at, '<')) < text.size;) {
        const Markup markup = scan_markup(text, at);
        if (markup.tag == TAG_END) {
            has_one.count -= has_one.count > 0;
        } else if (markup.tag && has_one.count &&
                   slice_equal(scan_markup_name(slice_from(text, at)), name)) {
            repeats = ARRAY_LAST(&has_one);
            ARRAY_LAST(&has_one) = true;
        }
        if (markup.tag == TAG_START)
            merge->failed |= !ARRAY_PUSH(&has_one, false);
        at = markup.end;
    }
    ARRAY_FREE(&has_one);
    return repeats;
}

static bool repeats_anywhere(Merge *merge, Slice name)
{
    enum { UNKNOWN, NEVER, SOMEWHERE };
    size_t *known = table_at(&merge->repeating_names, slice_hash(name));
    merge->failed |= !known;
    for (Version version = 0; known && *known == UNKNOWN && version < VERSION_COUNT; version++)
        if (repeats_in(merge, merge->texts[version], name))
            *known = SOMEWHERE;
    if (known && *known == UNKNOWN)
        *known = NEVER;
    return known && *known == SOMEWHERE;
}

/* Whether something says that the two are for different cases, such as two languages. */
static bool are_alternatives(Merge *merge, const List *siblings, const Node *a, const Node *b,
                             bool is_by_rule)
{
    static const char *const selectors[] = {"xml:lang", "lang", "Condition", "condition"};
    for (size_t i = 0; i < COUNT_OF(selectors); i++) {
        Slice values[] = {{0}, {0}};
        (void)scan_find_attribute(node_text(a), selectors[i], &values[0]);
        (void)scan_find_attribute(node_text(b), selectors[i], &values[1]);
        if (!slice_equal(values[0], values[1]))
            return true;
    }
    const NodeKey keys[] = {key_of(&merge->keys, siblings, a), key_of(&merge->keys, siblings, b)};
    return !is_by_rule && keys[0].is_strong && keys[1].is_strong && keys[0].hash != keys[1].hash;
}

/* Such as a separator, which says nothing but where it stands. */
static bool is_bare_tag(const Node *element)
{
    return scan_markup(node_text(element), 0).tag == TAG_EMPTY &&
           !scan_next_attribute(node_text(element), &(Attribute){0});
}

bool singles_are_rivals(Merge *merge, const List *siblings, const Node *local, const Node *remote)
{
    const bool is_by_rule = node_rule(local, TERM_ONCE);
    if (singles_is_repeatable(local) ||
        are_alternatives(merge, siblings, local, remote, is_by_rule))
        return false;
    if (is_by_rule)
        return true;
    if ((is_bare_tag(local) && is_bare_tag(remote)) || local->list->is_prose ||
        remote->list->is_prose)
        return false;
    return !is_list_of(scan_local_name(node_name(node_parent(local))),
                       scan_local_name(node_name(local))) &&
           !repeats_anywhere(merge, node_name(local));
}

/* The change that gives the side's list an element of this name: it brings or renames it. */
static Change *naming_change(const Histories *histories, const List *base, const Node *item,
                             Side side)
{
    const Node *old = partner_of(histories, item, side);
    if (item->kind != NODE_ELEMENT)
        return NULL;
    if (!old || old->list != base)
        return place_of(histories, item, side);
    return edit_of(histories, old, side);
}

static bool is_alone(const Node *item)
{
    EACH (sibling, item->list)
        if (sibling != item && slice_equal(node_name(sibling), node_name(item)))
            return false;
    return true;
}

static void settle_singles(Merge *merge, const List *base, Node *local, Node *remote)
{
    const Histories *histories = &merge->histories;
    Change *const changes[] = {naming_change(histories, base, local, SIDE_LOCAL),
                               naming_change(histories, base, remote, SIDE_REMOTE)};
    const Node *mine = partner_of(histories, local, SIDE_LOCAL),
               *theirs = partner_of(histories, remote, SIDE_REMOTE);
    if (!changes[SIDE_LOCAL] || !changes[SIDE_REMOTE] || (mine && mine == theirs) ||
        !is_alone(local) || !is_alone(remote) || !singles_are_rivals(merge, base, local, remote))
        return;
    if (!mine && !theirs && likeness_meaning(local) == likeness_meaning(remote)) {
        if (changes[SIDE_LOCAL]->before.start != changes[SIDE_REMOTE]->before.start)
            twins_make(merge, local, remote, twins_side_to_hide(changes, local, remote));
        return;
    }
    /* Two lists become one. Two records with the same key are one thing, described twice. */
    const uint64_t key = key_of(&merge->keys, base, local).hash;
    if ((key && key == key_of(&merge->keys, base, remote).hash) ||
        !unions_unite(merge, local, remote))
        clash_add(merge, changes[SIDE_LOCAL], changes[SIDE_REMOTE], REASON_ONCE, base->owner);
}

void singles_find_rivals(Merge *merge, const List *base)
{
    const Histories *histories = &merge->histories;
    const List *mine = node_list(partner_of(histories, base->owner, SIDE_LOCAL), LIST_CONTENT),
               *theirs = node_list(partner_of(histories, base->owner, SIDE_REMOTE), LIST_CONTENT);
    Table by_name = {0};
    if (max_size(mine->count, theirs->count) > MOST_SIBLINGS_SEARCHED)
        return;
    EACH (item, mine)
        if (naming_change(histories, base, item, SIDE_LOCAL))
            merge->failed |=
                !table_set(&by_name, slice_hash(node_name(item)), node_index(item) + 1);
    EACH (item, theirs) {
        const size_t found = by_name.count && naming_change(histories, base, item, SIDE_REMOTE)
                                 ? table_get(&by_name, slice_hash(node_name(item)))
                                 : 0;
        if (found)
            settle_singles(merge, base, &mine->items[found - 1], item);
    }
    table_free(&by_name);
}
