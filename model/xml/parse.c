#include "model/xml/parse.h"

#include "model/tree/scan.h"

#include "model/support/bytes.h"
#include "model/support/text.h"
#include "model/support/unicode.h"
#include "model/tree/kinds.h"

#include <fcntl.h>
#include <libxml/SAX2.h>
#include <libxml/catalog.h>
#include <libxml/parserInternals.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

/* Entities may expand to this much beyond ten times the document; each use costs a little more. */
enum { FREE_EXPANSION = 16 << 20, COST_OF_A_USE = 32 };

typedef struct {
    const ParseRequest *request;
    ARRAY(Slice) parts;
    size_t part, read;
    size_t added, skipped; /* bytes before the text that are not its own, and that it lacks */
    size_t size;
    xmlParserCtxt *context;
    ParseMode mode;
    size_t depth, expansion, allowed_expansion;
    bool has_parameter_references;
    xmlEntity absent; /* stands in for an entity whose text is not at hand */
    xmlChar nothing[1];
    Error *error;
    bool failed;
} Parse;

static int match_any(const char *uri)
{
    (void)uri;
    return 1;
}

static void *open_local_file(const char *uri)
{
    Buffer path = {0};
    locator_path_of_uri(slice_of(uri), &path);
    struct stat status;
    FILE *file = NULL;
    if (path.size && !path.failed && stat(path.data, &status) == 0 && S_ISREG(status.st_mode))
        file = fopen(path.data, "rbe");
    buffer_free(&path);
    return file;
}

static int read_local_file(void *file, char *into, int size)
{
    const size_t got = fread(into, 1, (size_t)size, file);
    return ferror((FILE *)file) ? -1 : (int)got;
}

static int close_local_file(void *file)
{
    return fclose(file);
}

static void ignore_message(void *context, const char *format, ...)
{
    (void)context;
    (void)format;
}

void xml_ignore_error(void *context, LibxmlFault *fault)
{
    (void)context;
    (void)fault;
}

/* libxml2 has one loader for the whole process, which is handed nothing of ours. */
static _Thread_local Locator *active_locator;

void xml_use_locator(Locator *locator)
{
    active_locator = locator;
}

static xmlParserInput *input_of(xmlParserCtxt *context, Slice content, const char *path)
{
    Buffer uri = {0};
    locator_uri_of_path(path, &uri);
    xmlParserInputBuffer *bytes =
        uri.failed ? NULL
                   : xmlParserInputBufferCreateMem(content.data, (int)content.size,
                                                   XML_CHAR_ENCODING_NONE);
    xmlParserInput *input =
        bytes ? xmlNewIOInputStream(context, bytes, XML_CHAR_ENCODING_NONE) : NULL;
    if (input)
        input->filename = (char *)xmlStrdup((const xmlChar *)uri.data);
    else
        xmlFreeParserInputBuffer(bytes);
    buffer_free(&uri);
    return input;
}

static xmlParserInput *open_input(xmlParserCtxt *context, Address address)
{
    Buffer path = {0}, content = {0};
    Error why, unread;
    xmlParserInput *input = NULL;
    if (!active_locator)
        return NULL;
    /* An editor or an update may have a file that the disk lacks. */
    const Whereabouts whereabouts = locator_find(active_locator, address, WANT_SCHEMA, &path, &why);
    if (whereabouts != FILE_FORBIDDEN && locator_read(active_locator, path.data, SIZE_MAX, &content,
                                                      whereabouts == FILE_FOUND ? &why : &unread))
        (void)allocated((input = input_of(context, buffer_slice(&content), path.data)) != NULL,
                        &why);
    if (!input && !active_locator->miss.kind)
        active_locator->miss = why;
    buffer_free(&path);
    buffer_free(&content);
    return input;
}

static xmlParserInput *load_file(const char *uri, const char *public_id, xmlParserCtxt *context)
{
    return open_input(
        context, (Address){slice_of(uri ? uri : ""), slice_of(public_id ? public_id : ""), NULL});
}

static void prepare_process(void)
{
    xmlInitParser();
    /* With its HTTP and FTP handlers gone, no schema, include or catalog can reach the network. */
    xmlCleanupInputCallbacks();
    (void)xmlRegisterInputCallbacks(match_any, open_local_file, read_local_file, close_local_file);
    xmlSetExternalEntityLoader(load_file);
    xmlCatalogSetDefaults(XML_CATA_ALLOW_GLOBAL);
}

void xml_prepare(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, prepare_process);
    xmlSetGenericErrorFunc(NULL, ignore_message);
}

void xml_set_error(Error *error, size_t offset, const xmlError *fault)
{
    Buffer line = {0};
    text_add_excerpt(&line, slice_of(fault->message ? fault->message : "not well-formed"), 400);
    error_set_at(error, offset, "%s", buffer_string(&line));
    error->rule = fault->code;
    if (line.failed || fault->code == XML_ERR_NO_MEMORY)
        (void)out_of_memory(error);
    buffer_free(&line);
}

void xml_set_schema_error(Error *error, const xmlError *fault)
{
    Buffer path = {0};
    xml_set_error(error, NO_OFFSET, fault);
    locator_path_of_uri(slice_of(fault->file ? fault->file : ""), &path);
    if (path.size)
        error_prefix(error, "%s:%d: ", path.data, fault->line);
    buffer_free(&path);
}

Slice xml_attribute(const xmlNode *node, const char *name)
{
    for (const xmlAttr *attribute = node->properties; attribute; attribute = attribute->next)
        if (!attribute->ns && strcmp(xml_string(attribute->name), name) == 0)
            return slice_of(attribute->children ? xml_string(attribute->children->content) : "");
    return (Slice){0};
}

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

static void on_error(void *context, LibxmlFault *fault)
{
    Parse *parse = parse_of(context);
    if (!parse || parse->failed)
        return;
    libxml_forget_errors(context);
    /* A namespace name need not be a URI, and a DTD that is not at hand may declare any entity. */
    const bool counts = fault->level == XML_ERR_FATAL || fault->code == XML_ERR_NO_MEMORY ||
                        (fault->domain == XML_FROM_NAMESPACE && fault->level == XML_ERR_ERROR &&
                         fault->code != XML_WAR_NS_URI);
    const Surroundings *surroundings = parse->request->surroundings;
    if (!counts || (fault->code == XML_NS_ERR_UNDEFINED_NAMESPACE && surroundings && fault->str1 &&
                    surroundings_bind(surroundings, slice_of(fault->str1))))
        return;
    const bool is_in_dtd = parse->mode == PARSE_WITH_DTD && fault->file &&
                           parse->context->inSubset &&
                           (parse->context->inSubset > 1 || parse->context->inputNr > 1);
    if (is_in_dtd)
        xml_set_schema_error(parse->error, fault);
    else
        xml_set_error(parse->error, current_offset(parse), fault);
    if (is_in_dtd)
        parse->error->offset = scan_doctype(parse->request->parts[0]).start;
    parse->failed = true;
}

static void stop(void *context, const char *reason, int limit)
{
    Parse *parse = parse_of(context);
    if (!parse->failed)
        error_set_at(parse->error, current_offset(parse), "%s (the limit is %d)", reason, limit);
    parse->failed = true;
    /* As after a fatal error. Stopping outright would free input that callers still point into. */
    ((xmlParserCtxt *)context)->wellFormed = 0;
    ((xmlParserCtxt *)context)->disableSAX = 1;
}

/* What a general entity comes to with all those inside it, which libxml2 copies without asking
 * again. It is kept, plus one, in the pointer that libxml2 leaves to its callers. */
static size_t expanded_size(const Parse *parse, xmlEntity *entity, size_t depth)
{
    enum { DEEPEST_ENTITY = 1000, LONGEST_NAME = 256 };
    if (entity->etype != XML_INTERNAL_GENERAL_ENTITY || depth > DEEPEST_ENTITY)
        return (size_t)entity->length;
    if (entity->_private)
        return (uintptr_t)entity->_private - 1;
    const Slice text = slice_of(xml_string(entity->content));
    uintptr_t stored = text.size + 1;
    memcpy(&entity->_private, &stored, sizeof entity->_private);
    for (size_t at = 0; (at = slice_find_byte(text, at, '&')) < text.size; at++) {
        char name[LONGEST_NAME];
        (void)snprintf(name, sizeof name, "%.*s", (int)(scan_name(text, at + 1) - at - 1),
                       text.data + at + 1);
        xmlEntity *inner = xmlGetDocEntity(parse->context->myDoc, (const xmlChar *)name);
        if (inner && stored <= parse->allowed_expansion)
            stored += expanded_size(parse, inner, depth + 1) + COST_OF_A_USE;
    }
    memcpy(&entity->_private, &stored, sizeof entity->_private);
    return stored - 1;
}

static xmlEntity *meter_entity(void *context, xmlEntity *entity)
{
    Parse *parse = parse_of(context);
    /* An entity's text may have a parser of its own. */
    libxml_lift_expansion_limit(context);
    if (entity && entity->etype != XML_INTERNAL_PREDEFINED_ENTITY)
        parse->expansion += expanded_size(parse, entity, 0) + COST_OF_A_USE;
    if (parse->expansion > parse->allowed_expansion)
        stop(context, "entities expand to too many megabytes",
             (int)(parse->allowed_expansion >> 20));
    return parse->failed ? NULL : entity;
}

static bool is_fragment(const ParseRequest *request)
{
    return request->surroundings && request->surroundings->is_fragment;
}

static xmlParserInput *on_subset(void *context, const xmlChar *public_id, const xmlChar *system)
{
    return open_input(context,
                      (Address){slice_of(xml_string(system)), slice_of(xml_string(public_id)),
                                parse_of(context)->request->path});
}

static xmlEntity *on_entity(void *context, const xmlChar *name)
{
    Parse *parse = parse_of(context);
    const xmlParserCtxt *parser = parse->context;
    xmlEntity *entity = xmlGetDocEntity(parser->myDoc, name);
    const xmlDtd *doctype = parser->myDoc ? parser->myDoc->intSubset : NULL;
    const bool has_external_subset = doctype && (doctype->SystemID || doctype->ExternalID);
    const bool may_be_elsewhere =
        is_fragment(parse->request)
            ? surroundings_declare(parse->request->surroundings, slice_of(xml_string(name)))
            : (has_external_subset || parse->has_parameter_references) && parser->standalone != 1;
    const bool is_external = entity && entity->etype == XML_EXTERNAL_GENERAL_PARSED_ENTITY;
    if (parser->inSubset ||
        (entity ? !is_external || parse->mode != PARSE_WITH_DTD : !may_be_elsewhere))
        return meter_entity(context, entity);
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

/* Tree nodes keep their offset, plus one, in the pointer that libxml2 leaves to its callers. */
static void note_offset(void *context, xmlNode *node, size_t before)
{
    const Parse *parse = parse_of(context);
    const uintptr_t stored = current_offset(parse) - before + 1;
    if (node && context == parse->context && !parse->context->inSubset)
        memcpy(&node->_private, &stored, sizeof node->_private);
}

size_t xml_node_offset(const xmlNode *node)
{
    while (node && (node->type == XML_NAMESPACE_DECL || !node->_private))
        node = node->type == XML_NAMESPACE_DECL ? NULL : node->parent;
    return node ? (uintptr_t)node->_private - 1 : NO_OFFSET;
}

size_t xml_tag_offset(const xmlNode *node, Slice text)
{
    const size_t inside = xml_node_offset(node);
    const char *tag = inside < text.size ? bytes_find_last(text.data, '<', inside + 1) : NULL;
    return tag ? (size_t)(tag - text.data) : scan_prolog(text);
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
    enum { NAME, PREFIX, NAMESPACE, FIELDS = 5 };
    Parse *parse = parse_of(context);
    const xmlChar **end = attributes + FIELDS * count;
    for (const xmlChar **a = attributes; a < end; a += FIELDS) {
        if (!a[NAMESPACE] || !xmlStrchr(a[NAMESPACE], '&'))
            continue;
        for (const xmlChar **b = attributes; b < end && !parse->failed; b += FIELDS) {
            if (a == b || !b[NAMESPACE] || !xmlStrEqual(a[NAME], b[NAME]))
                continue;
            Buffer first = {0}, second = {0};
            add_expanded(context, slice_of(xml_string(a[NAMESPACE])), &first);
            add_expanded(context, slice_of(xml_string(b[NAMESPACE])), &second);
            if (!buffer_ok(&first, parse->error) || !buffer_ok(&second, parse->error))
                parse->failed = true;
            else if (first.size && slice_equal(buffer_slice(&first), buffer_slice(&second)))
                parse->failed = !FAIL_AT(parse->error, current_offset(parse),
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
    if (parse->mode == PARSE_CHECK)
        return;
    xmlSAX2StartElementNs(context, name, prefix, uri, namespace_count, namespaces, attribute_count,
                          defaulted, attributes);
    note_offset(context, ((xmlParserCtxt *)context)->node, 0);
}

static void on_end(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    Parse *parse = parse_of(context);
    parse->depth--;
    if (parse->mode != PARSE_CHECK)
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
    while (filled < (size_t)room && parse->part < parse->parts.count && !parse->failed) {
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

/* A declaration with a fault is left for the parser to find. */
static size_t sound_declaration_end(Slice text)
{
    const Slice declaration = slice_cut(text, bom_size(text), scan_declaration(text));
    Attribute attribute = {0};
    bool is_sound = true;
    while (declaration.size && scan_next_attribute(declaration, &attribute))
        is_sound &=
            slice_among(slice_span(declaration, attribute.name), "version encoding standalone");
    return bom_size(text) +
           (is_sound &&
                    slice_is(text_trim_space(slice_from(declaration, attribute.whole.end)), "?>")
                ? declaration.size
                : 0);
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
    xml_use_locator(request->locator);
    (void)xmlParseDocument(context);
    xml_use_locator(NULL);
    /* Every fault is reported, unless memory ran out on the way. */
    if (!parse->failed && (!context->wellFormed || !context->myDoc || uri.failed))
        parse->failed = !out_of_memory(parse->error);
    if (parse->failed || request->mode == PARSE_CHECK)
        xmlFreeDoc(context->myDoc);
    else
        *tree = context->myDoc;
    if (!parse->failed && request->mode != PARSE_CHECK && is_fragment(request))
        unwrap_fragment(*tree);
    context->myDoc = NULL;
    buffer_free(&uri);
}

bool xml_parse(const ParseRequest *request, xmlDoc **tree, Error *error)
{
    Parse parse = {.request = request, .mode = request->mode, .error = error};
    for (size_t i = 0; i < request->part_count; parse.size += request->parts[i++].size) {
        /* libxml2 takes a NUL for the end of the document. */
        const size_t nul = slice_find_byte(request->parts[i], 0, '\0');
        if (nul < request->parts[i].size)
            return FAIL_AT(error, parse.size + nul, "a NUL byte is not allowed in XML");
    }
    parse.allowed_expansion = FREE_EXPANSION + 10 * parse.size;
    xml_prepare();
    if (list_parts(&parse))
        parse.context =
            xmlCreateIOParserCtxt(NULL, NULL, read_parts, NULL, &parse, XML_CHAR_ENCODING_NONE);
    if (parse.context)
        run_parser(&parse, tree);
    xmlFreeParserCtxt(parse.context);
    ARRAY_FREE(&parse.parts);
    return allocated(parse.context != NULL, error) && !parse.failed;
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
    xml_prepare();
    locator_uri_of_path(path, &uri);
    xml_use_locator(locator);
    xmlSetStructuredErrorFunc(&fault, keep_first_fault);
    xmlDoc *tree = !uri.failed ? xmlReadMemory(raw.data, (int)raw.size, uri.data, NULL,
                                               XML_PARSE_NONET | XML_PARSE_NOENT |
                                                   XML_PARSE_NOCDATA | XML_PARSE_BIG_LINES)
                               : NULL;
    xmlSetStructuredErrorFunc(NULL, NULL);
    xml_use_locator(NULL);
    buffer_free(&uri);
    if (!tree && fault.kind)
        error_set(error, fault.kind == ERROR_MEMORY ? ERROR_MEMORY : ERROR_FAILED, "%s",
                  fault.message);
    else if (!tree)
        error_set(error, ERROR_FAILED, "%s cannot be read", path);
    return tree;
}
