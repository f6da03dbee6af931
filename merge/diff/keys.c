/* Few documents declare their keys, so a scheme is discovered for each list of the base and each
 * shape of element in it. The first of these that tells the namesakes apart is taken:
 *   1. a rule of the vocabulary, or an id;
 *   2. an attribute that is a key by convention, such as `name`;
 *   3. any other attribute that is not a plain number;
 *   4. the text of the first child, such as a title.
 *
 * The last two are weak keys. A scheme is tried on a sample of the base's siblings and then
 * applied to every version, so a key can repeat after all. */
#include "merge/diff/keys.h"

#include "merge/diff/likeness.h"
#include "merge/diff/tuning.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

/* Attributes that are keys by convention, whatever their prefix. */
static const char *const naming_attributes[] = {"id",   "Id",  "ID",  "ident",  "name",
                                                "Name", "key", "Key", "Include"};

typedef enum { SCHEME_NONE, SCHEME_RULE, SCHEME_ATTRIBUTE, SCHEME_CHILD } SchemeKind;

typedef struct KeyScheme {
    SchemeKind kind;
    Slice parts; /* a rule's parts, or the name of an attribute or child */
    bool is_strong;
} KeyScheme;

/* Takes the first word off `parts`. */
static Slice next_part(Slice *parts)
{
    const Slice rest = slice_from(*parts, skip_space(*parts, 0));
    const size_t end = rest.size ? scan_word(rest, 0, false) : 0;
    *parts = slice_from(rest, end);
    return slice_cut(rest, 0, end);
}

void keys_init(Keys *keys, const Tree *base)
{
    *keys = (Keys){.vocabulary = base->vocabulary};
    buffer_add_string(&keys->id_names, "xml:id id");
    Slice doctype = base->format == FORMAT_XML ? slice_span(base->text, scan_doctype(base->text))
                                               : slice_of("");
    /* In an ATTLIST, the word before "ID" is the name of such an attribute. */
    for (Slice name = next_part(&doctype); doctype.size;) {
        const Slice type = next_part(&doctype);
        if (slice_is(type, "ID") && !key_is_id_attribute(keys, slice_of(""), name))
            buffer_printf(&keys->id_names, " %.*s", SLICE_ARGS(name));
        name = type;
    }
    keys->failed = keys->id_names.failed;
}

void keys_free(Keys *keys)
{
    buffer_free(&keys->id_names);
    table_free(&keys->scheme_index);
    ARRAY_FREE(&keys->schemes);
}

bool key_is_id_attribute(const Keys *keys, Slice element_name, Slice name)
{
    return slice_among(name, buffer_string(&keys->id_names)) ||
           vocabulary_find(keys->vocabulary, TERM_ID, (Subject){element_name, name, true});
}

NodeKey key_id_of(const Keys *keys, const Node *node)
{
    const Slice tag = node_text(node), name = node_name(node);
    for (Attribute attribute = {0};
         node->kind == NODE_ELEMENT && scan_next_attribute(tag, &attribute);) {
        const Slice value = slice_span(tag, attribute.value);
        if (key_is_id_attribute(keys, name, slice_span(tag, attribute.name)))
            return (NodeKey){hash_mix(slice_hash(name), slice_hash(value)) | 1, true,
                             likeness_value_is_serial(value)};
    }
    return (NodeKey){0};
}

/* A part of a key is a slice of the element, which has no `data` if the element lacks it. */
static Slice attribute_part(Slice element, Slice name)
{
    for (Attribute attribute = {0}; scan_next_attribute(element, &attribute);)
        if (slice_equal(slice_span(element, attribute.name), name))
            return slice_span(element, attribute.value);
    return (Slice){0};
}

/* The first conventional key among an element's attributes, from rank `*rank` on. */
static Slice naming_attribute(Slice element, size_t *rank)
{
    for (; *rank < COUNT_OF(naming_attributes); ++*rank)
        for (Attribute attribute = {0}; scan_next_attribute(element, &attribute);)
            if (slice_is(scan_local_name(slice_span(element, attribute.name)),
                         naming_attributes[*rank]))
                return slice_span(element, attribute.name);
    return slice_of("");
}

/* The text of an element that has nothing else; for an empty one, its conventional key. */
static Slice text_part(Slice element)
{
    const Markup tag = scan_markup(element, 0);
    const size_t end = slice_find_byte(element, tag.end, '<');
    const Slice text = text_trim_space(slice_cut(element, tag.end, end));
    size_t rank = 0;
    if (tag.tag == TAG_EMPTY || !text.size)
        return attribute_part(element, naming_attribute(element, &rank));
    return slice_has_at(element, end, "</") ? text : (Slice){0};
}

/* The text from the first child called `name` on; with an empty name, from the first child that is
 * more than a boolean. */
static Slice find_child(Slice element, Slice name)
{
    size_t depth = 0, children = 0;
    for (size_t at = 0; at < element.size && children < KEYS_CHILDREN_SEARCHED;) {
        const Markup markup = scan_markup(element, at);
        if (depth == 1 && (markup.tag == TAG_START || markup.tag == TAG_EMPTY)) {
            const Slice child = slice_from(element, at);
            if (name.size ? slice_equal(scan_local_name(scan_markup_name(child)), name)
                          : !likeness_value_is_boolean(text_part(child)))
                return child;
            children++;
        }
        depth += markup.tag == TAG_START;
        depth -= markup.tag == TAG_END;
        at = slice_find_byte(element, markup.end, '<');
        if (depth == 1 && !is_blank(slice_cut(element, markup.end, at)))
            break;
    }
    return slice_of("");
}

static Slice child_part(Slice element, Slice name)
{
    const Slice child = find_child(element, name);
    return child.size ? text_part(child) : (Slice){0};
}

/* In a rule, a part is "@name" for an attribute, "." for the element's text, or a child's name. */
static Slice named_part(const KeyScheme *scheme, Slice element, Slice part)
{
    if (scheme->kind == SCHEME_ATTRIBUTE)
        return attribute_part(element, part);
    if (part.data[0] == '@')
        return attribute_part(element, slice_from(part, 1));
    return slice_is(part, ".") ? text_part(element) : child_part(element, part);
}

static NodeKey apply_scheme(const KeyScheme *scheme, Slice element)
{
    NodeKey key = {slice_hash(scan_markup_name(element)), scheme->is_strong, true};
    bool has_any = false;
    for (Slice parts = scheme->parts, part; (part = next_part(&parts)).size;) {
        const Slice value = named_part(scheme, element, part);
        const uint64_t meaning = value.data ? likeness_value_meaning(value) : 0;
        key.hash = hash_mix(hash_mix(key.hash, slice_hash(part)), meaning) | 1;
        key.is_serial &= !value.data || likeness_value_is_serial(value);
        has_any |= value.data && (scheme->kind == SCHEME_RULE || !likeness_value_is_boolean(value));
    }
    return has_any ? key : (NodeKey){0};
}

/* Whether the scheme gives at least `fewest` of the siblings called `name` a key, and no two the
 * same. A weak scheme must give all of them one, and a child's text may repeat now and then. */
static bool tells_apart(Keys *keys, const KeyScheme *scheme, const List *siblings, Slice name,
                        size_t fewest)
{
    Table seen = {0};
    size_t keyed = 0, repeats = 0, looked_at = 0;
    bool is_unique = true;
    for (size_t i = 0; is_unique && i < siblings->count && looked_at < KEYS_SAMPLED_SIBLINGS; i++) {
        const Node *sibling = &siblings->items[i];
        if (sibling->kind != NODE_ELEMENT || !slice_equal(node_name(sibling), name))
            continue;
        looked_at++;
        const uint64_t key = apply_scheme(scheme, node_text(sibling)).hash;
        if (!key) {
            is_unique = scheme->is_strong;
            continue;
        }
        keyed++;
        repeats += table_get(&seen, key) != 0;
        is_unique = !repeats || scheme->kind == SCHEME_CHILD;
        keys->failed |= !table_set(&seen, key, 1);
    }
    table_free(&seen);
    return is_unique && keyed >= fewest && repeats * KEYS_SIBLINGS_PER_REPEAT <= keyed;
}

static bool is_number(Slice value)
{
    size_t at = 0;
    while (at < value.size && (is_digit(value.data[at]) || value.data[at] == '-'))
        at++;
    return at == value.size;
}

static bool find_declared_scheme(Keys *keys, const List *siblings, Slice element, KeyScheme *scheme)
{
    const Slice name = scan_markup_name(element);
    const Subject subject = {node_name(siblings->owner), name, false};
    for (size_t i = keys->vocabulary ? keys->vocabulary->statements[TERM_KEY].count : 0; i-- > 0;) {
        const Statement *rule = &keys->vocabulary->statements[TERM_KEY].items[i];
        *scheme = (KeyScheme){SCHEME_RULE, rule->details, true};
        if (statement_covers(rule, subject) && apply_scheme(scheme, element).hash &&
            tells_apart(keys, scheme, siblings, name, 0))
            return true;
    }
    for (Attribute attribute = {0}; scan_next_attribute(element, &attribute);) {
        *scheme = (KeyScheme){SCHEME_ATTRIBUTE, slice_span(element, attribute.name), true};
        if (key_is_id_attribute(keys, name, scheme->parts) &&
            tells_apart(keys, scheme, siblings, name, 0))
            return true;
    }
    return false;
}

static KeyScheme discover(Keys *keys, const List *siblings, Slice element)
{
    const Slice name = scan_markup_name(element);
    KeyScheme scheme;
    if (find_declared_scheme(keys, siblings, element, &scheme))
        return scheme;
    /* In running text, two links to one place are no duplicates. */
    if (siblings->is_prose)
        return (KeyScheme){SCHEME_NONE, {0}, false};
    for (size_t rank = 0; rank < COUNT_OF(naming_attributes); rank++) {
        scheme = (KeyScheme){SCHEME_ATTRIBUTE, naming_attribute(element, &rank), true};
        if (scheme.parts.size && tells_apart(keys, &scheme, siblings, name, 0))
            return scheme;
    }
    for (Attribute attribute = {0}; scan_next_attribute(element, &attribute);) {
        scheme = (KeyScheme){SCHEME_ATTRIBUTE, slice_span(element, attribute.name), false};
        /* Plain numbers are often positions, which change when a sibling is added. */
        if (!is_number(slice_span(element, attribute.value)) &&
            tells_apart(keys, &scheme, siblings, name, KEYS_FEWEST_WITH_ATTRIBUTE))
            return scheme;
    }
    scheme = (KeyScheme){
        SCHEME_CHILD, scan_local_name(scan_markup_name(find_child(element, slice_of("")))), false};
    if (scheme.parts.size && !slice_among(scheme.parts, "p para") &&
        tells_apart(keys, &scheme, siblings, name, KEYS_FEWEST_WITH_CHILD))
        return scheme;
    return (KeyScheme){SCHEME_NONE, {0}, false};
}

/* Elements are asked by their name and the names of their attributes, so that the answer does not
 * depend on which of them asks first. */
static uint64_t shape_of(Slice element)
{
    uint64_t shape = slice_hash(scan_markup_name(element));
    for (Attribute attribute = {0}; scan_next_attribute(element, &attribute);)
        shape += slice_hash(slice_span(element, attribute.name));
    return shape;
}

static KeyScheme scheme_for(Keys *keys, const List *siblings, Slice element)
{
    size_t *index = table_at(&keys->scheme_index, hash_mix((uintptr_t)siblings, shape_of(element)));
    if (index && !*index && ARRAY_PUSH(&keys->schemes, discover(keys, siblings, element)))
        *index = keys->schemes.count;
    keys->failed |= !index || !*index;
    return index && *index ? keys->schemes.items[*index - 1] : (KeyScheme){SCHEME_NONE, {0}, false};
}

static bool uses_attribute(const KeyScheme *scheme, Slice name)
{
    const size_t sigil_size = scheme->kind == SCHEME_RULE;
    for (Slice parts = scheme->parts, part; (part = next_part(&parts)).size;)
        if ((!sigil_size || part.data[0] == '@') && slice_equal(slice_from(part, sigil_size), name))
            return true;
    return false;
}

uint64_t key_meaning_without(Keys *keys, const List *siblings, const Node *element)
{
    const Slice tag = node_text(element);
    const KeyScheme scheme = scheme_for(keys, siblings, tag);
    uint64_t sum = likeness_content_meaning(element);
    for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);) {
        const Slice name = slice_span(tag, attribute.name);
        if (!uses_attribute(&scheme, name))
            sum += hash_mix(slice_hash(name),
                            likeness_value_meaning(slice_span(tag, attribute.value)));
    }
    return sum ? hash_mix(slice_hash(scan_markup_name(tag)), sum) | 1 : 0;
}

/* An entry is known by the text of its first element. */
static NodeKey entry_key(Slice entry)
{
    const Slice name = text_part(entry);
    return name.data ? (NodeKey){hash_mix(NODE_ENTRY, likeness_value_meaning(name)) | 1, true,
                                 likeness_value_is_serial(name)}
                     : (NodeKey){0};
}

/* <!ENTITY % name, <!ELEMENT name, <!ATTLIST element first-attribute. */
static uint64_t declaration_key(Slice text)
{
    const Slice keyword = next_part(&text);
    const Slice name = next_part(&text);
    const uint64_t hash = hash_mix(slice_hash(keyword), slice_hash(name));
    const bool needs_more = slice_is(name, "%") || slice_is(keyword, "<!ATTLIST");
    return (needs_more ? hash_mix(hash, slice_hash(next_part(&text))) : hash) | 1;
}

NodeKey key_of(Keys *keys, const List *siblings, const Node *node)
{
    if (node->kind == NODE_ELEMENT) {
        const KeyScheme scheme = scheme_for(keys, siblings, node_text(node));
        return apply_scheme(&scheme, node_text(node));
    }
    if (node->kind == NODE_ENTRY)
        return entry_key(node_text(node));
    if (node->kind == NODE_ATTRIBUTE)
        return (NodeKey){slice_hash(node_name(node)) | 1, true, false};
    if (node->kind == NODE_DECLARATION)
        return (NodeKey){declaration_key(node_text(node)), true, false};
    const bool is_unique = node->kind == NODE_DOCTYPE || node->kind == NODE_BYTES ||
                           (node->kind == NODE_INSTRUCTION && slice_is(node_name(node), "xml"));
    return (NodeKey){is_unique ? hash_mix(1, node->kind) | 1 : 0, is_unique, false};
}
