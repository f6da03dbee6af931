#include "model/book/book.h"

#include "model/book/master.h"
#include "model/book/members.h"
#include "model/book/schemas.h"

Book *book_new(const Project *project, const char *path, Error *error)
{
    Book *book = calloc(1, sizeof *book);
    if (!allocated(book != NULL, error))
        return NULL;
    book->project = *project;
    book->locator = (Locator){.find_version = project->find_version, .versions = project->versions};
    if ((book->subject = book_file_named(book, path, error)))
        return book;
    book_free(book);
    return NULL;
}

void book_free(Book *book)
{
    if (!book)
        return;
    book_forget_members(book);
    EACH (entry, &book->files) {
        BookFile *file = *entry;
        buffer_free(&file->path);
        buffer_free(&file->absolute);
        buffer_free(&file->content);
        source_free(&file->source);
        file_settings_free(&file->settings);
        free(file);
    }
    EACH (schema, &book->schemas)
        schema_free(*schema);
    EACH (doctype, &book->doctypes) {
        doctype_free(*doctype);
        free(*doctype);
    }
    ARRAY_FREE(&book->files);
    ARRAY_FREE(&book->schemas);
    ARRAY_FREE(&book->doctypes);
    ARRAY_FREE(&book->members);
    ARRAY_FREE(&book->faults);
    table_free(&book->files_by_path);
    table_free(&book->doctypes_by_key);
    locator_free(&book->locator);
    buffer_free(&book->subject_tag);
    free(book);
}

bool book_read(Book *book, Slice text, Error *error)
{
    BookFile *subject = book->subject;
    book_forget_members(book);
    source_free(&subject->source);
    subject->source = (Source){.raw = text, .text = text};
    subject->is_loaded = subject->is_checked[AS_DOCUMENT] = subject->is_checked[AS_FRAGMENT] = true;
    return book->master || master_find(book, error);
}

bool book_load(Book *book, Error *error)
{
    if (book_file_load(book, book->subject))
        return book->master || master_find(book, error);
    *error = book->subject->fault;
    return false;
}

BookFile *book_subject(const Book *book)
{
    return book->subject;
}

bool book_list(Book *book, BookFiles *files, Error *error)
{
    const bool ok = book_gather(book, error);
    *files = (BookFiles){book->members.items, book->members.count};
    return ok;
}

static void add_entities(const Doctype *doctype, Buffer *names)
{
    for (const xmlNode *node = NULL; (node = doctype_next(doctype, node));) {
        const xmlEntity *entity = node->type == XML_ENTITY_DECL ? (const xmlEntity *)node : NULL;
        if (entity && (entity->etype == XML_INTERNAL_GENERAL_ENTITY ||
                       entity->etype == XML_EXTERNAL_GENERAL_PARSED_ENTITY))
            buffer_printf(names, "%s%s", names->size ? " " : "", xml_string(entity->name));
    }
}

bool book_surround(Book *book, Surroundings *surroundings, Error *error)
{
    BookFile *subject = book->subject;
    const Doctype *doctype = NULL;
    surroundings_free(surroundings);
    if (book->master != subject && !book_gather(book, error))
        return false;
    if (!book_file_doctype(book, book_declarer(subject), &doctype, &surroundings->lack))
        return allocated(surroundings->lack.kind != ERROR_MEMORY, error);
    if (!doctype_is_complete(doctype))
        surroundings->lack = doctype->fault;
    surroundings->is_fragment = book_declarer(subject) != subject;
    surroundings->allows_any_entity = !doctype_is_complete(doctype);
    add_entities(doctype, &surroundings->entities);
    if (surroundings->is_fragment)
        buffer_add(&surroundings->tag, buffer_slice(&book->subject_tag));
    book_add_supplied_prefixes(doctype, &surroundings->tag);
    return buffer_ok(&surroundings->entities, error) && buffer_ok(&surroundings->tag, error);
}

bool book_find_surroundings(const Project *project, const char *path, Slice text,
                            Surroundings *surroundings, Error *error)
{
    Book *book = book_new(project, path, error);
    const bool ok =
        book && book_read(book, text, error) && book_surround(book, surroundings, error);
    book_free(book);
    return ok;
}

bool book_grammar(Book *book, Grammar **grammar, Error *error)
{
    Schema *schema = NULL;
    const bool ok = (book->master == book->subject || book_gather(book, error)) &&
                    schemas_find_governing(book, book->subject, &schema, error);
    *grammar = schema && schema->grammar.start ? &schema->grammar : NULL;
    return ok;
}

const char *book_file_path(const BookFile *file)
{
    return buffer_string(&file->path);
}

Slice book_file_text(const BookFile *file)
{
    return file->source.text;
}
