/* Each element's name has two definitions, its content model and its attributes, and declarations
 * add to them in any order. Only what a document must obey is kept: the constraints on a DTD's own
 * form, such as that content models be deterministic, are not checked. */
#include "model/grammar/dtd.h"

#include "model/grammar/datatypes.h"
#include "model/grammar/references.h"

typedef enum { SCOPE_CONTENT = 1, SCOPE_ATTRIBUTES, SCOPE_ANY } Scope;

static PatternId read_name(Grammar *grammar, const xmlChar *prefix, const xmlChar *local)
{
    Buffer joined = {0};
    buffer_printf(&joined, "%s%s%s", xml_string(prefix), prefix ? ":" : "", xml_string(local));
    const PatternId name = pattern_plain_name(grammar, buffer_slice(&joined));
    grammar->failed |= joined.failed;
    buffer_free(&joined);
    return name;
}

static PatternId refer(Grammar *grammar, Scope scope, PatternId name)
{
    return reference_named(grammar, scope, pattern_at(grammar, name).text);
}

/* It matches nothing until its content is declared. */
static PatternId element_named(Grammar *grammar, PatternId name)
{
    const PatternId attributes = refer(grammar, SCOPE_ATTRIBUTES, name);
    reference_define(grammar, attributes, PATTERN_GROUP, PATTERN_EMPTY);
    return pattern_make(
        grammar, PATTERN_ELEMENT,
        pattern_make(grammar, PATTERN_GROUP, attributes, refer(grammar, SCOPE_CONTENT, name)),
        name);
}

static PatternId join_and_free(Grammar *grammar, PatternKind kind, Offsets *parts)
{
    const PatternId joined = pattern_join(grammar, kind, parts->items, parts->count);
    ARRAY_FREE(parts);
    return joined;
}

static PatternId read_content(Grammar *grammar, const xmlElementContent *content)
{
    if (!content)
        return PATTERN_EMPTY;
    PatternId pattern = PATTERN_TEXT;
    if (content->type == XML_ELEMENT_CONTENT_ELEMENT) {
        pattern = element_named(grammar, read_name(grammar, content->prefix, content->name));
    } else if (content->type != XML_ELEMENT_CONTENT_PCDATA) {
        Offsets parts = {0};
        const xmlElementContent *rest = content;
        /* A list is a chain down the right, which may be long. */
        for (; rest == content ||
               (rest && rest->type == content->type && rest->ocur == XML_ELEMENT_CONTENT_ONCE);
             rest = rest->c2) {
            const PatternId part = read_content(grammar, rest->c1);
            grammar->failed |= !ARRAY_PUSH(&parts, part);
        }
        const PatternId last = read_content(grammar, rest);
        grammar->failed |= !ARRAY_PUSH(&parts, last);
        pattern = join_and_free(
            grammar, content->type == XML_ELEMENT_CONTENT_SEQ ? PATTERN_GROUP : PATTERN_CHOICE,
            &parts);
    }
    const bool is_any_number = content->ocur == XML_ELEMENT_CONTENT_MULT;
    return pattern_counted(grammar, pattern,
                           is_any_number || content->ocur == XML_ELEMENT_CONTENT_OPT,
                           is_any_number || content->ocur == XML_ELEMENT_CONTENT_PLUS);
}

static PatternId make_value(Grammar *grammar, const char *type, const xmlChar *text)
{
    return pattern_with_text(grammar, PATTERN_VALUE, slice_of(xml_string(text)), 0,
                             datatype_named(grammar, type));
}

static PatternId read_element(Grammar *grammar, const xmlElement *declared)
{
    const PatternId name = read_name(grammar, declared->prefix, declared->name);
    PatternId content = read_content(grammar, declared->content);
    if (declared->etype == XML_ELEMENT_TYPE_ANY)
        content = reference_named(grammar, SCOPE_ANY, slice_of(""));
    else if (declared->etype == XML_ELEMENT_TYPE_EMPTY) /* not even white space */
        content = make_value(grammar, "string", NULL);
    reference_define(grammar, refer(grammar, SCOPE_CONTENT, name), PATTERN_CHOICE, content);
    return element_named(grammar, name);
}

static PatternId read_values(Grammar *grammar, const xmlAttribute *declared)
{
    static const char *const types[] = {[XML_ATTRIBUTE_ID] = "ID",
                                        [XML_ATTRIBUTE_IDREF] = "IDREF",
                                        [XML_ATTRIBUTE_IDREFS] = "IDREFS",
                                        [XML_ATTRIBUTE_ENTITY] = "ENTITY",
                                        [XML_ATTRIBUTE_ENTITIES] = "ENTITIES",
                                        [XML_ATTRIBUTE_NMTOKEN] = "NMTOKEN",
                                        [XML_ATTRIBUTE_NMTOKENS] = "NMTOKENS"};
    const bool is_text = declared->atype == XML_ATTRIBUTE_CDATA;
    if (declared->def == XML_ATTRIBUTE_FIXED)
        return make_value(grammar, is_text ? "string" : "token", declared->defaultValue);
    if (declared->atype < COUNT_OF(types))
        return is_text ? PATTERN_TEXT
                       : pattern_make(grammar, PATTERN_DATA, 0,
                                      datatype_named(grammar, types[declared->atype]));
    Offsets values = {0};
    for (const xmlEnumeration *value = declared->tree; value; value = value->next) {
        const PatternId one = make_value(grammar, "token", value->name);
        grammar->failed |= !ARRAY_PUSH(&values, one);
    }
    return join_and_free(grammar, PATTERN_CHOICE, &values);
}

/* libxml2 keeps only the first declaration of an attribute, which is the one that holds. */
static void read_attribute(Grammar *grammar, const xmlAttribute *declared)
{
    const PatternId values = read_values(grammar, declared);
    const PatternId attribute = pattern_make(grammar, PATTERN_ATTRIBUTE, values,
                                             read_name(grammar, declared->prefix, declared->name));
    const PatternId counted =
        pattern_counted(grammar, attribute, declared->def != XML_ATTRIBUTE_REQUIRED, false);
    reference_define(grammar,
                     refer(grammar, SCOPE_ATTRIBUTES, read_name(grammar, NULL, declared->elem)),
                     PATTERN_GROUP, counted);
}

bool grammar_load_dtd(Grammar *grammar, const Doctype *doctype, Slice root, Error *error)
{
    Offsets elements = {0};
    grammar_init(grammar, NAMES_LITERAL);
    for (const xmlNode *node = NULL; (node = doctype_next(doctype, node));) {
        if (node->type == XML_ATTRIBUTE_DECL)
            read_attribute(grammar, (const xmlAttribute *)node);
        if (node->type != XML_ELEMENT_DECL)
            continue;
        const PatternId element = read_element(grammar, (const xmlElement *)node);
        grammar->failed |= !ARRAY_PUSH(&elements, element);
    }
    const PatternId any = join_and_free(grammar, PATTERN_CHOICE, &elements);
    reference_define(grammar, reference_named(grammar, SCOPE_ANY, slice_of("")), PATTERN_CHOICE,
                     pattern_counted(grammar,
                                     pattern_make(grammar, PATTERN_CHOICE, any, PATTERN_TEXT), true,
                                     true));
    const PatternId start =
        any && root.size ? element_named(grammar, pattern_plain_name(grammar, root)) : any;
    /* Elements that the root cannot reach are resolved too, for `anywhere`. */
    if (!references_resolve(grammar, pattern_make(grammar, PATTERN_CHOICE, any, start), error))
        return false;
    grammar->start = start;
    return true;
}
