/* No file says what includes it, so the search climbs. Among the files in the subject's folder and
 * a few above, it looks for those that name it in an entity, an include or a map, then for those
 * that name these, and so on, and tries the outermost first. That only looks for a file's name in
 * text, so a candidate is the master only if gathering from it reaches the subject, or its DTD
 * declares it. A master in a folder below or beside is not found, and needs a rule. */
#include "model/book/master.h"

#include "model/book/dita.h"
#include "model/book/members.h"
#include "model/source/file_names.h"
#include "model/support/bytes.h"
#include "model/tree/scan.h"

#include <dirent.h>
#include <limits.h>
#include <sys/stat.h>

/* The search runs whenever a file is opened, most often to find nothing, so each side of it has a
 * bound. */
enum {
    FOLDERS_ABOVE = 2,
    FOLDERS_ABOVE_IN_PROJECT = 4, /* where a marked top keeps it from straying */
    LONGEST_CHAIN = 6,            /* of files that include each other */
    MOST_TRIED = 8,               /* candidates, each of which is gathered in full */
    SEARCHED_IN_A_FILE = 1 << 20, /* bytes from its start */
    MOST_BYTES = 64 << 20,        /* in all */
    MOST_FILES = 5000,            /* in a folder */
};

typedef struct {
    Book *book;
    Table visited; /* the files that it has climbed from */
    FolderNotes *folders;
    size_t bytes, tried;
    Buffer content;
    Error *error;
    bool has_error;
} Search;

static bool choose_root(Book *book, Error *error)
{
    Buffer root = {0};
    book->has_marked_root = project_find_root(book->subject->absolute.data, &root);
    const bool ok = buffer_ok(&root, error) && locator_set_root(&book->locator, root.data, error);
    buffer_free(&root);
    return ok;
}

/* A file that cannot be used is passed over, but a lack of memory ends the search. */
static void pass_over(Search *search, const Error *cause)
{
    search->has_error |= !allocated(cause->kind != ERROR_MEMORY, search->error);
}

static bool is_declarations(Slice name)
{
    return slice_ends_with(name, ".ent") || slice_ends_with(name, ".dtd") ||
           slice_ends_with(name, ".mod");
}

/* Whether an address in the text ends in `name`, in markup that includes a file. */
static bool names_as_part(const char *path, Slice text, Slice name)
{
    for (size_t at = 0; (at = slice_find(text, at, name)) < text.size; at++) {
        const char *open = bytes_find_last(text.data, '<', at);
        if (!open || !strchr("/\"'", text.data[at - 1]) ||
            !strchr("#\"'", text.data[at + name.size]))
            continue;
        const Slice kind = scan_markup_name(slice_from(text, (size_t)(open - text.data)));
        if (slice_among(scan_local_name(kind), "ENTITY include") ||
            (slice_is(kind, "DOCTYPE") && is_declarations(name)) || dita_names_map(path, text))
            return true;
    }
    return false;
}

static bool declares_subject(Search *search, BookFile *master)
{
    Book *book = search->book;
    Error why = {0};
    const Doctype *doctype = NULL;
    Buffer path = {0};
    bool is_declared = false;
    if (!book_file_doctype(book, master, &doctype, &why))
        pass_over(search, &why);
    for (const xmlNode *node = NULL; !is_declared && (node = doctype_next(doctype, node));) {
        const xmlEntity *entity = node->type == XML_ENTITY_DECL ? (const xmlEntity *)node : NULL;
        if (entity && entity->etype == XML_EXTERNAL_GENERAL_PARSED_ENTITY)
            locator_path_of_uri(slice_of(xml_string(entity->URI)), &path);
        is_declared = slice_equal(buffer_slice(&path), buffer_slice(&book->subject->absolute));
    }
    search->has_error |= !buffer_ok(&path, search->error);
    buffer_free(&path);
    return is_declared;
}

/* Outside a marked project, the tree grows to hold the master. */
static bool try_master(Search *search, BookFile *candidate)
{
    Book *book = search->book;
    Buffer before = {0}, folder = {0};
    if (is_declarations(buffer_slice(&candidate->path)) || search->tried++ >= MOST_TRIED)
        return false;
    if (!book_file_load(book, candidate)) {
        pass_over(search, &candidate->fault);
        return false;
    }
    locator_resolve_path(candidate->absolute.data, slice_of("."), &folder);
    bool ok = buffer_ok(&folder, search->error) &&
              buffer_assign(&before, buffer_slice(&book->locator.root), search->error) &&
              (book->has_marked_root || folder.size >= before.size ||
               locator_set_root(&book->locator, buffer_string(&folder), search->error));
    book->master = candidate;
    ok = ok && book_gather(book, search->error);
    const bool is_master =
        ok && (book->subject->inclusion != INCLUDED_LOOSELY || declares_subject(search, candidate));
    if (!is_master) {
        book_forget_members(book);
        book->master = NULL;
        buffer_move(&book->locator.root, &before);
    }
    search->has_error |= !ok;
    buffer_free(&before);
    buffer_free(&folder);
    return is_master;
}

static bool list_candidates(const char *folder, Strings *names)
{
    DIR *listing = opendir(*folder ? folder : ".");
    bool ok = true;
    for (const struct dirent *entry;
         ok && listing && names->count < MOST_FILES && (entry = readdir(listing));) {
        const Slice name = slice_of(entry->d_name);
        /* A topic includes nothing, and there may be thousands. */
        if ((source_has_xml_name(name.data) || is_declarations(name) ||
             slice_ends_with(name, ".bookmap")) &&
            !slice_ends_with(name, ".dita"))
            ok = strings_add(names, name);
    }
    if (listing)
        (void)closedir(listing);
    strings_sort(names);
    return ok;
}

static bool may_include(const char *path, Slice text)
{
    for (size_t at = 0; (at = slice_find_byte(text, at, '<')) < text.size; at++) {
        const Slice name = scan_markup_name(slice_from(text, at));
        if (slice_is(name, "ENTITY") || slice_ends_with(name, "include"))
            return true;
    }
    return dita_names_map(path, text) ||
           slice_contains(slice_span(text, scan_doctype(text)), "SYSTEM");
}

/* The file `name` in the folder of `beside`, if it names `part`, or without a part, if it may
 * include any; else NULL. */
static BookFile *includer_named(Search *search, const char *beside, const char *name, Slice part)
{
    Buffer path = {0};
    Source source = {0};
    Error why = {0};
    locator_resolve_path(beside, slice_of(name), &path);
    BookFile *file = buffer_ok(&path, search->error)
                         ? book_file_named(search->book, path.data, search->error)
                         : NULL;
    search->has_error |= !file;
    bool includes =
        file && search->bytes < MOST_BYTES &&
        book_file_peek(search->book, file, SEARCHED_IN_A_FILE, &search->content, &why) &&
        source_read_xml(&source, buffer_slice(&search->content), &why);
    pass_over(search, &why);
    search->bytes += source.text.size;
    includes = includes && (part.size ? names_as_part(name, source.text, part)
                                      : may_include(name, source.text));
    source_free(&source);
    buffer_free(&path);
    return includes ? file : NULL;
}

/* The index of the folder's note; NO_OFFSET if memory runs out. */
static size_t note_folder(Search *search, const char *beside)
{
    FolderNotes *notes = search->folders;
    Buffer folder = {0}, absolute = {0};
    Strings all = {0}, includers = {0};
    locator_resolve_path(beside, slice_of("."), &folder);
    locator_path_from_top(buffer_string(&folder), &absolute);
    const uint64_t key = slice_hash(buffer_slice(&absolute));
    if (!table_get(&notes->by_folder, key)) {
        bool ok =
            !folder.failed && !absolute.failed && list_candidates(buffer_string(&folder), &all);
        EACH (name, &all)
            ok = ok && (!includer_named(search, beside, *name, (Slice){0}) ||
                        strings_add(&includers, slice_of(*name)));
        if (!ok || !ARRAY_PUSH(&notes->names, includers))
            strings_free(&includers);
        else
            (void)table_set(&notes->by_folder, key, notes->names.count);
    }
    strings_free(&all);
    buffer_free(&folder);
    buffer_free(&absolute);
    search->has_error |= !allocated(table_get(&notes->by_folder, key), search->error);
    return table_get(&notes->by_folder, key) - 1;
}

static bool climb(Search *search, const BookFile *file, size_t depth);

/* `beside` is a path in the folder. */
static bool search_folder(Search *search, const char *beside, Slice name, size_t depth)
{
    const size_t note = note_folder(search, beside);
    for (size_t i = 0; !search->has_error && i < search->folders->names.items[note].count; i++) {
        BookFile *candidate =
            includer_named(search, beside, search->folders->names.items[note].items[i], name);
        if (candidate && !table_get(&search->visited, (uintptr_t)candidate) &&
            (climb(search, candidate, depth + 1) || try_master(search, candidate)))
            return true;
    }
    return false;
}

/* The search stays in the project, and out of folders such as /tmp, where anyone may put files. */
static bool may_go_up(const Book *book, const char *beside, Buffer *above)
{
    char real[PATH_MAX];
    struct stat status;
    locator_resolve_path(beside, slice_of("."), above);
    if (above->failed || !realpath(above->size ? above->data : ".", real) ||
        (book->has_marked_root && strlen(real) <= book->locator.root.size))
        return false;
    locator_resolve_path(beside, slice_of(".."), above);
    const bool may = stat(above->size ? above->data : ".", &status) == 0 &&
                     !((status.st_mode & S_ISVTX) && (status.st_mode & S_IWOTH));
    locator_resolve_path(beside, slice_of("../any"), above);
    return may && !above->failed;
}

static bool climb(Search *search, const BookFile *file, size_t depth)
{
    const Book *book = search->book;
    const Slice name = slice_of(strrchr(file->absolute.data, '/') + 1);
    Buffer beside = {0}, above = {0};
    bool is_found = false;
    search->has_error |=
        !allocated(table_set(&search->visited, (uintptr_t)file, 1), search->error) ||
        !buffer_assign(&beside, buffer_slice(&file->path), search->error);
    for (size_t level = 0; depth < LONGEST_CHAIN && !search->has_error; level++) {
        is_found = search_folder(search, beside.data, name, depth);
        if (is_found ||
            level == (book->has_marked_root ? FOLDERS_ABOVE_IN_PROJECT : FOLDERS_ABOVE) ||
            !may_go_up(book, beside.data, &above))
            break;
        buffer_move(&beside, &above);
    }
    search->has_error |= !buffer_ok(&above, search->error);
    buffer_free(&beside);
    buffer_free(&above);
    return is_found;
}

/* The master's path is spelled like the subject's, as all others will be. */
static bool take_named_master(Book *book, const char *named, Error *error)
{
    Buffer absolute = {0}, way = {0}, path = {0};
    locator_path_from_top(named, &absolute);
    locator_path_between(book->subject->absolute.data, buffer_string(&absolute), &way);
    locator_resolve_path(book_file_path(book->subject), buffer_slice(&way), &path);
    BookFile *master =
        buffer_ok(&path, error) ? book_file_named(book, buffer_string(&path), error) : NULL;
    buffer_free(&absolute);
    buffer_free(&way);
    buffer_free(&path);
    if (master && !book_file_load(book, master))
        return allocated(master->fault.kind != ERROR_MEMORY, error) &&
               FAIL(error, "the rules name a master that cannot be used: %s",
                    master->fault.message);
    book->master = master;
    return master != NULL;
}

bool master_find(Book *book, Error *error)
{
    const FileSettings *settings = book_file_settings(book, book->subject, error);
    if (!settings || !choose_root(book, error))
        return false;
    if (settings->master.size)
        return take_named_master(book, settings->master.data, error);
    FolderNotes own = {0};
    Search search = {.book = book,
                     .folders = book->project.folders ? book->project.folders : &own,
                     .error = error};
    if (!climb(&search, book->subject, 0))
        book->master = book->subject;
    if (search.has_error)
        book->master = NULL;
    folder_notes_free(&own);
    table_free(&search.visited);
    buffer_free(&search.content);
    return !search.has_error;
}
