/* Each kind of top-level component is a scope of references, and particles become the patterns that
 * they resemble. It is loose on purpose: components are told apart by their local names, occurrence
 * bounds become ?, + or *, and of simple types only enumerations, fixed values, booleans and ids
 * are kept. */
#include "model/grammar/xsd.h"

#include "model/grammar/datatypes.h"
#include "model/grammar/references.h"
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

static const char PARTS[] =
    "element attribute group attributeGroup sequence choice all any complexType simpleType "
    "complexContent simpleContent extension restriction enumeration union list";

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
    return name.size ? reference_named(grammar, scope, scan_local_name(name)) : PATTERN_EMPTY;
}

/* A type with the prefix of XSD itself may be a built-in one, which is defined nowhere. */
static PatternId refer_to_type(Grammar *grammar, const xmlNode *node, Slice name)
{
    const Slice local = scan_local_name(name), prefix = xml_prefix_of(name);
    const bool has_xsd_prefix = slice_is(prefix, xml_string(node->ns->prefix));
    if (prefix.size && has_xsd_prefix && slice_is(local, "boolean"))
        return pattern_make(grammar, PATTERN_CHOICE, make_value(grammar, slice_of("true")),
                            make_value(grammar, slice_of("false")));
    const PatternId type = refer(grammar, SCOPE_TYPE, name);
    if (prefix.size && slice_among(local, "ID IDREF IDREFS"))
        return pattern_make(grammar, PATTERN_DATA, 0, datatype_named(grammar, local.data));
    return pattern_counted(grammar, type, has_xsd_prefix, false);
}

static PatternId read_children(Grammar *grammar, const xmlNode *node, PatternKind kind)
{
    PatternId joined = kind == PATTERN_CHOICE ? PATTERN_NOT_ALLOWED : PATTERN_EMPTY;
    for (const xmlNode *child = node->children; child; child = child->next)
        if (is_schema_element(child, PARTS))
            joined = pattern_make(grammar, kind, joined, read_part(grammar, child));
    return joined;
}

static PatternId read_type(Grammar *grammar, const xmlNode *node)
{
    const Slice fixed = schema_node_attribute(node, "fixed");
    const PatternId type = fixed.size
                               ? make_value(grammar, fixed)
                               : refer_to_type(grammar, node, schema_node_attribute(node, "type"));
    return pattern_make(grammar, PATTERN_GROUP, type, read_children(grammar, node, PATTERN_GROUP));
}

static PatternId read_declaration(Grammar *grammar, const xmlNode *node, PatternKind kind)
{
    const Slice reference = schema_node_attribute(node, "ref"),
                use = schema_node_attribute(node, "use");
    if (slice_is(use, "prohibited"))
        return PATTERN_EMPTY;
    if (reference.size && kind == PATTERN_ELEMENT)
        return refer(grammar, SCOPE_ELEMENT, reference);
    const PatternId declared =
        reference.size
            ? make_named(
                  grammar, kind, reference,
                  pattern_counted(grammar, refer(grammar, SCOPE_ATTRIBUTE, reference), true, false))
            : make_named(grammar, kind, schema_node_attribute(node, "name"),
                         read_type(grammar, node));
    return pattern_counted(grammar, declared,
                           kind == PATTERN_ATTRIBUTE && !slice_is(use, "required"), false);
}

static PatternId read_union(Grammar *grammar, const xmlNode *node)
{
    const Slice members =
        schema_node_attribute(node, is_schema_element(node, "list") ? "itemType" : "memberTypes");
    PatternId joined = read_children(grammar, node, PATTERN_GROUP);
    for (size_t at = 0, end = 0; (at = skip_space(members, end)) < members.size;) {
        end = scan_word(members, at, false);
        joined = pattern_make(grammar, PATTERN_CHOICE, joined,
                              refer_to_type(grammar, node, slice_cut(members, at, end)));
    }
    return joined;
}

/* A part without regard to how often it may occur. */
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
        return make_value(grammar, schema_node_attribute(node, "value"));
    if (is_schema_element(node, "union list"))
        return read_union(grammar, node);
    if (is_schema_element(node, "choice all"))
        return read_children(grammar, node,
                             is_schema_element(node, "all") ? PATTERN_INTERLEAVE : PATTERN_CHOICE);
    const PatternId own = read_children(grammar, node, PATTERN_GROUP);
    const bool inherits = is_schema_element(node, "extension") ||
                          (is_schema_element(node, "restriction") && own == PATTERN_EMPTY &&
                           !is_schema_element(node->parent, "complexContent"));
    const PatternId inherited =
        inherits ? refer_to_type(grammar, node, schema_node_attribute(node, "base"))
                 : refer(grammar, is_schema_element(node, "group") ? SCOPE_GROUP : SCOPE_ATTRIBUTES,
                         schema_node_attribute(node, "ref"));
    return pattern_make(grammar, PATTERN_GROUP, inherited, own);
}

static PatternId read_part(Grammar *grammar, const xmlNode *node)
{
    const Slice most = schema_node_attribute(node, "maxOccurs");
    if (slice_is(most, "0"))
        return PATTERN_EMPTY;
    return pattern_counted(grammar, read_once(grammar, node),
                           slice_is(schema_node_attribute(node, "minOccurs"), "0"),
                           most.size && !slice_is(most, "1"));
}

static void define_element(Grammar *grammar, const xmlNode *node, PatternId self)
{
    const Slice head = schema_node_attribute(node, "substitutionGroup");
    if (!slice_is(schema_node_attribute(node, "abstract"), "true"))
        reference_define(grammar, self, PATTERN_CHOICE, read_part(grammar, node));
    if (head.size)
        reference_define(grammar, refer(grammar, SCOPE_ELEMENT, head), PATTERN_CHOICE, self);
    reference_define(grammar, reference_named(grammar, SCOPE_ROOTS, slice_of("")), PATTERN_CHOICE,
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
        node->type == XML_ELEMENT_NODE ? schema_node_attribute(node, "name") : slice_of("");
    if (!name.size)
        return;
    if (is_schema_element(node, "element"))
        define_element(grammar, node, refer(grammar, SCOPE_ELEMENT, name));
    if (is_schema_element(node, "attribute"))
        reference_define(grammar, refer(grammar, SCOPE_ATTRIBUTE, name), PATTERN_CHOICE,
                         read_type(grammar, node));
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (is_schema_element(node, kinds[i].names))
            reference_define(grammar, refer(grammar, kinds[i].scope, name), PATTERN_CHOICE,
                             read_part(grammar, node));
}

static void read_schema(Grammar *grammar, SchemaFiles *files, const xmlNode *root)
{
    for (const xmlNode *node = root ? root->children : NULL; node; node = node->next) {
        const size_t count = files->trees.count;
        const xmlNode *other = is_schema_element(node, "include import redefine")
                                   ? schema_files_open_named(files, node, "schemaLocation")
                                   : NULL;
        /* What is not at hand is just not offered. */
        grammar->failed |= files->fault.kind == ERROR_MEMORY;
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
    read_schema(grammar, &files, schema_files_open(&files, path));
    schema_files_free(&files);
    if (files.fault.kind)
        *error = files.fault;
    return !files.fault.kind &&
           references_resolve(grammar, reference_named(grammar, SCOPE_ROOTS, slice_of("")), error);
}
