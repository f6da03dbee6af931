/* The schema's tree is interpreted as it stands. libxml2's own Schematron knows too little of it:
 * no predicates in a context, no variables, and no abstract patterns. */
#include "model/grammar/schematron.h"

#include "model/grammar/schema_files.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

#include <libxml/xpathInternals.h>

enum { DEEPEST_INCLUSION = 30, LONGEST_MESSAGE = 600, FAULT_ASSERTION = 200000 };

typedef ARRAY(const xmlNode *) SchemaNodes;

typedef struct {
    SchemaFiles files;
    SchemaNodes patterns, rules, variables, phases;
    xmlXPathContext *xpath;
    xmlNode *current;
    const xmlNode *instance; /* the pattern whose parameters hold, or NULL */
    ARRAY(xmlXPathCompExpr *) compiled;
    Table by_expression, unchecked, fired;
    const xmlNode *first_unchecked;
    Slice text;
    Reporter reporter;
    bool is_xpath_2, is_over;
} Run;

static bool is(const xmlNode *node, const char *names)
{
    return schema_node_is(
        node, "http://purl.oclc.org/dsdl/schematron http://www.ascc.net/xml/schematron", names);
}

static void check(Run *run, bool is_allocated)
{
    if (!is_allocated)
        (void)out_of_memory(&run->files.fault);
}

/* An include stands for the root of its file. */
static const xmlNode *follow(Run *run, const xmlNode *node)
{
    const xmlNode *root = is(node, "include") ||
                                  schema_node_is(node, RELAX_NG_NAMESPACE, "include externalRef") ||
                                  (is(node, "extends") && xml_attribute(node, "href").data)
                              ? schema_open_named(&run->files, node, "href")
                              : NULL;
    return root ? root : node;
}

static void gather(Run *run, const xmlNode *node, size_t files)
{
    const xmlNode *root = follow(run, node);
    if (root != node && files > DEEPEST_INCLUSION)
        schema_fail(&run->files, node, "%s includes itself", schema_attribute(node, "href").data);
    else if (root != node)
        gather(run, root, files + 1);
    if (is(node, "ns"))
        (void)xmlXPathRegisterNs(run->xpath, (const xmlChar *)schema_attribute(node, "prefix").data,
                                 (const xmlChar *)schema_attribute(node, "uri").data);
    else if (is(node, "pattern rule phase"))
        check(run, is(node, "rule")
                       ? ARRAY_PUSH(&run->rules, node)
                       : ARRAY_PUSH(is(node, "phase") ? &run->phases : &run->patterns, node));
    else if (is(node, "let") && !is(node->parent, "pattern rule phase"))
        check(run, ARRAY_PUSH(&run->variables, node));
    for (const xmlNode *child = node->children; child && !run->files.fault.kind;
         child = child->next)
        if (child->type == XML_ELEMENT_NODE)
            gather(run, child, files);
}

static const xmlNode *find_by_id(const SchemaNodes *nodes, Slice id)
{
    EACH (node, nodes)
        if (id.size && slice_equal(schema_attribute(*node, "id"), id))
            return *node;
    return NULL;
}

static const xmlNode *find_child(const xmlNode *parent, const char *name, const char *attribute,
                                 Slice value)
{
    for (const xmlNode *child = parent ? parent->children : NULL; child; child = child->next)
        if (is(child, name) && slice_equal(schema_attribute(child, attribute), value))
            return child;
    return NULL;
}

static void add_with_parameters(const Run *run, Slice expression, Buffer *out)
{
    for (size_t at = 0, end = 0; at < expression.size; at = end) {
        end = expression.data[at] == '$' ? scan_name(expression, at + 1)
                                         : slice_find_byte(expression, at, '$');
        const xmlNode *parameter =
            expression.data[at] == '$'
                ? find_child(run->instance, "param", "name", slice_cut(expression, at + 1, end))
                : NULL;
        buffer_add(out, parameter ? schema_attribute(parameter, "value")
                                  : slice_cut(expression, at, end));
    }
}

/* A context matches at any depth, so each of its alternatives is sought everywhere. */
static void add_as_search(Slice context, Buffer *out)
{
    size_t depth = 0, start = 0;
    for (size_t at = 0; at <= context.size; at++) {
        const char byte = at < context.size ? context.data[at] : '|';
        if (byte == '"' || byte == '\'')
            at = min_size(slice_find_byte(context, at + 1, byte), context.size - 1);
        depth += (size_t)(byte == '[' || byte == '(') - (byte == ']' || byte == ')');
        if (at < context.size && (byte != '|' || depth))
            continue;
        const Slice one = text_trim_space(slice_cut(context, start, at));
        buffer_printf(out, "%s%s", start ? "|" : "",
                      slice_has_at(one, 0, "/") || slice_has_at(one, 0, "id(") ? "" : "//");
        buffer_add(out, one);
        start = at + 1;
    }
}

#define NUMERIC_FUNCTIONS "count number sum string-length position last floor ceiling round"

static bool ends_with_number(Slice operand)
{
    size_t at = operand.size;
    for (size_t depth = 0; at && (depth || (at == operand.size && operand.data[at - 1] == ')'));
         at--)
        depth += (size_t)(operand.data[at - 1] == ')') - (operand.data[at - 1] == '(');
    const size_t end = at;
    while (at && unicode_is_name_character((unsigned char)operand.data[at - 1]))
        at--;
    return at < end &&
           (end < operand.size ? slice_among(slice_cut(operand, at, end), NUMERIC_FUNCTIONS)
                               : is_digit(operand.data[at]));
}

/* XPath 1.0 orders numbers only, where later versions order strings and dates too. So they agree
 * only if each < and > has a number beside it. */
static bool orders_numbers_only(Slice expression)
{
    for (size_t at = 0; at < expression.size; at++) {
        const char byte = expression.data[at];
        if (byte == '"' || byte == '\'')
            at = slice_find_byte(expression, at + 1, byte);
        if (byte != '<' && byte != '>')
            continue;
        const Slice left = text_trim_space(slice_cut(expression, 0, at)),
                    right = text_trim_space(
                        slice_from(expression, at + 1 + slice_has_at(expression, at + 1, "=")));
        const Slice function = slice_cut(right, 0, scan_name(right, 0));
        if (!(right.size && (is_digit(right.data[0]) || right.data[0] == '-')) &&
            !ends_with_number(left) &&
            !(slice_among(function, NUMERIC_FUNCTIONS) && slice_has_at(right, function.size, "(")))
            return false;
    }
    return true;
}

static xmlXPathCompExpr *compile(Run *run, const xmlNode *node, const char *attribute)
{
    const uint64_t key = hash_mix((uintptr_t)node, (uintptr_t)run->instance);
    if (!table_get(&run->by_expression, key)) {
        Buffer expression = {0}, search = {0};
        add_with_parameters(run, schema_attribute(node, attribute), &expression);
        if (is(node, "rule"))
            add_as_search(buffer_slice(&expression), &search);
        check(run, !expression.failed && !search.failed && ARRAY_PUSH(&run->compiled, NULL) &&
                       table_set(&run->by_expression, key, run->compiled.count));
        if (!run->files.fault.kind &&
            (!run->is_xpath_2 || orders_numbers_only(buffer_slice(&expression))))
            ARRAY_LAST(&run->compiled) = xmlXPathCtxtCompile(
                run->xpath, (const xmlChar *)buffer_string(search.size ? &search : &expression));
        buffer_free(&expression);
        buffer_free(&search);
    }
    return run->files.fault.kind ? NULL
                                 : run->compiled.items[table_get(&run->by_expression, key) - 1];
}

static xmlXPathObject *evaluate(Run *run, const xmlNode *node, const char *attribute)
{
    xmlXPathCompExpr *expression = compile(run, node, attribute);
    run->xpath->node = run->current;
    run->xpath->contextSize = run->xpath->proximityPosition = 1;
    return expression ? xmlXPathCompiledEval(expression, run->xpath) : NULL;
}

static void leave_unchecked(Run *run, const xmlNode *node)
{
    run->first_unchecked = run->first_unchecked ? run->first_unchecked : node;
    check(run, table_set(&run->unchecked, (uintptr_t)node, 1));
}

/* One that cannot be worked out is undefined, so that what uses it is not checked either. */
static void set_variable(Run *run, const xmlNode *let)
{
    (void)xmlXPathRegisterVariable(run->xpath, (const xmlChar *)schema_attribute(let, "name").data,
                                   evaluate(run, let, "value"));
}

static void add_message(Run *run, const xmlNode *parent, Buffer *out)
{
    for (const xmlNode *node = parent->children; node; node = node->next) {
        const char *attribute = is(node, "name") ? "path" : "select";
        if (is(node, "name value-of") && xml_attribute(node, attribute).data) {
            xmlXPathObject *value = evaluate(run, node, attribute);
            const xmlNodeSet *named = value && is(node, "name") ? value->nodesetval : NULL;
            xmlChar *text = named && named->nodeNr && named->nodeTab[0]->type != XML_NAMESPACE_DECL
                                ? xmlStrdup(named->nodeTab[0]->name)
                                : xmlXPathCastToString(value);
            buffer_add_string(out, xml_string(text));
            xmlFree(text);
            xmlXPathFreeObject(value);
        } else if (is(node, "name") || node->type == XML_TEXT_NODE) {
            buffer_add_string(out,
                              xml_string(is(node, "name") ? run->current->name : node->content));
        } else if (node->type == XML_ELEMENT_NODE) {
            add_message(run, node, out);
        }
    }
}

static void check_assertion(Run *run, const xmlNode *assertion)
{
    xmlXPathObject *result = evaluate(run, assertion, "test");
    const bool is_broken =
        result && (xmlXPathCastToBoolean(result) != 0) == is(assertion, "report");
    if (!result)
        leave_unchecked(run, assertion);
    xmlXPathFreeObject(result);
    if (!is_broken)
        return;
    Buffer message = {0}, line = {0};
    Error problem;
    const Slice role = schema_attribute(
        xml_attribute(assertion, "role").data ? assertion : assertion->parent, "role");
    add_message(run, assertion, &message);
    if (is_blank(buffer_slice(&message)))
        buffer_printf(&message, "this is against the rule %s",
                      schema_attribute(assertion, "test").data);
    text_add_excerpt(&line, buffer_slice(&message), LONGEST_MESSAGE);
    error_set_at(&problem, xml_tag_offset(run->current, run->text), "%s", buffer_string(&line));
    problem.rule =
        FAULT_ASSERTION + (int)(slice_hash(schema_attribute(assertion, "test")) & 0xFFFFFF);
    check(run, !message.failed && !line.failed);
    run->is_over = !run->reporter.report(
        run->reporter.context,
        slice_among(role, "warn warning WARN WARNING info information INFO nonfatal")
            ? SEVERITY_WARNING
            : SEVERITY_ERROR,
        &problem, NO_OFFSET);
    buffer_free(&message);
    buffer_free(&line);
}

static void apply_rule(Run *run, const xmlNode *rule, size_t depth)
{
    for (const xmlNode *child = rule->children; child && !run->is_over && !run->files.fault.kind;
         child = child->next) {
        const xmlNode *node = follow(run, child);
        const xmlNode *extended =
            is(node, "extends") ? find_by_id(&run->rules, schema_attribute(node, "rule")) : node;
        if (is(node, "let"))
            set_variable(run, node);
        else if (is(node, "assert report"))
            check_assertion(run, node);
        else if (!extended || depth > DEEPEST_INCLUSION)
            schema_fail(&run->files, node,
                        "the rule that this extends is missing, or extends itself");
        else if (is(extended, "rule"))
            apply_rule(run, extended, depth + 1);
    }
}

/* A node is checked by the first rule of the pattern that matches it, so once a context is not
 * understood, no later rule can be. */
static void apply_pattern(Run *run, const xmlNode *pattern)
{
    bool is_understood = true;
    table_free(&run->fired);
    for (const xmlNode *child = pattern->children; child && !run->is_over; child = child->next) {
        const xmlNode *node = follow(run, child);
        run->current = (xmlNode *)run->xpath->doc;
        if (is(node, "let"))
            set_variable(run, node);
        if (!is(node, "rule") || !xml_attribute(node, "context").data)
            continue;
        xmlXPathObject *found = is_understood ? evaluate(run, node, "context") : NULL;
        if (!(is_understood = found && found->type == XPATH_NODESET))
            leave_unchecked(run, node);
        for (int i = 0; is_understood && found->nodesetval && i < found->nodesetval->nodeNr; i++) {
            run->current = found->nodesetval->nodeTab[i];
            size_t *times = table_at(&run->fired, (uintptr_t)run->current);
            check(run, times != NULL);
            if (times && !(*times)++ && run->current->type != XML_NAMESPACE_DECL)
                apply_rule(run, node, 0);
        }
        xmlXPathFreeObject(found);
    }
}

static void push_current(xmlXPathParserContext *parser, int count)
{
    const Run *run = parser->context->userData;
    if (count)
        xmlXPathErr(parser, XPATH_INVALID_ARITY);
    else
        (void)valuePush(parser, xmlXPathNewNodeSet(run->current));
}

static void apply_schema(Run *run, const xmlNode *root)
{
    const xmlNode *phase = find_by_id(&run->phases, schema_attribute(root, "defaultPhase"));
    const Slice language = schema_attribute(root, "queryBinding");
    run->is_xpath_2 = language.size && strchr("23", language.data[language.size - 1]);
    run->current = (xmlNode *)run->xpath->doc;
    EACH (let, &run->variables)
        set_variable(run, *let);
    for (const xmlNode *node = phase ? phase->children : NULL; node; node = node->next)
        if (is(node, "let"))
            set_variable(run, node);
    EACH (pattern, &run->patterns) {
        if (slice_is(schema_attribute(*pattern, "abstract"), "true") ||
            (phase && !find_child(phase, "active", "pattern", schema_attribute(*pattern, "id"))))
            continue;
        const xmlNode *abstract = find_by_id(&run->patterns, schema_attribute(*pattern, "is-a"));
        run->instance = abstract ? *pattern : NULL;
        apply_pattern(run, abstract ? abstract : *pattern);
    }
}

static void tell_unchecked(Run *run, const char *path)
{
    Error caveat;
    error_set_at(&caveat, 0,
                 "%zu rule%s of %s, the first at line %ld, %s faulty or need%s more than XPath 1.0",
                 run->unchecked.count, run->unchecked.count == 1 ? "" : "s", path,
                 xmlGetLineNo(run->first_unchecked), run->unchecked.count == 1 ? "is" : "are",
                 run->unchecked.count == 1 ? "s" : "");
    (void)run->reporter.report(run->reporter.context, SEVERITY_UNCHECKED, &caveat, NO_OFFSET);
}

bool schematron_validate(Locator *locator, const char *path, xmlDoc *tree, Slice text,
                         Reporter reporter, Error *error)
{
    Run run = {.files.locator = locator,
               .xpath = xmlXPathNewContext(tree),
               .text = text,
               .reporter = reporter};
    if (!run.xpath)
        return out_of_memory(error);
    run.xpath->error = xml_ignore_error;
    run.xpath->userData = &run;
    (void)xmlXPathOrderDocElems(tree);
    check(&run, xmlXPathRegisterFunc(run.xpath, (const xmlChar *)"current", push_current) == 0);
    const xmlNode *root = schema_open(&run.files, path);
    if (root && !is(root, "schema pattern") &&
        !schema_node_is(root, RELAX_NG_NAMESPACE, "grammar element group"))
        schema_fail(&run.files, root, "this is no Schematron schema");
    else if (root)
        gather(&run, root, 0);
    if (root && !run.files.fault.kind)
        apply_schema(&run, root);
    if (run.first_unchecked && !run.files.fault.kind)
        tell_unchecked(&run, path);
    EACH (expression, &run.compiled)
        xmlXPathFreeCompExpr(*expression);
    ARRAY_FREE(&run.compiled);
    ARRAY_FREE(&run.patterns);
    ARRAY_FREE(&run.rules);
    ARRAY_FREE(&run.variables);
    ARRAY_FREE(&run.phases);
    table_free(&run.by_expression);
    table_free(&run.unchecked);
    table_free(&run.fired);
    xmlXPathFreeContext(run.xpath);
    schema_files_free(&run.files);
    if (run.files.fault.kind)
        *error = run.files.fault;
    return !run.files.fault.kind;
}
