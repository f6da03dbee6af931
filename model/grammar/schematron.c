/* The schema's tree is interpreted as it stands. libxml2's own Schematron knows too little of it:
 * no predicates in a context, no variables, and no abstract patterns. For each rule, one XPath
 * search finds the nodes of its context, and its assertions are evaluated at each. What XPath 1.0
 * cannot evaluate is counted and passed over. Variables have no scopes: the last value set holds.
 */
#include "model/grammar/schematron.h"

#include "model/grammar/schema_files.h"
#include "model/grammar/schematron_xpath.h"
#include "model/support/text.h"
#include "model/tree/scan.h"
#include "model/xml/faults.h"

#include <libxml/xpathInternals.h>

enum {
    DEEPEST_INCLUSION = 30,    /* a longer chain of files or of rules is taken for a circle */
    LONGEST_MESSAGE = 600,     /* which leaves room in an Error for its place */
    RULE_HASH_MASK = 0xFFFFFF, /* as much of a test's hash as Error.rule gets */
};

typedef ARRAY(const xmlNode *) SchemaNodes;

typedef struct {
    SchemaFiles files;
    SchemaNodes patterns, rules, variables, phases;
    xmlXPathContext *xpath;
    xmlNode *current;        /* in the document */
    const xmlNode *instance; /* the pattern whose parameters hold, or NULL */
    ARRAY(xmlXPathCompExpr *) compiled;
    Table by_expression; /* by schema node and instance, the index in `compiled` plus 1 */
    Table unchecked;     /* the rules and assertions that could not be evaluated */
    Table fired;         /* the document's nodes that a rule of this pattern has taken */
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

static void note_allocation(Run *run, bool ok)
{
    (void)allocated(ok, &run->files.fault);
}

/* An include stands for the root of its file. */
static const xmlNode *follow(Run *run, const xmlNode *node)
{
    const bool names_file = is(node, "include") ||
                            schema_node_is(node, RELAX_NG_NAMESPACE, "include externalRef") ||
                            (is(node, "extends") && xml_attribute(node, "href").data);
    const xmlNode *root = names_file ? schema_files_open_named(&run->files, node, "href") : NULL;
    return root ? root : node;
}

static void gather(Run *run, const xmlNode *node, size_t files)
{
    const xmlNode *root = follow(run, node);
    if (root != node && files > DEEPEST_INCLUSION)
        schema_files_fail(&run->files, node, "%s includes itself",
                          schema_node_attribute(node, "href").data);
    else if (root != node)
        gather(run, root, files + 1);
    if (is(node, "ns"))
        (void)xmlXPathRegisterNs(run->xpath,
                                 (const xmlChar *)schema_node_attribute(node, "prefix").data,
                                 (const xmlChar *)schema_node_attribute(node, "uri").data);
    else if (is(node, "pattern"))
        note_allocation(run, ARRAY_PUSH(&run->patterns, node));
    else if (is(node, "rule"))
        note_allocation(run, ARRAY_PUSH(&run->rules, node));
    else if (is(node, "phase"))
        note_allocation(run, ARRAY_PUSH(&run->phases, node));
    else if (is(node, "let") && !is(node->parent, "pattern rule phase"))
        note_allocation(run, ARRAY_PUSH(&run->variables, node));
    for (const xmlNode *child = node->children; child && !run->files.fault.kind;
         child = child->next)
        if (child->type == XML_ELEMENT_NODE)
            gather(run, child, files);
}

static const xmlNode *find_by_id(const SchemaNodes *nodes, Slice id)
{
    EACH (node, nodes)
        if (id.size && slice_equal(schema_node_attribute(*node, "id"), id))
            return *node;
    return NULL;
}

static const xmlNode *find_child(const xmlNode *parent, const char *name, const char *attribute,
                                 Slice value)
{
    for (const xmlNode *child = parent ? parent->children : NULL; child; child = child->next)
        if (is(child, name) && slice_equal(schema_node_attribute(child, attribute), value))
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
        buffer_add(out, parameter ? schema_node_attribute(parameter, "value")
                                  : slice_cut(expression, at, end));
    }
}

/* Once for each node and instance. NULL if XPath 1.0 cannot run it. */
static xmlXPathCompExpr *compile(Run *run, const xmlNode *node, const char *attribute)
{
    const uint64_t key = hash_mix((uintptr_t)node, (uintptr_t)run->instance);
    if (!table_get(&run->by_expression, key)) {
        Buffer expression = {0}, search = {0};
        add_with_parameters(run, schema_node_attribute(node, attribute), &expression);
        if (is(node, "rule"))
            schematron_add_as_search(buffer_slice(&expression), &search);
        note_allocation(run, !expression.failed && !search.failed &&
                                 ARRAY_PUSH(&run->compiled, NULL) &&
                                 table_set(&run->by_expression, key, run->compiled.count));
        if (!run->files.fault.kind &&
            (!run->is_xpath_2 || schematron_orders_numbers_only(buffer_slice(&expression))))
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
    xmlXPathObject *result = expression ? xmlXPathCompiledEval(expression, run->xpath) : NULL;
    note_allocation(run, result || !xml_lacks_memory(&run->xpath->lastError));
    return result;
}

static void leave_unchecked(Run *run, const xmlNode *node)
{
    run->first_unchecked = run->first_unchecked ? run->first_unchecked : node;
    note_allocation(run, table_set(&run->unchecked, (uintptr_t)node, 1));
}

/* One that cannot be worked out is undefined, so that what uses it is not checked either. */
static void set_variable(Run *run, const xmlNode *let)
{
    (void)xmlXPathRegisterVariable(run->xpath,
                                   (const xmlChar *)schema_node_attribute(let, "name").data,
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
    const Slice role = schema_node_attribute(
        xml_attribute(assertion, "role").data ? assertion : assertion->parent, "role");
    add_message(run, assertion, &message);
    if (is_blank(buffer_slice(&message)))
        buffer_printf(&message, "this is against the rule %s",
                      schema_node_attribute(assertion, "test").data);
    text_add_excerpt(&line, buffer_slice(&message), LONGEST_MESSAGE);
    error_set_at(&problem, xml_tag_offset(run->current, run->text), "%s", buffer_string(&line));
    problem.rule = FIRST_SCHEMATRON_RULE +
                   (int)(slice_hash(schema_node_attribute(assertion, "test")) & RULE_HASH_MASK);
    note_allocation(run, !message.failed && !line.failed);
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
        const xmlNode *extended = is(node, "extends")
                                      ? find_by_id(&run->rules, schema_node_attribute(node, "rule"))
                                      : node;
        if (is(node, "let"))
            set_variable(run, node);
        else if (is(node, "assert report"))
            check_assertion(run, node);
        else if (!extended || depth > DEEPEST_INCLUSION)
            schema_files_fail(&run->files, node,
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
            note_allocation(run, times != NULL);
            if (times && !(*times)++ && run->current->type != XML_NAMESPACE_DECL)
                apply_rule(run, node, 0);
        }
        xmlXPathFreeObject(found);
    }
}

/* XSLT's current(). */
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
    const xmlNode *phase = find_by_id(&run->phases, schema_node_attribute(root, "defaultPhase"));
    const Slice language = schema_node_attribute(root, "queryBinding");
    /* As in xslt2 or xpath3. */
    run->is_xpath_2 = language.size && strchr("23", language.data[language.size - 1]);
    run->current = (xmlNode *)run->xpath->doc;
    EACH (let, &run->variables)
        set_variable(run, *let);
    for (const xmlNode *node = phase ? phase->children : NULL; node; node = node->next)
        if (is(node, "let"))
            set_variable(run, node);
    EACH (pattern, &run->patterns) {
        if (slice_is(schema_node_attribute(*pattern, "abstract"), "true") ||
            (phase &&
             !find_child(phase, "active", "pattern", schema_node_attribute(*pattern, "id"))))
            continue;
        const xmlNode *abstract =
            find_by_id(&run->patterns, schema_node_attribute(*pattern, "is-a"));
        run->instance = abstract ? *pattern : NULL;
        apply_pattern(run, abstract ? abstract : *pattern);
    }
}

static void report_unchecked(Run *run, const char *path)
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
    note_allocation(&run,
                    xmlXPathRegisterFunc(run.xpath, (const xmlChar *)"current", push_current) == 0);
    const xmlNode *root = schema_files_open(&run.files, path);
    if (root && !is(root, "schema pattern") &&
        !schema_node_is(root, RELAX_NG_NAMESPACE, "grammar element group"))
        schema_files_fail(&run.files, root, "this is no Schematron schema");
    else if (root)
        gather(&run, root, 0);
    if (root && !run.files.fault.kind)
        apply_schema(&run, root);
    if (run.first_unchecked && !run.files.fault.kind)
        report_unchecked(&run, path);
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
