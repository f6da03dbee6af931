#include "model/xml/models.h"

#include "model/support/text.h"
#include "model/tree/scan.h"
#include "model/xml/lexical.h"

static ModelKind kind_by_extension(Slice name)
{
    if (slice_ends_with(name, ".rng") || slice_ends_with(name, ".rnc"))
        return MODEL_RELAX_NG;
    if (slice_ends_with(name, ".xsd"))
        return MODEL_XSD;
    if (slice_ends_with(name, ".sch"))
        return MODEL_SCHEMATRON;
    return slice_ends_with(name, ".dtd") ? MODEL_DTD : MODEL_UNKNOWN;
}

static ModelKind kind_of_instruction(Slice instruction, Slice address)
{
    Slice language = {0}, type = {0};
    (void)scan_find_attribute(instruction, "schematypens", &language);
    (void)scan_find_attribute(instruction, "type", &type);
    if (slice_contains(language, "schematron"))
        return MODEL_SCHEMATRON;
    if (kind_by_extension(address))
        return kind_by_extension(address);
    if (slice_contains(language, "relaxng.org") || slice_contains(type, "relax-ng"))
        return MODEL_RELAX_NG;
    return slice_contains(language, "XMLSchema") ? MODEL_XSD : MODEL_UNKNOWN;
}

static bool list_instructions(Slice prolog, Models *models)
{
    for (size_t at = 0; (at = slice_find_byte(prolog, at, '<')) < prolog.size;) {
        const Slice markup = slice_cut(prolog, at, scan_markup(prolog, at).end);
        Slice address;
        at += markup.size;
        if (slice_has_at(markup, 0, "<?xml-model") &&
            scan_find_attribute(markup, "href", &address) &&
            !ARRAY_PUSH(models,
                        (Model){.kind = kind_of_instruction(markup, address), .address = address}))
            return false;
    }
    return true;
}

static Slice root_namespace(Slice root)
{
    const Slice prefix = xml_prefix_of(scan_markup_name(root));
    for (Attribute attribute = {0}; scan_next_attribute(root, &attribute);) {
        const Slice declared = slice_span(root, attribute.name);
        if (slice_has_at(declared, 0, "xmlns") &&
            slice_equal(slice_from(declared, min_size(strlen("xmlns:"), declared.size)), prefix))
            return slice_span(root, attribute.value);
    }
    return slice_of("");
}

/* The XSD that the root's xsi attributes name for its own namespace; empty if none. */
static Slice instance_schema(Slice root)
{
    for (Attribute attribute = {0}; scan_next_attribute(root, &attribute);) {
        const Slice name = scan_local_name(slice_span(root, attribute.name));
        const Slice value = slice_span(root, attribute.value);
        if (slice_is(name, "noNamespaceSchemaLocation"))
            return text_trim_space(value);
        for (size_t at = 0; slice_is(name, "schemaLocation") && at < value.size;) {
            const Slice space = xml_next_token(value, &at), address = xml_next_token(value, &at);
            if (address.size && slice_equal(space, root_namespace(root)))
                return address;
        }
    }
    return slice_of("");
}

static Slice next_literal(Slice doctype, size_t *at)
{
    const size_t quote = skip_space(doctype, *at);
    if (quote >= doctype.size || (doctype.data[quote] != '"' && doctype.data[quote] != '\''))
        return slice_of("");
    const size_t end = slice_find_byte(doctype, quote + 1, doctype.data[quote]);
    *at = end + 1;
    return slice_cut(doctype, quote + 1, end);
}

static Slice doctype_address(Slice doctype)
{
    size_t at = skip_space(doctype, scan_name(doctype, skip_space(doctype, strlen("<!DOCTYPE"))));
    const bool is_public = slice_has_at(doctype, at, "PUBLIC");
    at = scan_name(doctype, at);
    if (is_public)
        (void)next_literal(doctype, &at);
    return next_literal(doctype, &at);
}

static bool replace_by_given(const char *given, Models *models, Error *error)
{
    const Model model = {kind_by_extension(slice_of(given)), slice_of(given), .is_given = true};
    size_t kept = 0;
    if (!model.kind)
        return FAIL(error, "%s: a schema must be a .dtd, .xsd, .rng, .rnc or .sch file", given);
    EACH (named, models)
        if ((named->kind == MODEL_SCHEMATRON) != (model.kind == MODEL_SCHEMATRON))
            models->items[kept++] = *named;
    models->count = kept;
    return allocated(ARRAY_PUSH(models, model), error);
}

bool models_list(Slice text, const char *given, Models *models, Error *error)
{
    const size_t root = scan_prolog(text);
    const Slice doctype = slice_span(text, scan_doctype(text)),
                xsd = instance_schema(slice_from(text, root));
    bool ok = list_instructions(slice_cut(text, 0, root), models) &&
              (!xsd.size || ARRAY_PUSH(models, (Model){MODEL_XSD, xsd, .is_fallback = true}));
    if (ok && doctype.size)
        ok = ARRAY_PUSH(models,
                        (Model){MODEL_DOCTYPE, doctype_address(doctype), .is_fallback = true});
    return allocated(ok, error) && (!given || replace_by_given(given, models, error));
}
