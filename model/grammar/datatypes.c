/* A text has its white space normalised, is checked for its lexical form, and is then held against
 * the facets or compared with a value. libxml2 does this for numbers, dates and the like, and runs
 * regular expressions. Names, lists and lengths are checked here, since libxml2 knows the names of
 * an older edition of XML, and would want a tree for entities and prefixes. */
#include "model/grammar/datatypes.h"

#include "model/support/text.h"
#include "model/tree/scan.h"
#include "model/xml/sandbox.h"

#include <assert.h>
#include <ctype.h>
#include <libxml/schemasInternals.h>
#include <libxml/xmlschemastypes.h>

typedef enum { SPACE_KEPT, SPACE_REPLACED, SPACE_COLLAPSED } Spacing;

/* As XML's Nmtoken, Name and NCName; any other form is libxml2's to check. */
typedef enum { FORM_OTHER, FORM_TOKEN, FORM_NAME, FORM_LOCAL_NAME } Form;

struct Datatype {
    Form form;
    /* Of the value, or of each item; NULL for a name, or if any text will do. */
    xmlSchemaType *type;
    Spacing spacing;
    ValueRole role;
    bool is_list, is_qualified_name, is_binary;
    bool is_text;       /* values are equal only if their normalised texts are, and have no order */
    size_t least, most; /* characters, octets or items */
    ARRAY(xmlSchemaFacet *) facets;
    Buffer description;
    Buffer normal; /* the text being checked, normalised */
};

void datatype_free(Datatype *datatype)
{
    EACH (facet, &datatype->facets)
        xmlSchemaFreeFacet(*facet);
    ARRAY_FREE(&datatype->facets);
    buffer_free(&datatype->description);
    buffer_free(&datatype->normal);
    free(datatype);
}

static xmlSchemaType *predefined(const char *name)
{
    sandbox_prepare();
    return xmlSchemaGetPredefinedType((const xmlChar *)name,
                                      (const xmlChar *)"http://www.w3.org/2001/XMLSchema");
}

/* `name` is terminated. False if the library has no such type. */
static bool choose_type(Datatype *datatype, Slice library, Slice name)
{
    const bool is_plain = slice_among(name, "string token");
    datatype->spacing = slice_is(name, "string") ? SPACE_KEPT : SPACE_COLLAPSED;
    datatype->is_text = true;
    if (is_plain)
        return !library.size || slice_is(library, XSD_DATATYPES);
    if (!slice_is(library, XSD_DATATYPES))
        return false;
    if (slice_is(name, "normalizedString")) {
        datatype->spacing = SPACE_REPLACED;
        return true;
    }
    datatype->is_list = slice_among(name, "IDREFS ENTITIES NMTOKENS");
    datatype->is_qualified_name = slice_among(name, "QName NOTATION");
    datatype->is_binary = slice_among(name, "hexBinary base64Binary");
    if (slice_has_at(name, 0, "ID"))
        datatype->role = slice_is(name, "ID") ? ROLE_ID : ROLE_IDREF;
    else if (slice_has_at(name, 0, "ENTIT"))
        datatype->role = ROLE_ENTITY;
    datatype->is_text = datatype->role || datatype->is_qualified_name ||
                        slice_among(name, "Name NCName NMTOKEN NMTOKENS language anyURI");
    if (slice_among(name, "anyType anySimpleType") || !predefined(name.data))
        return false;
    if (datatype->role || datatype->is_qualified_name || slice_is(name, "NCName"))
        datatype->form = FORM_LOCAL_NAME;
    else if (slice_among(name, "Name NMTOKEN NMTOKENS"))
        datatype->form = slice_is(name, "Name") ? FORM_NAME : FORM_TOKEN;
    else
        datatype->type = predefined(name.data);
    return true;
}

static bool limit_length(Datatype *datatype, Parameter parameter)
{
    char *end = NULL;
    const size_t length = strtoul(parameter.value.data, &end, 10);
    if (!slice_is(parameter.name, "maxLength"))
        datatype->least = length;
    if (!slice_is(parameter.name, "minLength"))
        datatype->most = length;
    return end != parameter.value.data && is_blank(slice_of(end));
}

/* False if the type cannot have it, unless the grammar has failed. The parameter's value must last
 * as long as the type. */
static bool add_facet(Grammar *grammar, Datatype *datatype, Parameter parameter)
{
    static const struct {
        const char *name;
        xmlSchemaTypeType type;
    } facets[] = {{"pattern", XML_SCHEMA_FACET_PATTERN},
                  {"totalDigits", XML_SCHEMA_FACET_TOTALDIGITS},
                  {"fractionDigits", XML_SCHEMA_FACET_FRACTIONDIGITS},
                  {"minInclusive", XML_SCHEMA_FACET_MININCLUSIVE},
                  {"maxInclusive", XML_SCHEMA_FACET_MAXINCLUSIVE},
                  {"minExclusive", XML_SCHEMA_FACET_MINEXCLUSIVE},
                  {"maxExclusive", XML_SCHEMA_FACET_MAXEXCLUSIVE}};
    if (slice_among(parameter.name, "length minLength maxLength"))
        return limit_length(datatype, parameter);
    size_t i = 0;
    while (i < COUNT_OF(facets) && !slice_is(parameter.name, facets[i].name))
        i++;
    if (i == COUNT_OF(facets) || (datatype->is_text && facets[i].type != XML_SCHEMA_FACET_PATTERN))
        return false;
    xmlSchemaFacet *facet = xmlSchemaNewFacet();
    if (!facet || !ARRAY_PUSH(&datatype->facets, facet)) {
        xmlSchemaFreeFacet(facet);
        grammar->failed = true;
        return false;
    }
    facet->type = facets[i].type;
    facet->value = (const xmlChar *)parameter.value.data;
    return xmlSchemaCheckFacet(facet, datatype->type ? datatype->type : predefined("string"), NULL,
                               (const xmlChar *)facets[i].name) == 0;
}

static bool set_up_type(Grammar *grammar, Datatype *datatype, Slice library, Slice name,
                        const Parameter *parameters, size_t count, Error *error)
{
    datatype->most = SIZE_MAX;
    if (!allocated(arena_keep(&grammar->texts, &name), error))
        return false;
    if (!choose_type(datatype, library, name))
        return FAIL(error, "the data type \"%s\" of the library \"%.*s\" is unknown", name.data,
                    SLICE_ARGS(library));
    /* To a DTD, a colon is a name character like any other. */
    if (grammar->naming == NAMES_LITERAL && datatype->form == FORM_LOCAL_NAME)
        datatype->form = FORM_NAME;
    /* An ID, an NCName. */
    buffer_printf(&datatype->description, "%s %s", strchr("aeiouAEINO", *name.data) ? "an" : "a",
                  name.data);
    for (size_t i = 0; i < count; i++) {
        Parameter parameter = parameters[i];
        if (!slice_is(parameter.name, "pattern"))
            parameter.value = text_trim_space(parameter.value);
        if (!allocated(arena_keep(&grammar->texts, &parameter.value), error))
            return false;
        if (!library.size || !add_facet(grammar, datatype, parameter))
            return allocated(!grammar->failed, error) &&
                   FAIL(error, "the type %s cannot have %.*s = \"%.*s\"", name.data,
                        SLICE_ARGS(parameter.name), SLICE_ARGS(parameter.value));
        buffer_printf(&datatype->description, "%s%.*s %.*s%s", i ? ", " : " (",
                      SLICE_ARGS(parameter.name), SLICE_ARGS(parameter.value),
                      i + 1 < count ? "" : ")");
    }
    return buffer_ok(&datatype->description, error);
}

bool datatype_find(Grammar *grammar, Slice library, Slice name, const Parameter *parameters,
                   size_t count, size_t *index, Error *error)
{
    uint64_t key = hash_mix(slice_hash(library), slice_hash(name));
    for (size_t i = 0; i < count; i++)
        key = hash_mix(hash_mix(key, slice_hash(parameters[i].name)),
                       slice_hash(parameters[i].value));
    if (!table_get(&grammar->known, key)) {
        Datatype *datatype = calloc(1, sizeof *datatype);
        if (!datatype || !ARRAY_PUSH(&grammar->datatypes, datatype)) {
            free(datatype);
            return out_of_memory(error);
        }
        if (!set_up_type(grammar, datatype, library, name, parameters, count, error) ||
            !allocated(table_set(&grammar->known, key, grammar->datatypes.count), error))
            return false;
    }
    *index = table_get(&grammar->known, key) - 1;
    return true;
}

size_t datatype_named(Grammar *grammar, const char *name)
{
    size_t index = 0;
    grammar->failed |= !datatype_find(grammar, slice_of(XSD_DATATYPES), slice_of(name), NULL, 0,
                                      &index, &(Error){0});
    return index;
}

ValueRole datatype_role(Grammar *grammar, PatternId content)
{
    const Pattern pattern = pattern_at(grammar, content);
    if (pattern.kind != PATTERN_CHOICE)
        return pattern.kind == PATTERN_DATA ? grammar->datatypes.items[pattern.second]->role
                                            : ROLE_NONE;
    const ValueRole role = datatype_role(grammar, pattern.first);
    return role == datatype_role(grammar, pattern.second) ? role : ROLE_NONE;
}

bool datatype_is_qualified_name(const Datatype *datatype)
{
    return datatype->is_qualified_name;
}

const char *datatype_description(const Datatype *datatype)
{
    return buffer_string(&datatype->description);
}

static void normalise(Spacing spacing, Slice text, Buffer *out)
{
    buffer_clear(out);
    if (spacing == SPACE_COLLAPSED)
        text = text_trim_space(text);
    buffer_add(out, text);
    size_t size = 0;
    for (size_t at = 0; spacing != SPACE_KEPT && at < out->size; at++)
        if (!is_space(out->data[at]))
            out->data[size++] = out->data[at];
        else if (spacing == SPACE_REPLACED || out->data[size - 1] != ' ')
            out->data[size++] = ' ';
    if (spacing != SPACE_KEPT && out->size)
        buffer_resize(out, size);
}

static bool has_form(Form form, Slice text)
{
    for (size_t at = 0; form == FORM_TOKEN && at < text.size; at += utf8_read(text, at).size)
        if (!unicode_is_name_character(utf8_read(text, at).code))
            return false;
    return form == FORM_TOKEN
               ? text.size > 0
               : utf8_is_name(text) && (form == FORM_NAME || !slice_has_byte(text, ':'));
}

/* What libxml2 would wrongly accept: stray characters in base64, or an exponent without digits. */
static bool is_misread(xmlSchemaValType type, Slice text)
{
    for (size_t at = 0; type == XML_SCHEMAS_BASE64BINARY && at < text.size; at++)
        if (!isalnum((unsigned char)text.data[at]) && !strchr("+/= ", text.data[at]))
            return true;
    return (type == XML_SCHEMAS_FLOAT || type == XML_SCHEMAS_DOUBLE) && text.size &&
           strchr("eE+-", text.data[text.size - 1]);
}

/* Whether the text has the form. Unless `value` is NULL or the type is text, it gets a value for
 * the caller to free. */
static bool parse(const Datatype *datatype, const char *text, xmlSchemaVal **value)
{
    if (datatype->form)
        return has_form(datatype->form, slice_of(text));
    return !datatype->type ||
           (!is_misread((xmlSchemaValType)datatype->type->builtInType, slice_of(text)) &&
            xmlSchemaValidatePredefinedType(datatype->type, (const xmlChar *)text,
                                            datatype->is_text ? NULL : value) == 0);
}

/* Each of the parts between separators must be of the type. Returns their number, or 0. */
static size_t parse_parts(const Datatype *datatype, Buffer *text, char separator)
{
    size_t count = 0;
    for (size_t at = 0, end = 0; text->size && at <= text->size; at = end + 1, count++) {
        end = slice_find_byte(buffer_slice(text), at, separator);
        const char kept = text->data[end];
        text->data[end] = '\0';
        const bool fits = parse(datatype, text->data + at, NULL);
        text->data[end] = kept;
        if (!fits)
            return 0;
    }
    return count;
}

/* The namespace of a qualified name; 0 if it is none. */
static PatternId qualify(Grammar *grammar, Datatype *datatype, const Bindings *bindings)
{
    const Slice name = buffer_slice(&datatype->normal);
    const size_t parts = parse_parts(datatype, &datatype->normal, ':');
    return parts && parts <= 2
               ? bindings_find(grammar, bindings,
                               slice_cut(name, 0, parts > 1 ? slice_find_byte(name, 0, ':') : 0))
               : 0;
}

static size_t count_octets(const Datatype *datatype, Slice text)
{
    if (datatype->type->builtInType == XML_SCHEMAS_HEXBINARY)
        return text.size / 2;
    /* Four digits of base64 hold three octets. */
    return (text.size - slice_count_byte(text, ' ') - slice_count_byte(text, '=')) * 3 / 4;
}

static bool obeys_facets(const Datatype *datatype, size_t items, xmlSchemaVal *value)
{
    const Slice text = buffer_slice(&datatype->normal);
    if (datatype->least || datatype->most != SIZE_MAX) {
        const size_t size = datatype->is_binary ? count_octets(datatype, text) : utf8_count(text),
                     length = datatype->is_list ? items : size;
        if (length < datatype->least || length > datatype->most)
            return false;
    }
    EACH (facet, &datatype->facets)
        if ((*facet)->type == XML_SCHEMA_FACET_PATTERN
                ? xmlRegexpExec((*facet)->regexp, (const xmlChar *)text.data) != 1
                : xmlSchemaValidateFacet(datatype->type, *facet, (const xmlChar *)text.data,
                                         value) != 0)
            return false;
    return true;
}

static bool is_equal(Grammar *grammar, const Datatype *datatype, Slice wanted, xmlSchemaVal *value)
{
    Buffer normal = {0};
    xmlSchemaVal *other = NULL;
    if (slice_equal(wanted, buffer_slice(&datatype->normal)))
        return true;
    if (!value && !slice_has_byte(wanted, ' ') && !slice_has_byte(wanted, '\n') &&
        !slice_has_byte(wanted, '\t'))
        return false;
    normalise(datatype->spacing, wanted, &normal);
    const bool equals = value ? parse(datatype, buffer_string(&normal), &other) &&
                                    xmlSchemaCompareValues(value, other) == 0
                              : slice_equal(buffer_slice(&normal), buffer_slice(&datatype->normal));
    grammar->failed |= normal.failed;
    xmlSchemaFreeValue(other);
    buffer_free(&normal);
    return equals;
}

bool datatype_accepts(Grammar *grammar, PatternId pattern, Slice text, const Bindings *bindings)
{
    const Pattern wanted = pattern_at(grammar, pattern);
    assert(wanted.kind == PATTERN_DATA || wanted.kind == PATTERN_VALUE);
    assert(wanted.second < grammar->datatypes.count);
    Datatype *datatype = grammar->datatypes.items[wanted.second];
    xmlSchemaVal *value = NULL;
    normalise(datatype->spacing, text, &datatype->normal);
    grammar->failed |= datatype->normal.failed;
    if (grammar->failed)
        return false;
    if (datatype->is_qualified_name) {
        const PatternId space = qualify(grammar, datatype, bindings);
        return wanted.kind == PATTERN_VALUE
                   ? space == wanted.first &&
                         slice_equal(scan_local_name(buffer_slice(&datatype->normal)), wanted.text)
                   : space && obeys_facets(datatype, 0, NULL);
    }
    const size_t items = datatype->is_list
                             ? parse_parts(datatype, &datatype->normal, ' ')
                             : parse(datatype, buffer_string(&datatype->normal), &value);
    const bool accepts =
        items && (wanted.kind == PATTERN_VALUE ? is_equal(grammar, datatype, wanted.text, value)
                                               : obeys_facets(datatype, items, value));
    xmlSchemaFreeValue(value);
    return accepts;
}
