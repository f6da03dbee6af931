/* libxml2 evaluates an expression on a tree of its own, parsed from the same text, and offsets lead
 * from its nodes back to pleach's. Name tests are first rewritten to compare names as they are
 * written, so that nobody has to bind a prefix; the namespace itself is never looked at. */
#include "model/xml/xpath.h"

#include "model/support/unicode.h"
#include "model/tree/scan.h"
#include "model/xml/faults.h"
#include "model/xml/lexical.h"
#include "model/xml/parse.h"

#include <libxml/xpath.h>

/* The end of a name, with its prefix but without a following axis separator. */
static size_t name_end(Slice expression, size_t at)
{
    const Slice name = slice_cut(expression, 0, scan_name(expression, at));
    return slice_find(name, at, slice_of("::"));
}

static void add_name_test(Slice expression, Span *name, Buffer *out)
{
    const Slice text = slice_span(expression, *name);
    if (slice_ends_with(text, ":") && slice_has_at(expression, name->end, "*")) {
        buffer_printf(out, "*[starts-with(name(),'%.*s')]", (int)text.size, text.data);
        name->end++;
    } else {
        buffer_printf(out, "*[%s()='%.*s']", slice_has_byte(text, ':') ? "name" : "local-name",
                      (int)text.size, text.data);
    }
}

/* Rewrites each name test. As in section 3.7 of XPath 1.0, a name or a star is an operator after an
 * operand, and otherwise a name test, unless a bracket makes it a function or :: an axis. */
static void loosen_names(Slice expression, Buffer *out)
{
    bool after_operand = false;
    for (size_t at = 0; at < expression.size;) {
        const char byte = expression.data[at];
        Span token = {at, at + 1};
        if (byte != ':' && unicode_is_name_start(utf8_read(expression, at).code)) {
            token.end = name_end(expression, at);
            const size_t next = skip_space(expression, token.end);
            after_operand = !after_operand && !slice_has_at(expression, next, "(") &&
                            !slice_has_at(expression, next, "::");
            if (after_operand) {
                add_name_test(expression, &token, out);
                at = token.end;
                continue;
            }
        } else if (byte == '"' || byte == '\'') {
            token.end = min_size(slice_find_byte(expression, at + 1, byte) + 1, expression.size);
            after_operand = true;
        } else if (!is_space(byte)) {
            after_operand = byte == '*' ? !after_operand : is_digit(byte) || strchr(").]", byte);
        }
        buffer_add(out, slice_span(expression, token));
        at = token.end;
    }
}

/* False if memory runs out. */
static bool find_own_node(Tree *tree, const xmlNode *selected, Node **node)
{
    const size_t offset = xml_node_offset(selected);
    *node = &tree->root;
    if (offset == NO_OFFSET)
        return true;
    if (!tree_node_covering(tree, (Span){offset, offset + 1}, node))
        return false;
    if (selected->type != XML_ATTRIBUTE_NODE || !(*node)->inner)
        return true;
    const Slice prefix = slice_of(selected->ns ? xml_string(selected->ns->prefix) : "");
    const List *attributes = node_list(*node, LIST_ATTRIBUTES);
    EACH (attribute, attributes) {
        const Slice name = node_name(attribute);
        if (slice_is(scan_local_name(name), xml_string(selected->name)) &&
            slice_equal(xml_prefix_of(name), prefix))
            *node = attribute;
    }
    return true;
}

static bool evaluate(Tree *tree, xmlXPathContext *context, const char *expression, Nodes *nodes,
                     Error *error)
{
    Buffer loose = {0};
    loosen_names(slice_of(expression), &loose);
    if (loose.failed) {
        buffer_free(&loose);
        return out_of_memory(error);
    }
    context->node = (xmlNode *)context->doc;
    xmlXPathObject *result = xmlXPathEval((const xmlChar *)buffer_string(&loose), context);
    buffer_free(&loose);
    if (!result && xml_lacks_memory(&context->lastError))
        return out_of_memory(error);
    bool ok = (result && result->type == XPATH_NODESET) ||
              FAIL(error, "\"%s\" is not an XPath that selects nodes; try one like //chapter[2]",
                   expression);
    for (int i = 0; ok && result->nodesetval && i < result->nodesetval->nodeNr; i++) {
        Node *node = NULL;
        ok = allocated(find_own_node(tree, result->nodesetval->nodeTab[i], &node) &&
                           ARRAY_PUSH(nodes, node),
                       error);
    }
    xmlXPathFreeObject(result);
    return ok;
}

bool xpath_select_all(Tree *tree, const Strings *expressions, Nodes *nodes, size_t *counts,
                      Error *error)
{
    xmlDoc *document = NULL;
    if (!expressions->count)
        return true;
    if (tree->format != FORMAT_XML)
        return FAIL(error, "an XPath needs a well-formed XML document");
    const ParseRequest alone = {&tree->text, 1, PARSE_TREE, .surroundings = NULL},
                       as_part = {&tree->text, 1, PARSE_TREE,
                                  .surroundings = &SURROUNDINGS_ANY_BOOK};
    if (!xml_parse(&alone, &document, error) &&
        (error->kind == ERROR_MEMORY || !xml_parse(&as_part, &document, error)))
        return false;
    (void)xmlXPathOrderDocElems(document);
    xmlXPathContext *context = xmlXPathNewContext(document);
    bool ok = allocated(context != NULL, error);
    if (context)
        context->error = xml_ignore_error;
    for (size_t i = 0; ok && i < expressions->count; i++) {
        const size_t before = nodes->count;
        ok = evaluate(tree, context, expressions->items[i], nodes, error);
        if (counts)
            counts[i] += nodes->count - before;
    }
    xmlXPathFreeContext(context);
    xmlFreeDoc(document);
    return ok;
}

bool xpath_fail_unmatched(const char *expression, Error *error)
{
    return FAIL(error, "the XPath %s matches nothing; names are case-sensitive", expression);
}

bool xpath_select(Tree *tree, const char *expression, Nodes *nodes, Error *error)
{
    Strings expressions = {0};
    size_t count = 0;
    const bool ok = allocated(strings_add(&expressions, slice_of(expression)), error) &&
                    xpath_select_all(tree, &expressions, nodes, &count, error);
    strings_free(&expressions);
    return ok && (count || xpath_fail_unmatched(expression, error));
}
