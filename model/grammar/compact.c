/* A recursive descent. Each function adds what it reads to a parent, and an operator that follows
 * an operand wraps that operand's node. After a fault the parser only sees the end of the text, so
 * every loop ends without a check of its own. Annotations lose their place: their elements go under
 * the root, and their attributes are dropped unless such an element has them. */
#include "model/grammar/compact.h"

#include "model/grammar/compact_tokens.h"
#include "model/grammar/datatypes.h"
#include "model/grammar/schema_nodes.h"
#include "model/tree/scan.h"
#include "model/xml/locator_paths.h"
#include "model/xml/sandbox.h"

/* It bounds the recursion, and is about what libxml2 allows a schema in XML. */
enum { DEEPEST = 250 };

typedef struct {
    Slice prefix;
    Slice uri; /* no `data` if it is inherited */
} Declaration;

typedef ARRAY(Declaration) Declarations;

typedef struct {
    CompactTokens tokens;
    size_t next, depth;
    Declarations spaces, libraries;
    xmlNode *root;
    Error fault;
} Parser;

typedef xmlNode *Operand(Parser *parser, xmlNode *parent);

static xmlNode *read_pattern(Parser *parser, xmlNode *parent);
static void read_grammar(Parser *parser, xmlNode *parent);

static const CompactToken *token_ahead(const Parser *parser, size_t distance)
{
    const size_t last = parser->tokens.count - 1;
    return &parser->tokens
                .items[parser->fault.kind ? last : min_size(parser->next + distance, last)];
}

/* `signs` has keywords or signs, with spaces between them. */
static bool is_among(const CompactToken *token, const char *signs)
{
    return (token->kind == COMPACT_KEYWORD || token->kind == COMPACT_SIGN) &&
           slice_among(token->text, signs);
}

static bool next_is(const Parser *parser, const char *signs)
{
    return is_among(token_ahead(parser, 0), signs);
}

static bool is_word(const CompactToken *token)
{
    return token->kind == COMPACT_NAME || token->kind == COMPACT_KEYWORD;
}

static Slice take(Parser *parser)
{
    const Slice text = token_ahead(parser, 0)->text;
    parser->next++;
    return text;
}

static bool accept(Parser *parser, const char *signs)
{
    const bool is_there = next_is(parser, signs);
    parser->next += is_there;
    return is_there;
}

static void fail_wanting(Parser *parser, const char *wanted)
{
    const CompactToken *token = token_ahead(parser, 0);
    if (!parser->fault.kind)
        error_set(&parser->fault, ERROR_FAILED, "%zu: %s is needed before %s", token->line, wanted,
                  token->kind ? token->text.data : "the end");
}

static void expect(Parser *parser, const char *sign)
{
    if (!accept(parser, sign))
        fail_wanting(parser, sign);
}

static Slice take_word(Parser *parser)
{
    if (!is_word(token_ahead(parser, 0)))
        fail_wanting(parser, "a name");
    return take(parser);
}

static Slice take_literal(Parser *parser)
{
    if (token_ahead(parser, 0)->kind != COMPACT_LITERAL)
        fail_wanting(parser, "a literal in quotes");
    return take(parser);
}

static void note_allocation(Parser *parser, bool ok)
{
    if (!parser->fault.kind)
        (void)allocated(ok, &parser->fault);
}

static xmlNode *add_element(Parser *parser, xmlNode *parent, const char *name)
{
    xmlNode *node =
        parent ? xmlNewChild(parent, parser->root->ns, (const xmlChar *)name, NULL) : NULL;
    note_allocation(parser, node != NULL);
    /* libxml2 takes the largest number to mean that the line is kept elsewhere. */
    if (node)
        node->line = (unsigned short)min_size(token_ahead(parser, 0)->line, UINT16_MAX - 1);
    return node;
}

static void set_attribute(Parser *parser, xmlNode *node, const char *name, Slice value)
{
    if (node && value.data)
        note_allocation(
            parser, xmlSetProp(node, (const xmlChar *)name, (const xmlChar *)value.data) != NULL);
}

static void add_text(Parser *parser, xmlNode *node, Slice text)
{
    if (!node || !text.size)
        return;
    xmlNode *child = xmlNewDocText(node->doc, (const xmlChar *)text.data);
    note_allocation(parser, child && xmlAddChild(node, child));
}

static xmlNode *wrap(Parser *parser, xmlNode *node, const char *name)
{
    xmlNode *outer = add_element(parser, node ? node->parent : NULL, name);
    if (outer) {
        xmlUnlinkNode(node);
        (void)xmlAddChild(outer, node);
    }
    return outer;
}

/* The caller lowers `depth` again, whatever this returns. */
static bool descend(Parser *parser)
{
    if (++parser->depth > DEEPEST)
        fail_wanting(parser, "less nesting");
    return !parser->fault.kind;
}

static Slice look_up(Parser *parser, const Declarations *declarations, Slice prefix)
{
    for (size_t i = declarations->count; i-- > 0;)
        if (slice_equal(declarations->items[i].prefix, prefix))
            return declarations->items[i].uri;
    if (!parser->fault.kind)
        error_set(&parser->fault, ERROR_FAILED, "%zu: the prefix %.*s is not declared",
                  token_ahead(parser, 0)->line, SLICE_ARGS(prefix));
    return slice_of("");
}

static void read_annotation_element(Parser *parser, xmlNode *parent);

/* From [ to ]. Without an `element`, attributes are passed over. */
static void read_annotations(Parser *parser, xmlNode *element)
{
    expect(parser, "[");
    (void)descend(parser);
    while (token_ahead(parser, 0)->kind && !next_is(parser, "]")) {
        if (token_ahead(parser, 0)->kind == COMPACT_LITERAL) {
            add_text(parser, element, take(parser));
        } else if (is_among(token_ahead(parser, 1), "=")) {
            const Slice name = take_word(parser);
            expect(parser, "=");
            set_attribute(parser, element, name.data, take_literal(parser));
        } else {
            read_annotation_element(parser, element ? element : parser->root);
        }
    }
    parser->depth--;
    expect(parser, "]");
}

static void read_annotation_element(Parser *parser, xmlNode *parent)
{
    const Slice name = take_word(parser), prefix = xml_prefix_of(name),
                uri = prefix.size ? look_up(parser, &parser->spaces, prefix) : (Slice){0};
    xmlNode *element = add_element(parser, parent, scan_local_name(name).data);
    if (element)
        element->ns = uri.size && !slice_is(uri, RELAX_NG_NAMESPACE)
                          ? xmlSearchNsByHref(element->doc, parser->root, (const xmlChar *)uri.data)
                          : NULL;
    read_annotations(parser, element);
}

static void skip_leading_annotations(Parser *parser)
{
    if (next_is(parser, "["))
        read_annotations(parser, NULL);
}

static void skip_following_annotations(Parser *parser)
{
    while (accept(parser, ">>"))
        read_annotation_element(parser, parser->root);
}

/* Operands with one of the `operators` between them; two kinds need brackets. */
static xmlNode *read_series(Parser *parser, xmlNode *parent, const char *operators, Operand *read)
{
    xmlNode *node = descend(parser) ? read(parser, parent) : NULL;
    if (next_is(parser, operators)) {
        const Slice sign = token_ahead(parser, 0)->text;
        node =
            wrap(parser, node,
                 slice_is(sign, "|") ? "choice" : (slice_is(sign, "&") ? "interleave" : "group"));
        while (accept(parser, sign.data))
            (void)read(parser, node);
        if (next_is(parser, operators))
            fail_wanting(parser, "to mix , | and &, a pair of brackets");
    }
    parser->depth--;
    return node;
}

static bool is_in_attribute(const xmlNode *node)
{
    while (node && !schema_node_is(node, RELAX_NG_NAMESPACE, "element attribute"))
        node = node->parent;
    return node && schema_node_is(node, RELAX_NG_NAMESPACE, "attribute");
}

static xmlNode *read_name_class(Parser *parser, xmlNode *parent)
{
    xmlNode *node = NULL;
    skip_leading_annotations(parser);
    if (accept(parser, "(")) {
        node = read_series(parser, parent, "|", read_name_class);
        expect(parser, ")");
    } else if (next_is(parser, "*") || token_ahead(parser, 0)->kind == COMPACT_NAMESPACE) {
        const bool is_any = accept(parser, "*");
        node = add_element(parser, parent, is_any ? "anyName" : "nsName");
        set_attribute(parser, node, "ns",
                      is_any ? (Slice){0} : look_up(parser, &parser->spaces, take(parser)));
        if (accept(parser, "-"))
            (void)read_series(parser, add_element(parser, node, "except"), "", read_name_class);
    } else {
        const Slice name = take_word(parser), prefix = xml_prefix_of(name),
                    uri = prefix.size ? look_up(parser, &parser->spaces, prefix)
                                      : (Slice){is_in_attribute(parent) ? "" : NULL, 0};
        node = add_element(parser, parent, "name");
        set_attribute(parser, node, "ns", uri);
        add_text(parser, node, uri.size ? name : scan_local_name(name));
    }
    skip_following_annotations(parser);
    return node;
}

static void read_in_braces(Parser *parser, xmlNode *node)
{
    expect(parser, "{");
    (void)read_pattern(parser, node);
    expect(parser, "}");
}

static xmlNode *read_primary(Parser *parser, xmlNode *parent);

static xmlNode *read_data(Parser *parser, xmlNode *parent)
{
    const Slice type = take(parser), prefix = xml_prefix_of(type);
    const bool is_value = token_ahead(parser, 0)->kind == COMPACT_LITERAL;
    xmlNode *node = add_element(parser, parent, is_value ? "value" : "data");
    set_attribute(parser, node, "type", scan_local_name(type));
    set_attribute(parser, node, "datatypeLibrary",
                  prefix.size ? look_up(parser, &parser->libraries, prefix) : slice_of(""));
    if (is_value) {
        add_text(parser, node, take(parser));
        return node;
    }
    for (const bool has_any = accept(parser, "{");
         has_any && !parser->fault.kind && !accept(parser, "}");) {
        skip_leading_annotations(parser);
        xmlNode *parameter = add_element(parser, node, "param");
        set_attribute(parser, parameter, "name", take_word(parser));
        expect(parser, "=");
        add_text(parser, parameter, take_literal(parser));
    }
    if (accept(parser, "-"))
        (void)read_series(parser, add_element(parser, node, "except"), "", read_primary);
    return node;
}

static xmlNode *read_other_file(Parser *parser, xmlNode *parent, const char *name)
{
    xmlNode *node = add_element(parser, parent, name);
    set_attribute(parser, node, "href", take_literal(parser));
    if (accept(parser, "inherit")) {
        expect(parser, "=");
        set_attribute(parser, node, "ns", look_up(parser, &parser->spaces, take_word(parser)));
    }
    return node;
}

static xmlNode *read_primary(Parser *parser, xmlNode *parent)
{
    xmlNode *node = NULL;
    skip_leading_annotations(parser);
    const CompactToken *token = token_ahead(parser, 0);
    if (next_is(parser, "string token") ||
        (token->kind == COMPACT_NAME && xml_prefix_of(token->text).size))
        return read_data(parser, parent);
    if (accept(parser, "external"))
        return read_other_file(parser, parent, "externalRef");
    if (accept(parser, "(")) {
        node = read_pattern(parser, parent);
        expect(parser, ")");
    } else if (token->kind == COMPACT_LITERAL) {
        add_text(parser, node = add_element(parser, parent, "value"), take(parser));
    } else if (token->kind == COMPACT_NAME || accept(parser, "parent")) {
        node = add_element(parser, parent, token->kind == COMPACT_NAME ? "ref" : "parentRef");
        set_attribute(parser, node, "name", take_word(parser));
    } else if (accept(parser, "element attribute list mixed empty text notAllowed grammar")) {
        node = add_element(parser, parent, token->text.data);
        if (is_among(token, "element attribute"))
            (void)read_series(parser, node, "|", read_name_class);
        if (is_among(token, "element attribute list mixed"))
            read_in_braces(parser, node);
        else if (is_among(token, "grammar"))
            read_grammar(parser, node);
    } else {
        fail_wanting(parser, "a pattern");
    }
    return node;
}

static xmlNode *read_particle(Parser *parser, xmlNode *parent)
{
    xmlNode *node = read_primary(parser, parent);
    skip_following_annotations(parser);
    if (next_is(parser, "? * +")) {
        const Slice sign = take(parser);
        node = wrap(parser, node,
                    slice_is(sign, "?") ? "optional"
                                        : (slice_is(sign, "*") ? "zeroOrMore" : "oneOrMore"));
    }
    skip_following_annotations(parser);
    return node;
}

static xmlNode *read_pattern(Parser *parser, xmlNode *parent)
{
    return read_series(parser, parent, "| & ,", read_particle);
}

static void read_component(Parser *parser, xmlNode *parent)
{
    skip_leading_annotations(parser);
    if (accept(parser, "div")) {
        read_grammar(parser, add_element(parser, parent, "div"));
    } else if (accept(parser, "include")) {
        xmlNode *node = read_other_file(parser, parent, "include");
        if (next_is(parser, "{"))
            read_grammar(parser, node);
    } else if (is_among(token_ahead(parser, 1), "[")) {
        read_annotation_element(parser, parser->root);
    } else {
        const bool is_start = accept(parser, "start");
        xmlNode *node = add_element(parser, parent, is_start ? "start" : "define");
        set_attribute(parser, node, "name", is_start ? (Slice){0} : take_word(parser));
        if (next_is(parser, "|= &="))
            set_attribute(parser, node, "combine",
                          slice_of(slice_is(take(parser), "|=") ? "choice" : "interleave"));
        else
            expect(parser, "=");
        (void)read_pattern(parser, node);
    }
}

static void read_grammar(Parser *parser, xmlNode *parent)
{
    expect(parser, "{");
    (void)descend(parser);
    while (token_ahead(parser, 0)->kind && !next_is(parser, "}"))
        read_component(parser, parent);
    parser->depth--;
    expect(parser, "}");
}

static void declare(Parser *parser, Declarations *declarations, Slice prefix, Slice uri)
{
    note_allocation(parser, ARRAY_PUSH(declarations, (Declaration){prefix, uri}));
}

static void read_declarations(Parser *parser)
{
    declare(parser, &parser->spaces, slice_of("xml"), slice_of(XML_NAMESPACE));
    declare(parser, &parser->libraries, slice_of("xsd"), slice_of(XSD_DATATYPES));
    while (next_is(parser, "namespace default datatypes")) {
        const bool is_default = accept(parser, "default"),
                   is_library = !is_default && accept(parser, "datatypes");
        if (!is_library)
            expect(parser, "namespace");
        const Slice prefix = is_default && next_is(parser, "=") ? slice_of("") : take_word(parser);
        expect(parser, "=");
        const Slice uri =
            !is_library && accept(parser, "inherit") ? (Slice){0} : take_literal(parser);
        declare(parser, is_library ? &parser->libraries : &parser->spaces, prefix, uri);
        if (is_default)
            set_attribute(parser, parser->root, "ns", uri);
        if (!is_library && prefix.size && uri.size)
            (void)xmlNewNs(parser->root, (const xmlChar *)uri.data, (const xmlChar *)prefix.data);
    }
}

static void read_file(Parser *parser)
{
    read_declarations(parser);
    skip_leading_annotations(parser);
    const bool is_grammar = !token_ahead(parser, 0)->kind || next_is(parser, "start div include") ||
                            (token_ahead(parser, 0)->kind == COMPACT_NAME &&
                             is_among(token_ahead(parser, 1), "= |= &= ["));
    while (is_grammar && token_ahead(parser, 0)->kind)
        read_component(parser, parser->root);
    if (is_grammar)
        return;
    /* A file that is one grammar in braces may be included like one without. */
    if (accept(parser, "grammar")) {
        read_grammar(parser, parser->root);
    } else {
        xmlNodeSetName(parser->root, (const xmlChar *)"group");
        (void)read_pattern(parser, parser->root);
    }
    if (token_ahead(parser, 0)->kind)
        fail_wanting(parser, "the end");
}

xmlDoc *compact_parse(const char *path, Slice text, Error *error)
{
    Parser parser = {0};
    Arena arena = {0};
    Buffer uri = {0};
    sandbox_prepare();
    xmlDoc *tree = xmlNewDoc(NULL);
    locator_uri_of_path(path, &uri);
    if (tree && (parser.root = xmlNewDocNode(tree, NULL, (const xmlChar *)"grammar", NULL))) {
        (void)xmlDocSetRootElement(tree, parser.root);
        parser.root->line = 1;
        parser.root->ns = xmlNewNs(parser.root, (const xmlChar *)RELAX_NG_NAMESPACE, NULL);
        tree->URL = xmlStrdup((const xmlChar *)uri.data);
    }
    note_allocation(&parser, parser.root && parser.root->ns && tree->URL && !uri.failed);
    if (!parser.fault.kind && compact_tokenise(text, &arena, &parser.tokens, &parser.fault))
        read_file(&parser);
    ARRAY_FREE(&parser.tokens);
    ARRAY_FREE(&parser.spaces);
    ARRAY_FREE(&parser.libraries);
    arena_free(&arena);
    buffer_free(&uri);
    if (!parser.fault.kind)
        return tree;
    xmlFreeDoc(tree);
    *error = parser.fault;
    if (error->kind != ERROR_MEMORY)
        error_prefix(error, "%s:", path);
    return NULL;
}
