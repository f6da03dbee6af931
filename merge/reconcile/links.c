/* Prevents a link that leads nowhere: one side deletes <sect id="setup">, and the other adds <xref
 * linkend="setup"/>.
 *
 * The names that each side took away and the links that each side added are read off their changes.
 * Only where one is the other are whole texts searched. The shortcut: there is no schema. Unless a
 * rule says so, a link is known by its attribute's name or its value's form, and any other value
 * counts only if it equals a removed id. */
#include "merge/reconcile/links.h"

#include "merge/diff/likeness.h"
#include "merge/reconcile/duplicates.h"
#include "merge/reconcile/twins.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

typedef enum {
    USE_ID = 1,      /* it names its element in the whole document */
    USE_NAME = 2,    /* it names its element, perhaps only among others */
    USE_LINK = 4,    /* it surely refers to a name */
    USE_MENTION = 8, /* it is a value that could refer to an id */
} Use;

typedef struct {
    Slice name;
    Use use;
    Change *change;
} Occurrence;

/* Finds the names in some markup, and hands each to `visit`. */
typedef struct Reader Reader;
struct Reader {
    Merge *merge;
    void (*visit)(Reader *reader, Slice name, Use use);
    Change *change; /* that is being read */
    Table *table;   /* by the hashes of names */
    ARRAY(Occurrence) found;
};

static bool has_link_name(Slice name)
{
    static const char *const endings[] = {"ref",   "Ref", "REF",  "refs", "Refs",
                                          "refid", "Id",  "ID",   "IDs",  "_id",
                                          "-id",   "rid", "link", "Link", "-name"};
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (slice_ends_with(name, endings[i]))
            return true;
    return slice_among(name, "to from for target linkend linkends endterm depends parent extends");
}

static size_t name_end(Slice value, size_t at)
{
    while (at < value.size && !is_space(value.data[at]) && !strchr("#/(),;'\"{}=", value.data[at]))
        at++;
    return at;
}

/* Reads #a, url(#a), this-file.xml#topic/a and @type/a. False if the value has no such form. */
static bool read_fragments(Reader *reader, Slice value)
{
    const char *path = reader->merge->request.name, *slash = strrchr(path, '/');
    bool has_any = false;
    for (size_t start = 0, at = 0; at < value.size; at++) {
        if (is_space(value.data[at]) || strchr("('", value.data[at]))
            start = at + 1;
        const Slice before = slice_cut(value, min_size(start, at), at);
        const bool is_resource = value.data[at] == '/' && slice_has_at(before, 0, "@");
        if (value.data[at] != '#' && !is_resource)
            continue;
        has_any = true;
        if (before.size && !is_resource && !slice_is(before, slash ? slash + 1 : path))
            continue;
        size_t end = at;
        do {
            const size_t from = end + 1;
            end = name_end(value, from);
            reader->visit(reader, slice_cut(value, from, end), USE_LINK);
        } while (slice_has_at(value, end, "/"));
    }
    return has_any;
}

static void read_tokens(Reader *reader, Slice value, Use use)
{
    for (size_t at = 0; at < value.size; at = name_end(value, at) + 1)
        reader->visit(reader, slice_cut(value, at, name_end(value, at)), use);
}

/* A value that is no name itself. */
static void read_value(Reader *reader, Subject subject, Slice value)
{
    const Slice name = scan_local_name(subject.name);
    if (read_fragments(reader, value))
        return;
    if (vocabulary_find(reader->merge->keys.vocabulary, TERM_LINK, subject))
        read_tokens(reader, slice_has_byte(value, ' ') ? value : scan_local_name(value), USE_LINK);
    else if (has_link_name(name) || slice_has_at(value, 0, "{"))
        read_tokens(reader, value, USE_LINK);
    else if (!likeness_text_is_numbers(value) && !slice_among(name, "name class type"))
        reader->visit(reader, value, USE_MENTION);
}

static void read_attribute(Reader *reader, Slice element, Slice name, Slice value)
{
    const Keys *keys = &reader->merge->keys;
    const Subject subject = {element, name, true};
    if (key_is_id_attribute(keys, element, name)) {
        /* A resource is defined as @+type/a. */
        const size_t slash =
            slice_has_at(value, 0, "@") ? slice_find_byte(value, 0, '/') : value.size;
        reader->visit(reader, slash < value.size ? slice_from(value, slash + 1) : value, USE_ID);
        return;
    }
    if (slice_among(scan_local_name(name), NAMING_WORDS) &&
        !vocabulary_find(keys->vocabulary, TERM_LINK, subject))
        reader->visit(reader, value, USE_NAME);
    read_value(reader, subject, value);
}

/* The text of an element can be a value too, if a rule says so or it is one word. */
static void read_text(Reader *reader, Slice element, Slice text)
{
    const Subject subject = {.name = element};
    text = text_trim_space(text);
    if (text.size && (scan_word(text, 0, false) == text.size ||
                      vocabulary_find(reader->merge->keys.vocabulary, TERM_LINK, subject)))
        read_value(reader, subject, text);
}

static void read_tag(Reader *reader, Slice text, Markup markup)
{
    const Slice tag = slice_cut(text, 0, markup.end), element = scan_markup_name(tag);
    for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);)
        read_attribute(reader, element, slice_span(tag, attribute.name),
                       slice_span(tag, attribute.value));
    const size_t end = slice_find_byte(text, markup.end, '<');
    if (markup.tag == TAG_START && slice_has_at(text, end, "</"))
        read_text(reader, element, slice_cut(text, markup.end, end));
}

static void read_markup(Reader *reader, Slice text)
{
    for (size_t at = 0; (at = slice_find_byte(text, at, '<')) < text.size;) {
        const Markup markup = scan_markup(slice_from(text, at), 0);
        if (markup.tag == TAG_START || markup.tag == TAG_EMPTY)
            read_tag(reader, slice_from(text, at), markup);
        at += markup.end;
    }
}

/* Reads a node, but not what it holds of the other text. */
static void read_node(Reader *reader, const Node *node)
{
    const Histories *histories = &reader->merge->histories;
    const Side side = reader->change->side;
    if (node->kind == NODE_ATTRIBUTE) {
        read_attribute(reader, node_name(node_parent(node)), node_name(node),
                       likeness_attribute_value(node));
    } else if (node->kind == NODE_WORD &&
               (node->list->count == 1 || node_rule(node_parent(node), TERM_LINK))) {
        read_text(reader, node_name(node_parent(node)), node_text(node));
    } else if (node_is_block(node) && !holds_match(histories, node, side)) {
        read_markup(reader, node_text(node));
    } else if (node_is_block(node)) {
        for (ListKind kind = 0; kind < LIST_COUNT; kind++)
            EACH (item, node_list(node, kind))
                if (!partner_of(histories, item, side))
                    read_node(reader, item);
    }
}

/* Reads what the side's changes of this kind, insertions or deletions, are about. Of an edited leaf
 * it reads the new version with the first, and the old one with the second. */
static void read_changes(Reader *reader, Side side, ChangeKind kind)
{
    const Histories *histories = &reader->merge->histories;
    EACH (part, &histories->parts) {
        reader->change = *part;
        if ((*part)->side != side || (*part)->is_layout)
            continue;
        for (size_t i = 0; (*part)->kind == kind && i < (*part)->count; i++)
            read_node(reader, (*part)->first + i);
        if ((*part)->kind == CHANGE_EDIT && node_is_leaf((*part)->first))
            read_node(reader, kind == CHANGE_DELETE ? (*part)->first
                                                    : partner_of(histories, (*part)->first, side));
    }
}

static void note_occurrence(Reader *reader, Slice name, Use use)
{
    reader->merge->failed |= !ARRAY_PUSH(&reader->found, (Occurrence){name, use, reader->change});
}

static void note_removal(Reader *reader, Slice name, Use use)
{
    if (!name.size || !(use & (USE_ID | USE_NAME)))
        return;
    note_occurrence(reader, name, use);
    reader->merge->failed |= !table_set(reader->table, slice_hash(name), reader->found.count);
}

static void note_link(Reader *reader, Slice name, Use use)
{
    if ((use & (USE_LINK | USE_MENTION)) && table_get(reader->table, slice_hash(name)))
        note_occurrence(reader, name, use);
}

/* Each name that the table has gains a bit for each use. */
static void note_use(Reader *reader, Slice name, Use use)
{
    const size_t uses = table_get(reader->table, slice_hash(name));
    if (uses)
        reader->merge->failed |= !table_set(reader->table, slice_hash(name), uses | use);
}

static void find_uses(const Reader *links, Side side, Table *uses)
{
    enum { SOUGHT = 2 * USE_MENTION }; /* a bit above every Use, since 0 is no entry */
    Merge *merge = links->merge;
    EACH (link, &links->found)
        merge->failed |= !table_set(uses, slice_hash(link->name), SOUGHT);
    read_markup(&(Reader){.merge = merge, .visit = note_use, .table = uses}, merge->texts[side]);
}

/* Notes the ids that a side wrote over older ones. */
static void note_reuse(Reader *reader, Slice name, Use use)
{
    if (use == USE_ID && reader->change->kind == CHANGE_EDIT)
        reader->merge->failed |= !table_set(reader->table, slice_hash(name), 1);
}

/* `remaining` and `known` are the uses of the name in the remover's text and in the other's. */
static bool is_broken(const Occurrence *link, const Occurrence *removal, size_t remaining,
                      size_t known, bool is_reused)
{
    const bool refers = link->use == USE_LINK || removal->use == USE_ID;
    /* After a renumbering the id is still there, on another element. */
    const bool has_passed_on = (remaining & USE_ID) && removal->use == USE_ID &&
                               (removal->change->kind == CHANGE_EDIT || is_reused);
    /* Where the remover's own links to it remain, the name lives on in another file. */
    const bool is_gone = !(remaining & (USE_ID | removal->use | link->use));
    return refers && (has_passed_on || is_gone) && (known & removal->use);
}

static void clash_with_removals(Merge *merge, Side remover)
{
    Table removed = {0}, reused = {0}, uses[SIDE_COUNT] = {{0}, {0}};
    Reader removals = {.merge = merge, .visit = note_removal, .table = &removed},
           links = {.merge = merge, .visit = note_link, .table = &removed};
    read_changes(&removals, remover, CHANGE_DELETE);
    if (removed.count)
        read_changes(&links, other_side(remover), CHANGE_INSERT);
    for (Side side = 0; links.found.count && side < SIDE_COUNT; side++)
        find_uses(&links, side, &uses[side]);
    if (links.found.count)
        read_changes(&(Reader){.merge = merge, .visit = note_reuse, .table = &reused}, remover,
                     CHANGE_INSERT);
    EACH (link, &links.found) {
        const uint64_t hash = slice_hash(link->name);
        const Occurrence *removal = &removals.found.items[table_get(&removed, hash) - 1];
        if (is_broken(link, removal, table_get(&uses[remover], hash),
                      table_get(&uses[other_side(remover)], hash), table_get(&reused, hash)) &&
            twins_is_own_work(&merge->histories, removal->change) &&
            twins_is_own_work(&merge->histories, link->change))
            clash_add(merge, link->change, removal->change, REASON_LINK, link->change->owner);
    }
    ARRAY_FREE(&removals.found);
    ARRAY_FREE(&links.found);
    table_free(&removed);
    table_free(&reused);
    EACH_SIDE (side)
        table_free(&uses[side]);
}

void links_find_clashes(Merge *merge)
{
    EACH_SIDE (side)
        clash_with_removals(merge, side);
}
