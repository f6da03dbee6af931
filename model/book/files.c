#include "model/book/files.h"

#include "model/book/dita.h"
#include "model/tree/scan.h"
#include "model/xml/check.h"

void file_settings_free(FileSettings *settings)
{
    buffer_free(&settings->schema);
    buffer_free(&settings->master);
    strings_free(&settings->catalogs);
    vocabulary_free(&settings->vocabulary);
}

const char *book_file_path(const BookFile *file)
{
    return buffer_string(&file->path);
}

Slice book_file_text(const BookFile *file)
{
    return file->source.text;
}

BookFile *book_file_named(Book *book, const char *path, Error *error)
{
    Buffer absolute = {0};
    locator_path_from_top(path, &absolute);
    size_t *number = absolute.failed
                         ? NULL
                         : table_at(&book->files_by_path, slice_hash(buffer_slice(&absolute)));
    BookFile *file = number && !*number ? calloc(1, sizeof *file) : NULL;
    if (file && buffer_assign(&file->path, slice_of(path), error) &&
        ARRAY_PUSH(&book->files, file)) {
        buffer_move(&file->absolute, &absolute);
        *number = book->files.count;
    } else if (file) {
        buffer_free(&file->path);
        free(file);
    }
    buffer_free(&absolute);
    return allocated(number && *number, error) ? book->files.items[*number - 1] : NULL;
}

bool book_file_peek(Book *book, const BookFile *file, size_t limit, Buffer *content, Error *error)
{
    return locator_read(&book->locator, book_file_path(file), limit, content, error);
}

bool book_file_load(Book *book, BookFile *file)
{
    if (!file->is_loaded && book_file_peek(book, file, SIZE_MAX, &file->content, &file->trouble))
        (void)source_read_xml(&file->source, buffer_slice(&file->content), &file->trouble);
    file->is_loaded = true;
    return !file->trouble.kind || file->trouble.kind == ERROR_CONTENT;
}

bool book_file_check(Book *book, BookFile *file, Shape shape)
{
    Surroundings supplied = {0};
    const Doctype *doctype = NULL;
    if (file->trouble.kind || file->is_checked[shape])
        return !file->trouble.kind;
    file->is_checked[shape] = true;
    file->trouble = file->source.fault;
    if (file->trouble.kind ||
        xml_check_within(file->source.text, shape == AS_FRAGMENT ? &SURROUNDINGS_ANY_BOOK : NULL,
                         &file->trouble))
        return !file->trouble.kind;
    if (shape == AS_DOCUMENT && book_file_doctype(book, file, &doctype, &(Error){0}))
        book_add_supplied_prefixes(doctype, &supplied.tag);
    if (supplied.tag.size && xml_check_within(file->source.text, &supplied, &file->trouble))
        file->trouble.kind = ERROR_NONE;
    surroundings_free(&supplied);
    return !file->trouble.kind;
}

BookFile *book_file_find(Book *book, const BookFile *from, Address address, Error *why)
{
    Buffer path = {0};
    Error miss;
    address.base = address.base ? address.base : book_file_path(from);
    const Whereabouts whereabouts =
        locator_find(&book->locator, address, WANT_CONTENT, &path, &miss);
    BookFile *file = whereabouts == FILE_FORBIDDEN ? NULL : book_file_named(book, path.data, why);
    buffer_free(&path);
    /* An editor or an update may have a file that the disk lacks. */
    if (file && book_file_load(book, file))
        return file;
    if (whereabouts != FILE_FOUND || file)
        *why = whereabouts == FILE_FOUND ? file->trouble : miss;
    return NULL;
}

const FileSettings *book_file_settings(Book *book, BookFile *file, Error *error)
{
    const Project *project = &book->project;
    if (file->has_settings)
        return &file->settings;
    file_settings_free(&file->settings);
    bool ok = project->find_settings(project->rules, book_file_path(file), file->source.text,
                                     &file->settings, error);
    EACH (catalog, &file->settings.catalogs)
        ok = ok && locator_add_catalog(&book->locator, *catalog, error);
    file->has_settings = ok;
    return ok ? &file->settings : NULL;
}

bool book_file_doctype(Book *book, BookFile *file, const Doctype **doctype, Error *error)
{
    const Slice text = file->source.text;
    const Span span = scan_doctype(text);
    const char *folder = file->absolute.data;
    *doctype = NULL;
    if (!span_size(span))
        return true;
    const uint64_t key =
        hash_mix(slice_hash(slice_span(text, span)),
                 slice_hash((Slice){folder, (size_t)(strrchr(folder, '/') - folder)}));
    if (!table_get(&book->doctypes_by_key, key)) {
        Doctype *loaded = calloc(1, sizeof *loaded);
        if (!loaded || !ARRAY_PUSH(&book->doctypes, loaded)) {
            free(loaded);
            return out_of_memory(error);
        }
        if (!book_file_settings(book, file, error) ||
            !doctype_load(loaded, slice_cut(text, 0, span.end), book_file_path(file),
                          &book->locator, error) ||
            !allocated(table_set(&book->doctypes_by_key, key, book->doctypes.count), error))
            return false;
    }
    *doctype = book->doctypes.items[table_get(&book->doctypes_by_key, key) - 1];
    return true;
}

void book_add_supplied_prefixes(const Doctype *doctype, Buffer *tag)
{
    for (const xmlNode *node = NULL; (node = doctype_next(doctype, node));) {
        const xmlAttribute *declared =
            node->type == XML_ATTRIBUTE_DECL ? (const xmlAttribute *)node : NULL;
        if (!declared || !declared->defaultValue ||
            !xmlStrEqual(declared->prefix, (const xmlChar *)"xmlns") ||
            xmlStrchr(declared->defaultValue, '"') ||
            surroundings_bind(&(Surroundings){.tag = *tag}, slice_of(xml_string(declared->name))))
            continue;
        buffer_printf(tag, "%s xmlns:%s=\"%s\"", tag->size ? "" : "<", xml_string(declared->name),
                      xml_string(declared->defaultValue));
    }
}

bool book_file_within(const BookFile *file, const BookFile *ancestor)
{
    while (file && file != ancestor)
        file = file->parent;
    return file != NULL;
}

bool book_admit(Book *book, BookFile *file, Inclusion inclusion, BookFile *parent, size_t at,
                Error *error)
{
    if (file->inclusion)
        return true;
    file->inclusion = inclusion;
    file->parent = parent;
    file->included_at = at;
    file->document = !parent || inclusion == INCLUDED_BY_MAP ||
                             (inclusion == INCLUDED_LOOSELY && dita_is_map(parent))
                         ? file
                         : parent->document;
    return allocated(ARRAY_PUSH(&book->members, file), error);
}

BookFile *book_declarer(BookFile *file)
{
    while (file->inclusion == INCLUDED_AS_ENTITY ||
           (file->inclusion == INCLUDED_LOOSELY && file->document != file &&
            !span_size(scan_doctype(file->source.text))))
        file = file->parent;
    return file;
}

bool book_note(Book *book, Severity severity, BookFile *file, size_t offset, const Error *fault,
               Error *error)
{
    enum { MOST_FAULTS = 200 };
    BookFault noted = {severity, file, {0}};
    if (fault->kind == ERROR_MEMORY)
        return out_of_memory(error);
    EACH (earlier, &book->faults)
        if (earlier->file == file && strcmp(earlier->error.message, fault->message) == 0 &&
            earlier->error.offset == offset)
            return true;
    error_set_at(&noted.error, offset, "%s", fault->message);
    return allocated(book->faults.count == MOST_FAULTS || ARRAY_PUSH(&book->faults, noted), error);
}
