/* RELAX NG defines its simplification as a series of rewritings of the schema. Here it is one walk
 * over the trees: what an element would inherit travels down in a Context, and each grammar gets a
 * scope that keeps its names apart. Definitions are collected, and combined at the end. The
 * specification's restrictions on a simplified schema, such as no attribute inside an attribute,
 * are not checked. */
#include "model/grammar/relax_ng.h"

#include "model/grammar/datatypes.h"
#include "model/grammar/references.h"
#include "model/grammar/schema_files.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

/* A longer chain of files is taken for a circle. */
enum { DEEPEST_INCLUSION = 50 };

typedef enum { DEFINED_PLAINLY = 1, DEFINED_BY_CHOICE = 2, DEFINED_BY_INTERLEAVE = 4 } Defined;

typedef struct {
    PatternId reference;
    PatternId pattern;
} Definition;

typedef struct {
    PatternId reference;
    const xmlNode *node;
} Use;

typedef struct {
    Grammar *grammar;
    SchemaFiles files;
    Table defined; /* for each reference, a set of Defined */
    ARRAY(Definition) definitions;
    ARRAY(Use) uses;
    uint64_t scopes; /* how many grammars there are so far */
} Reader;

/* What an element of the schema inherits. */
typedef struct {
    uint64_t scope, outer_scope; /* of the innermost two grammars */
    Slice space, library;
    size_t files; /* how many lead here */
} Context;

/* The `include` elements that led to a file, whose own definitions replace the file's. */
typedef struct Override {
    const xmlNode *node;
    const struct Override *outer;
} Override;

static PatternId read_pattern(Reader *reader, Context context, const xmlNode *node);

static bool is(const xmlNode *node, const char *names)
{
    return schema_node_is(node, RELAX_NG_NAMESPACE, names);
}

/* From `node` on, the first sibling that is no annotation. */
static const xmlNode *skip_annotations(const xmlNode *node)
{
    while (node && (node->type != XML_ELEMENT_NODE || !node->ns ||
                    !xmlStrEqual(node->ns->href, (const xmlChar *)RELAX_NG_NAMESPACE)))
        node = node->next;
    return node;
}

static Slice text_of(const xmlNode *node)
{
    for (const xmlNode *child = node->children; child; child = child->next)
        if (child->type == XML_TEXT_NODE)
            return slice_of(xml_string(child->content));
    return slice_of("");
}

static Slice name_of(const xmlNode *node)
{
    return text_trim_space(schema_node_attribute(node, "name"));
}

static Slice shown_name(const xmlNode *node)
{
    return name_of(node).size ? name_of(node) : slice_of("the start");
}

static Context enter(Context context, const xmlNode *node)
{
    const Slice space = xml_attribute(node, "ns"), library = xml_attribute(node, "datatypeLibrary");
    context.space = space.data ? space : context.space;
    context.library = library.data ? library : context.library;
    return context;
}

/* The namespace of a prefix at a node; no `data` if it has none. */
static Slice find_namespace(const xmlNode *node, Slice prefix)
{
    for (; node && node->type == XML_ELEMENT_NODE; node = node->parent)
        for (const xmlNs *declared = node->nsDef; declared; declared = declared->next)
            if (slice_is(prefix, xml_string(declared->prefix)))
                return slice_of(xml_string(declared->href));
    return slice_is(prefix, "xml") ? slice_of(XML_NAMESPACE) : (Slice){0};
}

static PatternId read_name(Reader *reader, const xmlNode *node, Slice written, Slice usual_space)
{
    Grammar *grammar = reader->grammar;
    const Slice local = scan_local_name(written), prefix = xml_prefix_of(written);
    const Slice uri = prefix.size ? find_namespace(node, prefix) : usual_space;
    if (!uri.data || !utf8_is_name(local))
        schema_files_fail(&reader->files, node, "\"%.*s\" is no name with a declared prefix",
                          SLICE_ARGS(written));
    const PatternId space = pattern_namespace(grammar, uri);
    if (prefix.size)
        grammar->failed |=
            !table_set(&grammar->prefixes, space, pattern_plain_name(grammar, prefix));
    return pattern_name(grammar, space, local);
}

typedef PatternId PartReader(Reader *reader, Context context, const xmlNode *node);

/* Joins the siblings from `first` on; `parent` must have at least one. */
static PatternId read_all(Reader *reader, Context context, const xmlNode *parent,
                          const xmlNode *first, PatternKind kind, PartReader *read)
{
    Offsets parts = {0};
    for (const xmlNode *node = skip_annotations(first); node; node = skip_annotations(node->next)) {
        const PatternId part = read(reader, context, node);
        reader->grammar->failed |= !ARRAY_PUSH(&parts, part);
    }
    if (!skip_annotations(first))
        schema_files_fail(&reader->files, parent, "<%s> must hold a pattern",
                          xml_string(parent->name));
    const PatternId joined = pattern_join(reader->grammar, kind, parts.items, parts.count);
    ARRAY_FREE(&parts);
    return joined;
}

static PatternId read_children(Reader *reader, Context context, const xmlNode *node,
                               PatternKind kind)
{
    return read_all(reader, context, node, node->children, kind, read_pattern);
}

static PatternId read_name_class(Reader *reader, Context context, const xmlNode *node)
{
    Grammar *grammar = reader->grammar;
    context = enter(context, node);
    if (is(node, "name"))
        return read_name(reader, node, text_trim_space(text_of(node)), context.space);
    if (is(node, "choice except"))
        return read_all(reader, context, node, node->children, PATTERN_CHOICE, read_name_class);
    if (!is(node, "anyName nsName"))
        schema_files_fail(&reader->files, node, "a name is needed before <%s>",
                          xml_string(node->name));
    const xmlNode *except = skip_annotations(node->children);
    const PatternId excepted = except && !reader->files.fault.kind
                                   ? read_name_class(reader, context, except)
                                   : PATTERN_NOT_ALLOWED;
    return pattern_make(grammar, PATTERN_ANY_NAME, excepted,
                        is(node, "nsName") ? pattern_namespace(grammar, context.space) : 0);
}

static PatternId read_named(Reader *reader, Context context, const xmlNode *node, PatternKind kind)
{
    const xmlNode *first = skip_annotations(node->children);
    PatternId names = PATTERN_NOT_ALLOWED;
    if (xml_attribute(node, "name").data) {
        names =
            read_name(reader, node, name_of(node),
                      kind == PATTERN_ELEMENT ? context.space : schema_node_attribute(node, "ns"));
    } else if (first) {
        names = read_name_class(reader, context, first);
        first = skip_annotations(first->next);
    }
    /* An attribute with no pattern takes any text. */
    const PatternId content =
        first || kind == PATTERN_ELEMENT || !names
            ? read_all(reader, context, node, first, PATTERN_GROUP, read_pattern)
            : PATTERN_TEXT;
    return pattern_make(reader->grammar, kind, content, names);
}

static PatternId read_data(Reader *reader, Context context, const xmlNode *node)
{
    Grammar *grammar = reader->grammar;
    ARRAY(Parameter) parameters = {0};
    const Slice type = text_trim_space(schema_node_attribute(node, "type"));
    PatternId except = PATTERN_NOT_ALLOWED;
    size_t index = 0;
    Error fault;
    for (const xmlNode *child = skip_annotations(node->children); child;
         child = skip_annotations(child->next))
        if (is(child, "param"))
            grammar->failed |=
                !ARRAY_PUSH(&parameters, (Parameter){name_of(child), text_of(child)});
        else
            except = read_children(reader, enter(context, child), child, PATTERN_CHOICE);
    const bool is_plain = !type.size && is(node, "value");
    const bool ok = datatype_find(grammar, is_plain ? slice_of("") : context.library,
                                  is_plain ? slice_of("token") : type, parameters.items,
                                  parameters.count, &index, &fault);
    ARRAY_FREE(&parameters);
    if (!ok) {
        schema_files_fail_for(&reader->files, node, &fault);
        return PATTERN_NOT_ALLOWED;
    }
    if (is(node, "data"))
        return pattern_make(grammar, PATTERN_DATA, except, index);
    if (!datatype_is_qualified_name(grammar->datatypes.items[index]))
        return pattern_with_text(grammar, PATTERN_VALUE, text_of(node), 0, index);
    const Pattern name =
        pattern_at(grammar, read_name(reader, node, text_trim_space(text_of(node)), context.space));
    return pattern_with_text(grammar, PATTERN_VALUE, name.text, name.second, index);
}

/* The start is the definition with no name. */
static PatternId use(Reader *reader, uint64_t scope, const xmlNode *node)
{
    const PatternId reference = reference_named(reader->grammar, scope, name_of(node));
    reader->grammar->failed |= !ARRAY_PUSH(&reader->uses, (Use){reference, node});
    return reference;
}

static bool defines(const xmlNode *parent, Slice name)
{
    for (const xmlNode *node = parent->children; node; node = node->next)
        if (is(node, "div") ? defines(node, name)
                            : is(node, "define start") && slice_equal(name_of(node), name))
            return true;
    return false;
}

static bool is_replaced(const Override *override, Slice name)
{
    return override && (defines(override->node, name) || is_replaced(override->outer, name));
}

static void read_definition(Reader *reader, Context context, const xmlNode *node)
{
    const Slice combine = text_trim_space(schema_node_attribute(node, "combine"));
    const Definition definition = {reference_named(reader->grammar, context.scope, name_of(node)),
                                   read_children(reader, context, node, PATTERN_GROUP)};
    const size_t before = table_get(&reader->defined, definition.reference);
    const size_t both_ways = DEFINED_BY_CHOICE | DEFINED_BY_INTERLEAVE;
    size_t way = DEFINED_PLAINLY;
    if (combine.size)
        way = slice_is(combine, "choice") ? DEFINED_BY_CHOICE : DEFINED_BY_INTERLEAVE;
    if ((before & way & DEFINED_PLAINLY) || ((before | way) & both_ways) == both_ways)
        schema_files_fail(&reader->files, node,
                          "%.*s is defined twice, with no one way to combine them",
                          SLICE_ARGS(shown_name(node)));
    reader->grammar->failed |= !table_set(&reader->defined, definition.reference, before | way) ||
                               !ARRAY_PUSH(&reader->definitions, definition);
}

/* Another file inherits the namespace, but not the library of types. */
static const xmlNode *open_file(Reader *reader, Context *context, const xmlNode *node)
{
    context->library = slice_of("");
    if (++context->files > DEEPEST_INCLUSION)
        schema_files_fail(&reader->files, node, "%s includes itself",
                          schema_node_attribute(node, "href").data);
    return schema_files_open_named(&reader->files, node, "href");
}

static void read_definitions(Reader *reader, Context outer, const xmlNode *parent,
                             const Override *override)
{
    for (const xmlNode *node = skip_annotations(parent->children); node;
         node = skip_annotations(node->next)) {
        const Context context = enter(outer, node);
        Context inside = context;
        const xmlNode *root = is(node, "include") ? open_file(reader, &inside, node) : NULL;
        if (root && is(root, "grammar"))
            read_definitions(reader, enter(inside, root), root, &(Override){node, override});
        else if (root)
            schema_files_fail(&reader->files, node, "only a grammar can be included");
        if (is(node, "div include"))
            read_definitions(reader, context, node, override);
        else if (!is(node, "define start"))
            schema_files_fail(&reader->files, node, "<%s> cannot stand in a grammar",
                              xml_string(node->name));
        else if (!is_replaced(override, name_of(node)))
            read_definition(reader, context, node);
    }
}

static PatternId read_pattern(Reader *reader, Context context, const xmlNode *node)
{
    Grammar *grammar = reader->grammar;
    if (!node || reader->files.fault.kind)
        return PATTERN_NOT_ALLOWED;
    context = enter(context, node);
    if (is(node, "ref parentRef"))
        return use(reader, is(node, "ref") ? context.scope : context.outer_scope, node);
    if (is(node, "element attribute"))
        return read_named(reader, context, node,
                          is(node, "element") ? PATTERN_ELEMENT : PATTERN_ATTRIBUTE);
    if (is(node, "choice interleave"))
        return read_children(reader, context, node,
                             is(node, "choice") ? PATTERN_CHOICE : PATTERN_INTERLEAVE);
    if (is(node, "group optional zeroOrMore oneOrMore"))
        return pattern_counted(grammar, read_children(reader, context, node, PATTERN_GROUP),
                               is(node, "optional zeroOrMore"), is(node, "zeroOrMore oneOrMore"));
    if (is(node, "data value"))
        return read_data(reader, context, node);
    if (is(node, "list"))
        return pattern_make(grammar, PATTERN_LIST,
                            read_children(reader, context, node, PATTERN_GROUP), 0);
    if (is(node, "mixed"))
        return pattern_make(grammar, PATTERN_INTERLEAVE,
                            read_children(reader, context, node, PATTERN_GROUP), PATTERN_TEXT);
    if (is(node, "empty text"))
        return is(node, "empty") ? PATTERN_EMPTY : PATTERN_TEXT;
    if (is(node, "externalRef")) {
        const xmlNode *root = open_file(reader, &context, node);
        return read_pattern(reader, context, root);
    }
    if (is(node, "grammar")) {
        context.outer_scope = context.scope;
        context.scope = ++reader->scopes;
        read_definitions(reader, context, node, NULL);
        return use(reader, context.scope, node);
    }
    if (!is(node, "notAllowed"))
        schema_files_fail(&reader->files, node, "<%s> is no pattern of RELAX NG",
                          xml_string(node->name));
    return PATTERN_NOT_ALLOWED;
}

static int by_reference(const void *a, const void *b)
{
    const Definition *left = a, *right = b;
    const int order = compare_sizes(left->reference, right->reference);
    return order ? order : compare_sizes(left->pattern, right->pattern);
}

/* Only at the end is it known how the definitions of a name are combined. */
static void define_all(Reader *reader)
{
    Grammar *grammar = reader->grammar;
    Offsets parts = {0};
    ARRAY_SORT(&reader->definitions, by_reference);
    EACH (definition, &reader->definitions) {
        grammar->failed |= !ARRAY_PUSH(&parts, definition->pattern);
        if (definition < &ARRAY_LAST(&reader->definitions) &&
            definition[1].reference == definition->reference)
            continue;
        const PatternKind kind =
            table_get(&reader->defined, definition->reference) & DEFINED_BY_INTERLEAVE
                ? PATTERN_INTERLEAVE
                : PATTERN_CHOICE;
        reference_define(grammar, definition->reference, kind,
                         pattern_join(grammar, kind, parts.items, parts.count));
        parts.count = 0;
    }
    EACH (used, &reader->uses)
        if (grammar_is_usable(grammar) && !table_get(&reader->defined, used->reference))
            schema_files_fail(&reader->files, used->node, "%.*s is not defined",
                              SLICE_ARGS(shown_name(used->node)));
    ARRAY_FREE(&parts);
}

bool grammar_load_relax_ng(Grammar *grammar, Locator *locator, const char *path, Error *error)
{
    Reader reader = {.grammar = grammar, .files.locator = locator};
    grammar_init(grammar, NAMES_QUALIFIED);
    const PatternId start =
        read_pattern(&reader, (Context){.space = slice_of(""), .library = slice_of("")},
                     schema_files_open(&reader.files, path));
    define_all(&reader);
    schema_files_free(&reader.files);
    table_free(&reader.defined);
    ARRAY_FREE(&reader.definitions);
    ARRAY_FREE(&reader.uses);
    /* A fault may merely follow from a lack of memory. */
    if (!allocated(!grammar->failed, error))
        return false;
    if (reader.files.fault.kind)
        *error = reader.files.fault;
    return !reader.files.fault.kind && references_resolve(grammar, start, error);
}
