/* libxml2 reads the text through a callback, a part at a time, so a large file is not copied, and
 * the first fault ends the input. Its SAX handlers are wrapped to put pleach's limits on depth and
 * expansion in place of its own, to let through the entities and prefixes that are declared
 * somewhere not at hand, and to note each node's offset. What is not at hand is taken on trust:
 * such an entity is parsed as empty. */
#include "model/xml/parse.h"

#include "model/support/array.h"
#include "model/support/text.h"
#include "model/tree/scan.h"
#include "model/xml/expansion.h"
#include "model/xml/faults.h"
#include "model/xml/locator_paths.h"
#include "model/xml/sandbox.h"

#include <assert.h>
#include <libxml/SAX2.h>

typedef struct {
    const ParseRequest *request;
    ARRAY(Slice) parts;
    size_t part, read;     /* the next byte to hand over is at `read` in that part */
    size_t added, skipped; /* bytes before the text that are not its own, and that it lacks */
    size_t size;           /* of the request's text */
    xmlParserCtxt *context;
    size_t depth, expansion, allowed_expansion;
    bool has_parameter_references;
    xmlEntity absent;   /* stands in for an entity whose text is not at hand */
    xmlChar nothing[1]; /* its content */
    Error *error;
    bool has_error;
} Parse;

/* libxml2 hands callbacks the context of an entity's text at times; all share `_private`. */
static Parse *parse_of(void *context)
{
    return ((xmlParserCtxt *)context)->_private;
}

static size_t current_offset(const Parse *parse)
{
    if (parse->context->inputNr < 1)
        return 0;
    const xmlParserInput *input = parse->context->inputTab[0];
    const size_t read = input->consumed + (size_t)(input->cur - input->base);
    return min_size(read - min_size(read, parse->added) + parse->skipped, parse->size);
}

static bool breaks_well_formedness(const Parse *parse, const xmlError *fault)
{
    const Surroundings *surroundings = parse->request->surroundings;
    if (fault->code == XML_NS_ERR_UNDEFINED_NAMESPACE && surroundings && fault->str1 &&
        surroundings_bind(surroundings, slice_of(fault->str1)))
        return false;
    /* A namespace name need not be a URI. */
    const bool breaks_namespaces = fault->domain == XML_FROM_NAMESPACE &&
                                   fault->level == XML_ERR_ERROR && fault->code != XML_WAR_NS_URI;
    return fault->level == XML_ERR_FATAL || breaks_namespaces;
}

/* In the external subset, or in a parameter entity of the internal one. */
static bool is_in_dtd_file(const Parse *parse)
{
    enum { IN_INTERNAL_SUBSET = 1, IN_EXTERNAL_SUBSET = 2 };
    const xmlParserCtxt *parser = parse->context;
    return parse->request->mode == PARSE_WITH_DTD &&
           (parser->inSubset == IN_EXTERNAL_SUBSET ||
            (parser->inSubset == IN_INTERNAL_SUBSET && parser->inputNr > 1));
}

static void on_error(void *context, LibxmlFault *fault)
{
    Parse *parse = parse_of(context);
    if (!parse || parse->has_error)
        return;
    if (!xml_lacks_memory(fault) && !breaks_well_formedness(parse, fault)) {
        libxml_forget_errors(context);
        return;
    }
    if (fault->file && is_in_dtd_file(parse)) {
        xml_set_schema_error(parse->error, fault);
        parse->error->offset = scan_doctype(parse->request->parts[0]).start;
    } else {
        xml_set_error(parse->error, current_offset(parse), fault);
    }
    parse->has_error = true;
}

static void stop(void *context, const char *reason, int limit)
{
    Parse *parse = parse_of(context);
    if (!parse->has_error)
        error_set_at(parse->error, current_offset(parse), "%s (the limit is %d)", reason, limit);
    parse->has_error = true;
    /* As after a fatal error. Stopping outright would free input that callers still point into. */
    ((xmlParserCtxt *)context)->wellFormed = 0;
    ((xmlParserCtxt *)context)->disableSAX = 1;
}

/* Charges for a reference. Returns the entity, or NULL once the parse is to end. */
static xmlEntity *meter_entity(void *context, xmlEntity *entity)
{
    Parse *parse = parse_of(context);
    /* An entity's text may have a parser of its own. */
    libxml_lift_expansion_limit(context);
    if (entity)
        parse->expansion += expansion_cost(parse->context->myDoc, entity, parse->allowed_expansion);
    if (parse->expansion > parse->allowed_expansion)
        stop(context, "entities expand to too many megabytes",
             (int)(parse->allowed_expansion >> 20));
    return parse->has_error ? NULL : entity;
}

static bool is_fragment(const ParseRequest *request)
{
    return request->surroundings && request->surroundings->is_fragment;
}

static xmlParserInput *on_subset(void *context, const xmlChar *public_id, const xmlChar *system)
{
    return sandbox_open(context,
                        (Address){slice_of(xml_string(system)), slice_of(xml_string(public_id)),
                                  parse_of(context)->request->path});
}

/* Whether the book or a part of the DTD might declare an entity that the parser has not seen. */
static bool may_be_declared_elsewhere(const Parse *parse, const xmlChar *name)
{
    const xmlParserCtxt *parser = parse->context;
    if (is_fragment(parse->request))
        return surroundings_declare(parse->request->surroundings, slice_of(xml_string(name)));
    const xmlDtd *doctype = parser->myDoc ? parser->myDoc->intSubset : NULL;
    const bool has_external_subset = doctype && (doctype->SystemID || doctype->ExternalID);
    return (has_external_subset || parse->has_parameter_references) && parser->standalone != 1;
}

static xmlEntity *on_entity(void *context, const xmlChar *name)
{
    Parse *parse = parse_of(context);
    xmlEntity *entity = xmlGetDocEntity(parse->context->myDoc, name);
    /* Only where entities are substituted would libxml2 read an external one. */
    const bool is_absent = entity ? entity->etype == XML_EXTERNAL_GENERAL_PARSED_ENTITY &&
                                        parse->request->mode == PARSE_WITH_DTD
                                  : may_be_declared_elsewhere(parse, name);
    if (parse->context->inSubset || !is_absent)
        return meter_entity(context, entity);
    /* libxml2 takes a predefined entity's content as plain text, and keeps no pointer to it. */
    parse->absent = (xmlEntity){.type = XML_ENTITY_DECL,
                                .name = name,
                                .etype = XML_INTERNAL_PREDEFINED_ENTITY,
                                .content = parse->nothing};
    return &parse->absent;
}

static xmlEntity *on_parameter_entity(void *context, const xmlChar *name)
{
    xmlParserCtxt *parser = context;
    /* libxml2 also looks an entity up when it has read its declaration. */
    if (parser->input->cur > parser->input->base && parser->input->cur[-1] == ';') {
        parse_of(context)->has_parameter_references = true;
        libxml_note_parameter_reference(parser);
    }
    return meter_entity(context, xmlSAX2GetParameterEntity(context, name));
}

/* `before` is how far the parser has read past the offset to note. Nodes from an entity's text have
 * none. */
static void note_offset(void *context, xmlNode *node, size_t before)
{
    const Parse *parse = parse_of(context);
    if (node && context == parse->context && !parse->context->inSubset)
        xml_node_set_offset(node, current_offset(parse) - before);
}

/* Appends an attribute's value with its references replaced. libxml2 has refused any circle. */
static void add_expanded(void *context, Slice value, Buffer *out)
{
    for (size_t at = 0, end = 0; at < value.size; at = end) {
        const bool is_reference = value.data[at] == '&';
        end = is_reference ? scan_reference(value, at) : slice_find_byte(value, at, '&');
        const Slice piece = slice_cut(value, at, end);
        const xmlEntity *entity = NULL;
        if (is_reference && slice_ends_with(piece, ";") && piece.data[1] != '#') {
            char *name = string_copy(slice_cut(piece, 1, piece.size - 1));
            out->failed |= !name;
            entity = name ? on_entity(context, (const xmlChar *)name) : NULL;
            free(name);
        } else {
            (void)scan_decode(piece, DECODE_TEXT, out);
        }
        if (entity && entity->etype == XML_INTERNAL_PREDEFINED_ENTITY)
            buffer_add_string(out, xml_string(entity->content));
        else if (entity)
            add_expanded(context, slice_of(xml_string(entity->content)), out);
    }
}

/* Finds two attributes whose namespaces are equal only once their entities are expanded. */
static void check_expanded_names(void *context, const xmlChar **attributes, size_t count)
{
    /* SAX2 lists five pointers for each attribute. */
    enum { NAME, PREFIX, NAMESPACE, FIELDS = 5 };
    Parse *parse = parse_of(context);
    const xmlChar **end = attributes + FIELDS * count;
    for (const xmlChar **a = attributes; a < end; a += FIELDS) {
        if (!a[NAMESPACE] || !xmlStrchr(a[NAMESPACE], '&'))
            continue;
        for (const xmlChar **b = attributes; b < end && !parse->has_error; b += FIELDS) {
            if (a == b || !b[NAMESPACE] || !xmlStrEqual(a[NAME], b[NAME]))
                continue;
            Buffer first = {0}, second = {0};
            add_expanded(context, slice_of(xml_string(a[NAMESPACE])), &first);
            add_expanded(context, slice_of(xml_string(b[NAMESPACE])), &second);
            if (!buffer_ok(&first, parse->error) || !buffer_ok(&second, parse->error))
                parse->has_error = true;
            else if (first.size && slice_equal(buffer_slice(&first), buffer_slice(&second)))
                parse->has_error = !FAIL_AT(parse->error, current_offset(parse),
                                            "the attribute %s occurs twice in the namespace %s",
                                            xml_string(a[NAME]), first.data);
            buffer_free(&first);
            buffer_free(&second);
        }
    }
}

static void on_start(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int attribute_count,
                     int defaulted, const xmlChar **attributes)
{
    Parse *parse = parse_of(context);
    if (++parse->depth > (size_t)LIBXML_DEEPEST + is_fragment(parse->request))
        stop(context, "elements are nested too deeply", LIBXML_DEEPEST);
    if (!LIBXML_EXPANDS_NAMESPACE_NAMES && attribute_count > 1)
        check_expanded_names(context, attributes, (size_t)attribute_count);
    if (parse->request->mode == PARSE_CHECK)
        return;
    xmlSAX2StartElementNs(context, name, prefix, uri, namespace_count, namespaces, attribute_count,
                          defaulted, attributes);
    note_offset(context, ((xmlParserCtxt *)context)->node, 0);
}

static void on_end(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    Parse *parse = parse_of(context);
    parse->depth--;
    if (parse->request->mode != PARSE_CHECK)
        xmlSAX2EndElementNs(context, name, prefix, uri);
}

static void note_last_node(void *context)
{
    const xmlParserCtxt *parser = context;
    if (parser->myDoc)
        note_offset(context, parser->node ? parser->node->last : parser->myDoc->last, 1);
}

static void on_comment(void *context, const xmlChar *text)
{
    xmlSAX2Comment(context, text);
    note_last_node(context);
}

static void on_instruction(void *context, const xmlChar *target, const xmlChar *text)
{
    xmlSAX2ProcessingInstruction(context, target, text);
    note_last_node(context);
}

static int read_parts(void *context, char *into, int room)
{
    Parse *parse = context;
    size_t filled = 0;
    /* Ending the input is how parsing stops at the first fault. */
    while (filled < (size_t)room && parse->part < parse->parts.count && !parse->has_error) {
        const Slice rest = slice_from(parse->parts.items[parse->part], parse->read);
        const size_t size = min_size(rest.size, (size_t)room - filled);
        memcpy(into + filled, rest.data, size);
        filled += size;
        parse->read = size == rest.size ? 0 : parse->read + size;
        parse->part += size == rest.size;
    }
    return (int)filled;
}

static void set_handlers(xmlSAXHandler *sax, ParseMode mode)
{
    const bool builds = mode != PARSE_CHECK;
    sax->serror = on_error;
    sax->resolveEntity = on_subset;
    sax->getEntity = on_entity;
    sax->getParameterEntity = on_parameter_entity;
    sax->startElementNs = on_start;
    sax->endElementNs = on_end;
    sax->comment = builds ? on_comment : NULL;
    sax->processingInstruction = builds ? on_instruction : NULL;
    if (builds)
        return;
    sax->characters = sax->ignorableWhitespace = sax->cdataBlock = NULL;
    sax->reference = NULL;
    sax->externalSubset = NULL;
}

static int options_for(ParseMode mode)
{
    /* HUGE lifts the limits on depth and text size, and with them libxml2's own guard against
     * entity bombs; meter_entity takes its place. */
    const int always = XML_PARSE_NONET | XML_PARSE_HUGE;
    return mode == PARSE_WITH_DTD ? always | XML_PARSE_DTDLOAD | XML_PARSE_DTDATTR | XML_PARSE_NOENT
                                  : always | XML_PARSE_IGNORE_ENC;
}

/* Where the text goes on after its byte order mark and XML declaration. A declaration with a fault
 * is left for the parser to find. */
static size_t sound_declaration_end(Slice text)
{
    const Slice declaration = slice_cut(text, bom_size(text), scan_declaration(text));
    Attribute attribute = {0};
    bool is_sound = true;
    while (declaration.size && scan_next_attribute(declaration, &attribute))
        is_sound &=
            slice_among(slice_span(declaration, attribute.name), "version encoding standalone");
    const Slice closer = text_trim_space(slice_from(declaration, attribute.whole.end));
    return bom_size(text) + (is_sound && slice_is(closer, "?>") ? declaration.size : 0);
}

/* A fragment is parsed inside an element. Its declaration is left out, and so is that of a document
 * whose DTD is read: the option that ignores a declared encoding would hold for the DTD too. */
static bool list_parts(Parse *parse)
{
    const ParseRequest *request = parse->request;
    const Slice first = request->parts[0];
    const Slice opener = slice_of(is_fragment(request) ? "<fragment>" : "");
    if (opener.size || request->mode == PARSE_WITH_DTD)
        parse->skipped = sound_declaration_end(first);
    parse->added = opener.size;
    bool ok = ARRAY_PUSH(&parse->parts, opener) &&
              ARRAY_PUSH(&parse->parts, slice_from(first, parse->skipped));
    for (size_t i = 1; i < request->part_count; i++)
        ok = ok && ARRAY_PUSH(&parse->parts, request->parts[i]);
    return ok && ARRAY_PUSH(&parse->parts, slice_of(opener.size ? "</fragment>" : ""));
}

/* Makes a fragment's nodes the children of the document. */
static void unwrap_fragment(xmlDoc *tree)
{
    xmlNode *wrapper = xmlDocGetRootElement(tree);
    tree->children = wrapper->children;
    tree->last = wrapper->last;
    for (xmlNode *node = tree->children; node; node = node->next)
        node->parent = (xmlNode *)tree;
    wrapper->children = wrapper->last = NULL;
    xmlFreeNode(wrapper);
}

static void run_parser(Parse *parse, xmlDoc **tree)
{
    const ParseRequest *request = parse->request;
    xmlParserCtxt *context = parse->context;
    Buffer uri = {0};
    context->_private = parse;
    (void)xmlCtxtUseOptions(context, options_for(request->mode));
    libxml_lift_expansion_limit(context);
    set_handlers(context->sax, request->mode);
    if (request->path) {
        locator_uri_of_path(request->path, &uri);
        context->input->filename = (char *)xmlStrdup((const xmlChar *)buffer_string(&uri));
    }
    sandbox_use_locator(request->locator);
    (void)xmlParseDocument(context);
    sandbox_use_locator(NULL);
    /* Every fault is reported, unless memory ran out on the way. */
    if (!parse->has_error && (!context->wellFormed || !context->myDoc || uri.failed))
        parse->has_error = !out_of_memory(parse->error);
    if (parse->has_error || request->mode == PARSE_CHECK)
        xmlFreeDoc(context->myDoc);
    else
        *tree = context->myDoc;
    if (!parse->has_error && request->mode != PARSE_CHECK && is_fragment(request))
        unwrap_fragment(*tree);
    context->myDoc = NULL;
    buffer_free(&uri);
}

bool xml_parse(const ParseRequest *request, xmlDoc **tree, Error *error)
{
    assert(request->part_count > 0 && (tree || request->mode == PARSE_CHECK));
    Parse parse = {.request = request, .error = error};
    for (size_t i = 0; i < request->part_count; parse.size += request->parts[i++].size) {
        /* libxml2 takes a NUL for the end of the document. */
        const size_t nul = slice_find_byte(request->parts[i], 0, '\0');
        if (nul < request->parts[i].size)
            return FAIL_AT(error, parse.size + nul, "a NUL byte is not allowed in XML");
    }
    parse.allowed_expansion = expansion_limit(parse.size);
    sandbox_prepare();
    if (list_parts(&parse))
        parse.context =
            xmlCreateIOParserCtxt(NULL, NULL, read_parts, NULL, &parse, XML_CHAR_ENCODING_NONE);
    if (parse.context)
        run_parser(&parse, tree);
    xmlFreeParserCtxt(parse.context);
    ARRAY_FREE(&parse.parts);
    return allocated(parse.context != NULL, error) && !parse.has_error;
}

static void keep_first_fault(void *context, LibxmlFault *fault)
{
    Error *error = context;
    if (!error->kind && fault->level == XML_ERR_FATAL)
        xml_set_schema_error(error, fault);
}

xmlDoc *xml_read_schema(Locator *locator, const char *path, Slice raw, Error *error)
{
    Buffer uri = {0};
    Error fault = {0};
    sandbox_prepare();
    locator_uri_of_path(path, &uri);
    sandbox_use_locator(locator);
    xmlSetStructuredErrorFunc(&fault, keep_first_fault);
    const bool has_uri = !uri.failed;
    const int options = XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_NOCDATA | XML_PARSE_BIG_LINES;
    xmlDoc *tree = has_uri ? xmlReadMemory(raw.data, (int)raw.size, uri.data, NULL, options) : NULL;
    xmlSetStructuredErrorFunc(NULL, NULL);
    sandbox_use_locator(NULL);
    buffer_free(&uri);
    if (tree)
        return tree;
    if (!allocated(has_uri && fault.kind != ERROR_MEMORY, error))
        return NULL;
    if (fault.kind)
        error_set(error, ERROR_FAILED, "%s", fault.message);
    else
        error_set(error, ERROR_FAILED, "%s cannot be read", path);
    return NULL;
}
