#include "model/book/members.h"

#include "model/book/assembly.h"
#include "model/book/dita.h"
#include "model/book/link_index.h"
#include "model/tree/scan.h"

#include <assert.h>

void book_forget_members(Book *book)
{
    EACH (entry, &book->files) {
        BookFile *file = *entry;
        link_index_free(file->links);
        file->links = NULL;
        file->inclusion = INCLUDED_NOWHERE;
        file->parent = file->document = NULL;
    }
    book->members.count = book->faults.count = 0;
    book->is_gathered = false;
    buffer_clear(&book->subject_tag);
}

/* `top` is the last member so far. The list grows meanwhile, and a file that a map lists is a
 * document to assemble in its turn. */
static bool gather_from(Book *book, BookFile *top, Error *error)
{
    assert(ARRAY_LAST(&book->members) == top);
    bool ok = true;
    for (size_t i = book->members.count - 1; ok && i < book->members.count; i++) {
        BookFile *file = book->members.items[i];
        Assembly assembly = {0};
        if (file == top || file->inclusion == INCLUDED_BY_MAP)
            ok = assembly_build(book, file, &assembly, error) && dita_follow_map(book, file, error);
        assembly_free(&assembly);
    }
    return ok;
}

bool book_gather(Book *book, Error *error)
{
    BookFile *master = book->master, *subject = book->subject;
    if (book->is_gathered)
        return true;
    book->is_gathered = true;
    if (!book_admit(book, master, INCLUDED_AS_MASTER, NULL, 0, error) ||
        !gather_from(book, master, error))
        return false;
    return subject->inclusion || (book_admit(book, subject, INCLUDED_LOOSELY, master, 0, error) &&
                                  gather_from(book, subject, error));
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
    /* A parent is a member first, so parents form no circle and lead to the master. */
    assert(inclusion == INCLUDED_AS_MASTER ? !parent : parent && parent->inclusion);
    file->inclusion = inclusion;
    file->parent = parent;
    file->included_at = at;
    const bool stands_alone = !parent || inclusion == INCLUDED_BY_MAP ||
                              (inclusion == INCLUDED_LOOSELY && dita_is_map(parent));
    file->document = stands_alone ? file : parent->document;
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
    /* Each new one is compared with all before it. */
    enum { MOST_FAULTS = 200 };
    BookFault noted = {severity, file, {0}};
    if (fault->kind == ERROR_MEMORY)
        return out_of_memory(error);
    EACH (earlier, &book->faults)
        if (earlier->file == file && earlier->error.offset == offset &&
            strcmp(earlier->error.message, fault->message) == 0)
            return true;
    error_set_at(&noted.error, offset, "%s", fault->message);
    return allocated(book->faults.count == MOST_FAULTS || ARRAY_PUSH(&book->faults, noted), error);
}
