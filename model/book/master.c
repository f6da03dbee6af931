/* The search climbs. Among the files near one it looks for those that name it in an entity, an
 * include or a map, then for those that name these, and so on. That only reads text, so a candidate
 * is the master only if gathering from it does reach the subject. */
#include "model/book/master.h"

#include "model/book/dita.h"
#include "model/support/bytes.h"
#include "model/tree/scan.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    FOLDERS_ABOVE = 2,
    FOLDERS_ABOVE_IN_PROJECT = 4,
    LONGEST_CHAIN = 6,
    MOST_TRIED = 8,
    SEARCHED_IN_A_FILE = 1 << 20,
    MOST_BYTES = 64 << 20,
    MOST_FILES = 5000,
};

typedef struct {
    Book *book;
    Table visited;
    FolderNotes *folders;
    size_t bytes, tried;
    Buffer content;
    Error *error;
    bool failed;
} Search;

static bool holds(const char *folder, const char *name)
{
    char path[PATH_MAX];
    return snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path &&
           access(path, F_OK) == 0;
}

static void go_up(Buffer *folder)
{
    const char *slash = folder->size ? strrchr(folder->data, '/') : NULL;
    buffer_resize(folder, slash ? (size_t)(slash - folder->data) : 0);
}

/* Without a workspace, a git work tree or a rules file, the project is the current folder, if that
 * holds the file, or else the file's own. */
static bool choose_root(Book *book, Error *error)
{
    Buffer folder = {0}, root = {0};
    buffer_add(&folder, buffer_slice(&book->subject->absolute));
    for (go_up(&folder); folder.size; go_up(&folder)) {
        const bool is_top = holds(folder.data, ".pleach") || holds(folder.data, ".git");
        if (is_top || (!root.size && holds(folder.data, ".pleachrules")))
            (void)buffer_assign(&root, buffer_slice(&folder), error);
        if (is_top)
            break;
    }
    book->has_marked_root = root.size > 0;
    if (!root.size) {
        locator_path_from_top(".", &root);
        buffer_add_byte(&root, '/');
        if (!slice_has_at(buffer_slice(&book->subject->absolute), 0, buffer_string(&root)))
            locator_resolve_path(book->subject->absolute.data, slice_of("."), &root);
    }
    const bool ok = buffer_ok(&folder, error) && buffer_ok(&root, error) &&
                    locator_set_root(&book->locator, root.data, error);
    buffer_free(&folder);
    buffer_free(&root);
    return ok;
}

static bool is_declarations(Slice name)
{
    return slice_ends_with(name, ".ent") || slice_ends_with(name, ".dtd") ||
           slice_ends_with(name, ".mod");
}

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

static bool declares_subject(Book *book, BookFile *master)
{
    const Doctype *doctype = NULL;
    Buffer path = {0};
    bool is_declared = false;
    (void)book_file_doctype(book, master, &doctype, &(Error){0});
    for (const xmlNode *node = NULL; !is_declared && (node = doctype_next(doctype, node));) {
        const xmlEntity *entity = node->type == XML_ENTITY_DECL ? (const xmlEntity *)node : NULL;
        if (entity && entity->etype == XML_EXTERNAL_GENERAL_PARSED_ENTITY)
            locator_path_of_uri(slice_of(xml_string(entity->URI)), &path);
        is_declared = slice_equal(buffer_slice(&path), buffer_slice(&book->subject->absolute));
    }
    buffer_free(&path);
    return is_declared;
}

/* Outside a marked project, the tree grows to hold the master. */
static bool try_master(Search *search, BookFile *candidate)
{
    Book *book = search->book;
    Buffer before = {0}, folder = {0};
    if (is_declarations(buffer_slice(&candidate->path)) || search->tried++ >= MOST_TRIED ||
        !book_file_load(book, candidate))
        return false;
    locator_resolve_path(candidate->absolute.data, slice_of("."), &folder);
    bool ok = buffer_assign(&before, buffer_slice(&book->locator.root), search->error) &&
              (book->has_marked_root || folder.size >= before.size ||
               locator_set_root(&book->locator, buffer_string(&folder), search->error));
    book->master = candidate;
    ok = ok && book_gather(book, search->error);
    const bool is_master =
        ok && (book->subject->inclusion != INCLUDED_LOOSELY || declares_subject(book, candidate));
    if (!is_master) {
        book_forget_members(book);
        book->master = NULL;
        buffer_move(&book->locator.root, &before);
    }
    search->failed |= !ok;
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

void folder_notes_free(FolderNotes *notes)
{
    EACH (names, &notes->names)
        strings_free(names);
    ARRAY_FREE(&notes->names);
    table_free(&notes->by_folder);
}

static bool has_inclusion(Slice text)
{
    for (size_t at = 0; (at = slice_find_byte(text, at, '<')) < text.size; at++) {
        const Slice name = scan_markup_name(slice_from(text, at));
        if (slice_is(name, "ENTITY") || slice_ends_with(name, "include"))
            return true;
    }
    return false;
}

/* Whether a file in the folder of `beside` names `part`; without one, whether it names any. */
static BookFile *includer_named(Search *search, const char *beside, const char *name, Slice part)
{
    Buffer path = {0};
    Source source = {0};
    Error ignored;
    locator_resolve_path(beside, slice_of(name), &path);
    BookFile *file = buffer_ok(&path, search->error)
                         ? book_file_named(search->book, path.data, search->error)
                         : NULL;
    search->failed |= !file;
    bool includes =
        file && search->bytes < MOST_BYTES &&
        book_file_peek(search->book, file, SEARCHED_IN_A_FILE, &search->content, &ignored) &&
        source_read_xml(&source, buffer_slice(&search->content), &ignored);
    search->bytes += source.text.size;
    includes = includes &&
               (part.size ? names_as_part(name, source.text, part)
                          : has_inclusion(source.text) || dita_names_map(name, source.text) ||
                                slice_contains(slice_span(source.text, scan_doctype(source.text)),
                                               "SYSTEM"));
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
    search->failed |= !allocated(table_get(&notes->by_folder, key), search->error);
    return table_get(&notes->by_folder, key) - 1;
}

static bool climb(Search *search, const BookFile *file, size_t depth);

/* `beside` is a path in the folder. */
static bool search_folder(Search *search, const char *beside, Slice name, size_t depth)
{
    const size_t note = note_folder(search, beside);
    for (size_t i = 0; !search->failed && i < search->folders->names.items[note].count; i++) {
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
    if (!realpath(above->size ? above->data : ".", real) ||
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
    search->failed |= !allocated(table_set(&search->visited, (uintptr_t)file, 1), search->error) ||
                      !buffer_assign(&beside, buffer_slice(&file->path), search->error);
    for (size_t level = 0; depth < LONGEST_CHAIN && !search->failed; level++) {
        is_found = search_folder(search, beside.data, name, depth);
        if (is_found ||
            level == (book->has_marked_root ? FOLDERS_ABOVE_IN_PROJECT : FOLDERS_ABOVE) ||
            !may_go_up(book, beside.data, &above))
            break;
        buffer_move(&beside, &above);
    }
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
        return FAIL(error, "the rules name a master that cannot be used: %s",
                    master->trouble.message);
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
        book->master = search.failed ? NULL : book->subject;
    folder_notes_free(&own);
    table_free(&search.visited);
    buffer_free(&search.content);
    return !search.failed;
}
