#include "model/grammar/xsd.h"

#include "model/grammar/datatypes.h"
#include "model/grammar/schema_files.h"
#include "model/support/unicode.h"
#include "model/tree/scan.h"

typedef enum {
    SCOPE_ELEMENT = 1,
    SCOPE_ATTRIBUTE,
    SCOPE_TYPE,
    SCOPE_GROUP,
    SCOPE_ATTRIBUTES,
    SCOPE_ROOTS
} Scope;

static PatternId read_part(Grammar *grammar, const xmlNode *node);

static bool is_schema_element(const xmlNode *node, const char *names)
{
    return schema_node_is(node, "http://www.w3.org/2001/XMLSchema", names);
}

static PatternId make_value(Grammar *grammar, Slice text)
{
    return pattern_with_text(grammar, PATTERN_VALUE, text, 0, datatype_named(grammar, "token"));
}

static PatternId make_named(Grammar *grammar, PatternKind kind, Slice name, PatternId content)
{
    return pattern_make(grammar, kind, content, pattern_plain_name(grammar, name));
}

static PatternId refer(Grammar *grammar, Scope scope, Slice name)
{
    return name.size ? pattern_reference(grammar, scope, scan_local_name(name)) : PATTERN_EMPTY;
}

/* A type with the prefix of XSD itself may be a built-in one, which is defined nowhere. */
static PatternId refer_to_type(Grammar *grammar, const xmlNode *node, Slice name)
{
    const size_t prefix_size = name.size - scan_local_name(name).size;
    const Slice own = slice_of(xml_string(node->ns->prefix));
    if (prefix_size && slice_equal(slice_cut(name, 0, prefix_size - 1), own) &&
        slice_is(scan_local_name(name), "boolean"))
        return pattern_make(grammar, PATTERN_CHOICE, make_value(grammar, slice_of("true")),
                            make_value(grammar, slice_of("false")));
    const PatternId type = refer(grammar, SCOPE_TYPE, name);
    if (prefix_size && slice_among(scan_local_name(name), "ID IDREF IDREFS"))
        return pattern_make(grammar, PATTERN_DATA, 0,
                            datatype_named(grammar, scan_local_name(name).data));
    return prefix_size == own.size + (own.size > 0) && slice_common_prefix(name, own) == own.size
               ? pattern_counted(grammar, type, true, false)
               : type;
}

static PatternId read_children(Grammar *grammar, const xmlNode *node, PatternKind kind)
{
    PatternId whole = kind == PATTERN_CHOICE ? PATTERN_NOTHING : PATTERN_EMPTY;
    for (const xmlNode *child = node->children; child; child = child->next)
        if (is_schema_element(
                child, "element attribute group attributeGroup sequence choice all any complexType "
                       "simpleType "
                       "complexContent simpleContent extension restriction enumeration union list"))
            whole = pattern_make(grammar, kind, whole, read_part(grammar, child));
    return whole;
}

static PatternId read_type(Grammar *grammar, const xmlNode *node)
{
    const Slice fixed = schema_attribute(node, "fixed");
    const PatternId type = fixed.size
                               ? make_value(grammar, fixed)
                               : refer_to_type(grammar, node, schema_attribute(node, "type"));
    return pattern_make(grammar, PATTERN_SEQUENCE, type,
                        read_children(grammar, node, PATTERN_SEQUENCE));
}

static PatternId read_declaration(Grammar *grammar, const xmlNode *node, PatternKind kind)
{
    const Slice reference = schema_attribute(node, "ref"), use = schema_attribute(node, "use");
    if (slice_is(use, "prohibited"))
        return PATTERN_EMPTY;
    if (reference.size && kind == PATTERN_ELEMENT)
        return refer(grammar, SCOPE_ELEMENT, reference);
    const PatternId declared =
        reference.size
            ? make_named(
                  grammar, kind, reference,
                  pattern_counted(grammar, refer(grammar, SCOPE_ATTRIBUTE, reference), true, false))
            : make_named(grammar, kind, schema_attribute(node, "name"), read_type(grammar, node));
    return pattern_counted(grammar, declared,
                           kind == PATTERN_ATTRIBUTE && !slice_is(use, "required"), false);
}

static PatternId read_union(Grammar *grammar, const xmlNode *node)
{
    const Slice members =
        schema_attribute(node, is_schema_element(node, "list") ? "itemType" : "memberTypes");
    PatternId whole = read_children(grammar, node, PATTERN_SEQUENCE);
    for (size_t at = 0, end = 0; (at = skip_space(members, end)) < members.size;) {
        end = scan_word(members, at, false);
        whole = pattern_make(grammar, PATTERN_CHOICE, whole,
                             refer_to_type(grammar, node, slice_cut(members, at, end)));
    }
    return whole;
}

static PatternId read_once(Grammar *grammar, const xmlNode *node)
{
    if (is_schema_element(node, "element attribute"))
        return read_declaration(grammar, node,
                                is_schema_element(node, "element") ? PATTERN_ELEMENT
                                                                   : PATTERN_ATTRIBUTE);
    if (is_schema_element(node, "any"))
        return pattern_make(grammar, PATTERN_ELEMENT, PATTERN_TEXT,
                            pattern_make(grammar, PATTERN_ANY_NAME, 0, 0));
    if (is_schema_element(node, "enumeration"))
        return make_value(grammar, schema_attribute(node, "value"));
    if (is_schema_element(node, "union list"))
        return read_union(grammar, node);
    if (is_schema_element(node, "choice all"))
        return read_children(grammar, node,
                             is_schema_element(node, "all") ? PATTERN_INTERLEAVE : PATTERN_CHOICE);
    const PatternId own = read_children(grammar, node, PATTERN_SEQUENCE);
    const bool inherits = is_schema_element(node, "extension") ||
                          (is_schema_element(node, "restriction") && own == PATTERN_EMPTY &&
                           !is_schema_element(node->parent, "complexContent"));
    const PatternId inherited =
        inherits ? refer_to_type(grammar, node, schema_attribute(node, "base"))
                 : refer(grammar, is_schema_element(node, "group") ? SCOPE_GROUP : SCOPE_ATTRIBUTES,
                         schema_attribute(node, "ref"));
    return pattern_make(grammar, PATTERN_SEQUENCE, inherited, own);
}

static PatternId read_part(Grammar *grammar, const xmlNode *node)
{
    const Slice most = schema_attribute(node, "maxOccurs");
    if (slice_is(most, "0"))
        return PATTERN_EMPTY;
    return pattern_counted(grammar, read_once(grammar, node),
                           slice_is(schema_attribute(node, "minOccurs"), "0"),
                           most.size && !slice_is(most, "1"));
}

static void define_element(Grammar *grammar, const xmlNode *node, PatternId self)
{
    const Slice head = schema_attribute(node, "substitutionGroup");
    if (!slice_is(schema_attribute(node, "abstract"), "true"))
        pattern_define(grammar, self, PATTERN_CHOICE, read_part(grammar, node));
    if (head.size)
        pattern_define(grammar, refer(grammar, SCOPE_ELEMENT, head), PATTERN_CHOICE, self);
    pattern_define(grammar, pattern_reference(grammar, SCOPE_ROOTS, slice_of("")), PATTERN_CHOICE,
                   self);
}

static void define(Grammar *grammar, const xmlNode *node)
{
    static const struct {
        const char *names;
        Scope scope;
    } kinds[] = {{"complexType simpleType", SCOPE_TYPE},
                 {"group", SCOPE_GROUP},
                 {"attributeGroup", SCOPE_ATTRIBUTES}};
    const Slice name =
        node->type == XML_ELEMENT_NODE ? schema_attribute(node, "name") : slice_of("");
    if (!name.size)
        return;
    if (is_schema_element(node, "element"))
        define_element(grammar, node, refer(grammar, SCOPE_ELEMENT, name));
    if (is_schema_element(node, "attribute"))
        pattern_define(grammar, refer(grammar, SCOPE_ATTRIBUTE, name), PATTERN_CHOICE,
                       read_type(grammar, node));
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (is_schema_element(node, kinds[i].names))
            pattern_define(grammar, refer(grammar, kinds[i].scope, name), PATTERN_CHOICE,
                           read_part(grammar, node));
}

static void read_schema(Grammar *grammar, SchemaFiles *files, const xmlNode *root)
{
    for (const xmlNode *node = root ? root->children : NULL; node; node = node->next) {
        const size_t count = files->trees.count;
        const xmlNode *other = is_schema_element(node, "include import redefine")
                                   ? schema_open_named(files, node, "schemaLocation")
                                   : NULL;
        /* What is not at hand is just not offered. */
        files->fault.kind = ERROR_NONE;
        if (files->trees.count > count)
            read_schema(grammar, files, other);
        if (is_schema_element(node, "redefine"))
            read_schema(grammar, files, node);
        define(grammar, node);
    }
}

bool grammar_load_xsd(Grammar *grammar, Locator *locator, const char *path, Error *error)
{
    SchemaFiles files = {.locator = locator};
    grammar_init(grammar, NAMES_LOCAL);
    read_schema(grammar, &files, schema_open(&files, path));
    schema_files_free(&files);
    if (files.fault.kind)
        *error = files.fault;
    return !files.fault.kind &&
           grammar_resolve(grammar, pattern_reference(grammar, SCOPE_ROOTS, slice_of("")), error);
}
