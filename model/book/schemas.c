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
    if (!doctype || doctype_is_whole(doctype))
        (void)grammar_load_dtd(&schema->grammar, doctype, root, &schema->trouble);
    else
        error_set(&schema->trouble,
                  doctype->trouble.kind == ERROR_CONTENT ? ERROR_FAILED : ERROR_REFUSED, "%s",
                  doctype->trouble.message);
}

static void load_file(Book *book, Schema *schema)
{
    const char *path = schema->path.data;
    Doctype doctype = {0};
    if (schema->kind == MODEL_UNKNOWN)
        error_set(&schema->trouble, ERROR_REFUSED, "%s is in a language that pleach does not read",
                  path);
    else if (schema->kind == MODEL_RELAX_NG)
        (void)grammar_load_relax_ng(&schema->grammar, &book->locator, path, &schema->trouble);
    else if (schema->kind == MODEL_DTD &&
             doctype_load_file(&doctype, path, &book->locator, &schema->trouble))
        load_dtd(schema, &doctype, slice_of(""));
    doctype_free(&doctype);
}

static Slice root_named_by(Slice text)
{
    const size_t start = skip_space(text, scan_doctype(text).start + strlen("<!DOCTYPE"));
    return slice_cut(text, min_size(start, text.size), scan_name(text, min_size(start, text.size)));
}

static Schema *keep_schema(Book *book, Schema *wanted, bool *is_new)
{
    EACH (schema, &book->schemas)
        if ((*schema)->key == wanted->key)
            return *schema;
    Schema *schema = malloc(sizeof *schema);
    if (!schema || !ARRAY_PUSH(&book->schemas, schema)) {
        free(schema);
        return NULL;
    }
    *schema = *wanted;
    wanted->path = (Buffer){0};
    *is_new = true;
    return schema;
}

static Schema *find_schema(Book *book, BookFile *file, const Model *model, Error *error)
{
    const Doctype *doctype = NULL;
    Schema wanted = {.kind = model->kind};
    Buffer address = {0};
    bool is_new = false;
    if (model->is_given)
        locator_uri_of_path(model->address.data, &address);
    else
        (void)scan_decode(model->address, DECODE_VALUE, &address);
    const bool ok = buffer_ok(&address, error) && (model->kind != MODEL_DOCTYPE ||
                                                   book_file_doctype(book, file, &doctype, error));
    if (model->kind == MODEL_DOCTYPE)
        buffer_add(&wanted.path, model->address.size ? model->address : slice_of("in the doctype"));
    else if (locator_find(&book->locator,
                          (Address){model->is_given && slice_contains(model->address, "://")
                                        ? model->address
                                        : buffer_slice(&address),
                                    {0},
                                    book_file_path(file)},
                          WANT_SCHEMA, &wanted.path, &wanted.trouble) != FILE_FOUND &&
             !model->is_given)
        wanted.trouble.kind = ERROR_REFUSED;
    locator_path_from_top(buffer_string(&wanted.path), &address);
    wanted.key =
        hash_mix(doctype ? (uintptr_t)doctype : slice_hash(buffer_slice(&address)), model->kind);
    Schema *schema = ok ? keep_schema(book, &wanted, &is_new) : NULL;
    buffer_free(&address);
    buffer_free(&wanted.path);
    if (is_new && model->kind == MODEL_DOCTYPE)
        load_dtd(schema, doctype, root_named_by(file->source.text));
    else if (is_new && !schema->trouble.kind)
        load_file(book, schema);
    return ok && allocated(schema && schema->trouble.kind != ERROR_MEMORY, error) ? schema : NULL;
}

static bool is_usable_grammar(const Schema *schema)
{
    return !schema->trouble.kind && schema->kind != MODEL_SCHEMATRON;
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
        /* A doctype may be there for its entities alone. */
        const bool is_empty =
            schema && model->kind == MODEL_DOCTYPE &&
            (schema->trouble.kind ? !model->address.size && schema->trouble.kind == ERROR_REFUSED
                                  : !schema->grammar.start);
        ok = schema && (is_empty || allocated(ARRAY_PUSH(schemas, schema), error));
        has_grammar |= ok && !is_empty && is_usable_grammar(schema);
    }
    ARRAY_FREE(&models);
    return ok;
}

bool schema_governing(Book *book, BookFile *file, Schema **schema, Error *error)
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
    if (*schema && (*schema)->kind == MODEL_XSD && !(*schema)->grammar.patterns.count &&
        !grammar_load_xsd(&(*schema)->grammar, &book->locator, (*schema)->path.data, &(Error){0}))
        (*schema)->grammar.start = PATTERN_NOTHING;
    return ok;
}

bool book_grammar(Book *book, Grammar **grammar, Error *error)
{
    Schema *schema = NULL;
    const bool ok = (book->master == book->subject || book_gather(book, error)) &&
                    schema_governing(book, book->subject, &schema, error);
    *grammar = schema && schema->grammar.start ? &schema->grammar : NULL;
    return ok;
}
