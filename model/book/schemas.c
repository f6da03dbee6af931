#include "model/book/schemas.h"

#include "model/book/files.h"
#include "model/grammar/dtd.h"
#include "model/grammar/relax_ng.h"
#include "model/grammar/xsd.h"
#include "model/tree/scan.h"

void schema_free(Schema *schema)
{
    buffer_free(&schema->path);
    grammar_free(&schema->grammar);
    xmlSchemaFree(schema->xsd);
    table_free(&schema->roles);
    free(schema);
}

static void load_dtd(Schema *schema, const Doctype *doctype, Slice root)
{
    if (!doctype || doctype_is_complete(doctype))
        (void)grammar_load_dtd(&schema->grammar, doctype, root, &schema->fault);
    else
        error_set(&schema->fault,
                  doctype->fault.kind == ERROR_CONTENT ? ERROR_FAILED : ERROR_REFUSED, "%s",
                  doctype->fault.message);
}

/* An XSD is compiled, and Schematron is read, only when it is applied. */
static void load_file(Book *book, Schema *schema)
{
    const char *path = schema->path.data;
    Doctype doctype = {0};
    if (schema->kind == MODEL_UNKNOWN)
        error_set(&schema->fault, ERROR_REFUSED, "%s is in a language that pleach does not read",
                  path);
    else if (schema->kind == MODEL_RELAX_NG)
        (void)grammar_load_relax_ng(&schema->grammar, &book->locator, path, &schema->fault);
    else if (schema->kind == MODEL_DTD &&
             doctype_load_file(&doctype, path, &book->locator, &schema->fault))
        load_dtd(schema, &doctype, slice_of(""));
    doctype_free(&doctype);
}

static Slice root_named_by(Slice text)
{
    const size_t start = skip_space(text, scan_doctype(text).start + strlen("<!DOCTYPE"));
    return slice_cut(text, min_size(start, text.size), scan_name(text, min_size(start, text.size)));
}

/* Fills in where a model's file is. If it is not at hand, that becomes the schema's fault. */
static bool locate_schema(Book *book, const BookFile *file, const Model *model, Schema *schema,
                          Error *error)
{
    Buffer address = {0};
    if (!model->is_given)
        (void)scan_decode(model->address, DECODE_VALUE, &address);
    else if (slice_contains(model->address, "://"))
        buffer_add(&address, model->address);
    else
        locator_uri_of_path(model->address.data, &address);
    const Lookup lookup =
        locator_find(&book->locator, (Address){buffer_slice(&address), {0}, book_file_path(file)},
                     WANT_SCHEMA, &schema->path, &schema->fault);
    /* One that the user asked for must be there. */
    if (lookup != FILE_FOUND && !model->is_given)
        schema->fault.kind = ERROR_REFUSED;
    bool ok = allocated(!address.failed && lookup != FILE_UNDECIDED, error);
    locator_path_from_top(buffer_string(&schema->path), &address);
    schema->key = hash_mix(slice_hash(buffer_slice(&address)), model->kind);
    ok = ok && buffer_ok(&address, error);
    buffer_free(&address);
    return ok;
}

static Schema *find_loaded(const Book *book, uint64_t key)
{
    EACH (schema, &book->schemas)
        if ((*schema)->key == key)
            return *schema;
    return NULL;
}

/* Takes over the path of `wanted`. NULL if memory runs out. */
static Schema *add_schema(Book *book, Schema *wanted)
{
    Schema *schema = malloc(sizeof *schema);
    if (!schema || !ARRAY_PUSH(&book->schemas, schema)) {
        free(schema);
        return NULL;
    }
    *schema = *wanted;
    wanted->path = (Buffer){0};
    return schema;
}

/* Loads it the first time. One that cannot be used is returned too, with its fault. */
static Schema *find_schema(Book *book, BookFile *file, const Model *model, Error *error)
{
    const Doctype *doctype = NULL;
    Schema wanted = {.kind = model->kind};
    bool ok;
    if (model->kind == MODEL_DOCTYPE) {
        const Slice name = model->address.size ? model->address : slice_of("in the doctype");
        ok = book_file_doctype(book, file, &doctype, error) &&
             buffer_assign(&wanted.path, name, error);
        wanted.key = hash_mix((uintptr_t)doctype, model->kind);
    } else {
        ok = locate_schema(book, file, model, &wanted, error);
    }
    Schema *schema = ok ? find_loaded(book, wanted.key) : NULL;
    if (ok && !schema && (schema = add_schema(book, &wanted))) {
        if (model->kind == MODEL_DOCTYPE)
            load_dtd(schema, doctype, root_named_by(file->source.text));
        else if (!schema->fault.kind)
            load_file(book, schema);
    }
    buffer_free(&wanted.path);
    return ok && allocated(schema && schema->fault.kind != ERROR_MEMORY, error) ? schema : NULL;
}

/* A doctype may be there for its entities alone. */
static bool is_empty_doctype(const Model *model, const Schema *schema)
{
    if (model->kind != MODEL_DOCTYPE)
        return false;
    if (schema->fault.kind)
        return schema->fault.kind == ERROR_REFUSED && !model->address.size;
    return !schema->grammar.start;
}

static bool is_usable_grammar(const Schema *schema)
{
    return !schema->fault.kind && schema->kind != MODEL_SCHEMATRON;
}

bool schemas_named_by(Book *book, BookFile *file, Schemas *schemas, Error *error)
{
    const FileSettings *settings = book_file_settings(book, file, error);
    const char *given = file == book->subject ? book->project.schema : NULL;
    Models models = {0};
    bool has_grammar = false;
    bool ok = settings &&
              models_list(file->source.text,
                          given ? given : (settings->schema.size ? settings->schema.data : NULL),
                          &models, error);
    EACH (model, &models) {
        if (!ok || (has_grammar && model->is_fallback))
            continue;
        Schema *schema = find_schema(book, file, model, error);
        ok = schema != NULL;
        if (!ok || is_empty_doctype(model, schema))
            continue;
        ok = allocated(ARRAY_PUSH(schemas, schema), error);
        has_grammar |= is_usable_grammar(schema);
    }
    ARRAY_FREE(&models);
    return ok;
}

/* Only on demand. An XSD with faults offers nothing, and validation reports them. */
static bool load_xsd_grammar(Book *book, Schema *schema, Error *error)
{
    Error why;
    if (schema->grammar.patterns.count ||
        grammar_load_xsd(&schema->grammar, &book->locator, schema->path.data, &why))
        return true;
    schema->grammar.start = PATTERN_NOT_ALLOWED;
    return allocated(why.kind != ERROR_MEMORY, error);
}

bool schemas_find_governing(Book *book, BookFile *file, Schema **schema, Error *error)
{
    Schemas schemas = {0};
    bool ok = true;
    for (*schema = NULL; ok && file && !*schema;
         file = file->document == file ? NULL : file->parent) {
        schemas.count = 0;
        ok = schemas_named_by(book, file, &schemas, error);
        for (size_t i = schemas.count; i-- > 0;)
            if (is_usable_grammar(schemas.items[i]))
                *schema = schemas.items[i];
    }
    ARRAY_FREE(&schemas);
    return ok &&
           (!*schema || (*schema)->kind != MODEL_XSD || load_xsd_grammar(book, *schema, error));
}
