#include "model/book/files.h"

#include "model/tree/scan.h"
#include "model/xml/check.h"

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
    if (!file->is_loaded && book_file_peek(book, file, SIZE_MAX, &file->content, &file->fault))
        (void)source_read_xml(&file->source, buffer_slice(&file->content), &file->fault);
    file->is_loaded = true;
    return !file->fault.kind || file->fault.kind == ERROR_CONTENT;
}

bool book_file_check(Book *book, BookFile *file, Shape shape)
{
    Surroundings supplied = {0};
    const Doctype *doctype = NULL;
    if (file->fault.kind || file->is_checked[shape])
        return !file->fault.kind;
    file->is_checked[shape] = true;
    file->fault = file->source.fault;
    if (file->fault.kind ||
        xml_check_within(file->source.text, shape == AS_FRAGMENT ? &SURROUNDINGS_ANY_BOOK : NULL,
                         &file->fault))
        return !file->fault.kind;
    /* A DTD may bind prefixes by default. It is read only if the file fails without them. */
    Error why = {0};
    if (shape == AS_DOCUMENT && book_file_doctype(book, file, &doctype, &why))
        book_add_supplied_prefixes(doctype, &supplied.tag);
    if (allocated(why.kind != ERROR_MEMORY && !supplied.tag.failed, &file->fault) &&
        supplied.tag.size && xml_check_within(file->source.text, &supplied, &file->fault))
        file->fault.kind = ERROR_NONE;
    surroundings_free(&supplied);
    return !file->fault.kind;
}

BookFile *book_file_find(Book *book, const BookFile *from, Address address, Error *why)
{
    Buffer path = {0};
    Error miss;
    address.base = address.base ? address.base : book_file_path(from);
    const Lookup lookup = locator_find(&book->locator, address, WANT_CONTENT, &path, &miss);
    BookFile *file = lookup_may_read(lookup) ? book_file_named(book, path.data, &miss) : NULL;
    buffer_free(&path);
    if (file && book_file_load(book, file))
        return file;
    *why = file && (lookup == FILE_FOUND || file->fault.kind == ERROR_MEMORY) ? file->fault : miss;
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
    /* Files in one folder that have the same declaration have the same DTD. */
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
