#include "model/xml/xsd.h"

#include "model/xml/faults.h"
#include "model/xml/nodes.h"
#include "model/xml/sandbox.h"

typedef struct {
    Slice text;
    Reporter reporter;
    size_t count;
    bool has_enough, failed;
} Collector;

static void keep_first(void *context, LibxmlFault *fault)
{
    Error *first = context;
    if (fault->level >= XML_ERR_ERROR && !first->kind)
        xml_set_schema_error(first, fault);
}

xmlSchema *xsd_compile(Locator *locator, const char *path, Error *error)
{
    Buffer uri = {0};
    Error first = {0};
    sandbox_prepare();
    locator_uri_of_path(path, &uri);
    locator->miss.kind = ERROR_NONE;
    sandbox_use_locator(locator);
    xmlSetStructuredErrorFunc(&first, keep_first);
    xmlSchemaParserCtxt *parser = uri.failed ? NULL : xmlSchemaNewParserCtxt(uri.data);
    const bool has_parser = parser != NULL;
    xmlSchema *schema = has_parser ? xmlSchemaParse(parser) : NULL;
    xmlSchemaFreeParserCtxt(parser);
    xmlSetStructuredErrorFunc(NULL, NULL);
    sandbox_use_locator(NULL);
    buffer_free(&uri);
    const Error *cause = locator->miss.kind ? &locator->miss : &first;
    if (!schema && allocated(has_parser && cause->kind != ERROR_MEMORY, error))
        error_set(error, ERROR_FAILED, "%s", cause->message);
    return schema;
}

static void collect(void *context, LibxmlFault *fault)
{
    Collector *collector = context;
    Error problem;
    if (fault->level < XML_ERR_ERROR || collector->has_enough || collector->failed)
        return;
    xml_set_error(&problem, xml_tag_offset(fault->node, collector->text), fault);
    collector->failed = problem.kind == ERROR_MEMORY;
    if (collector->failed)
        return;
    collector->count++;
    collector->has_enough = !collector->reporter.report(collector->reporter.context, SEVERITY_ERROR,
                                                        &problem, NO_OFFSET);
}

bool xsd_validate(xmlSchema *schema, xmlDoc *tree, Slice text, Reporter reporter, Error *error)
{
    Collector collector = {.text = text, .reporter = reporter};
    xmlSchemaValidCtxt *context = xmlSchemaNewValidCtxt(schema);
    if (!context)
        return out_of_memory(error);
    xmlSchemaSetValidStructuredErrors(context, collect, &collector);
    const int verdict = xmlSchemaValidateDoc(context, tree);
    xmlSchemaFreeValidCtxt(context);
    if (collector.failed)
        return out_of_memory(error);
    return verdict == 0 || collector.count || FAIL(error, "the schema could not be applied");
}
