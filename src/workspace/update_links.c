/* It takes a change from each side to break a link that works on both, so only the books of locally
 * changed files are read: first as they will be, and if a link is broken then, also as each side
 * has them. A link is known across these views by its file and its text, so one that was broken
 * under a file's old name may be listed as new. */
#include "src/workspace/update_links.h"

#include "model/book/book.h"
#include "model/book/links.h"
#include "model/source/file_names.h"
#include "model/support/text.h"
#include "model/tree/node_path.h"
#include "src/system/folders.h"

/* Each costs a pass over its file, and nobody reads more. */
enum { MOST_LISTED = 1000 };

/* Whose files a book is read from. A Side is also the View of that side. */
typedef enum { VIEW_LOCAL = SIDE_LOCAL, VIEW_REMOTE = SIDE_REMOTE, VIEW_RESULT } View;

typedef struct {
    Update *update;
    View view;
    Table covered;       /* the files of the books that were read */
    Table broken_before; /* on either side */
    size_t broken_after;
} Inspection;

static const char *path_inside(const Inspection *inspection, const char *absolute)
{
    return path_below(absolute, inspection->update->workspace->root.data);
}

static bool find_remote(Update *update, const char *path, FileVersion *version, Buffer *content,
                        Error *error)
{
    EACH (remote, &update->listing.changes) {
        if (strcmp(remote->path, path) == 0) {
            *version = AS_GIVEN;
            return repository_content(&update->workspace->repository, remote->file, update->to,
                                      content, error);
        }
    }
    *version = workspace_tracked(update->workspace, path) ? AS_ABSENT : AS_ON_DISK;
    return true;
}

static bool find_version(void *context, const char *absolute, FileVersion *version, Buffer *content,
                         Error *error)
{
    const Inspection *inspection = context;
    Update *update = inspection->update;
    const char *path = path_inside(inspection, absolute);
    Slice result;
    if (!path || inspection->view == VIEW_REMOTE)
        return !path || find_remote(update, path, version, content, error);
    EACH (file, &update->files) {
        if (inspection->view == VIEW_RESULT && (*file)->path && strcmp((*file)->path, path) == 0) {
            *version = AS_GIVEN;
            return file_update_result(update, *file, &result, error) &&
                   buffer_assign(content, result, error);
        }
        if (inspection->view == VIEW_RESULT && (*file)->tracked.path &&
            strcmp((*file)->tracked.path, path) == 0)
            *version = AS_ABSENT;
    }
    for (size_t i = 0; *version == AS_ON_DISK && i < update->request.edited_count; i++) {
        if (strcmp(update->request.edited[i].path, path) == 0) {
            *version = AS_GIVEN;
            return buffer_assign(content, update->request.edited[i].edited, error);
        }
    }
    return true;
}

static uint64_t link_key(BookPlace link)
{
    return hash_mix(slice_hash(slice_of(book_file_path(link.file))),
                    slice_hash(slice_span(book_file_text(link.file), link.span)));
}

static bool list_link(Update *update, const char *path, BookPlace link, const Error *why,
                      Error *error)
{
    const Slice text = book_file_text(link.file);
    const char *author = update->authors.count ? ARRAY_LAST(&update->authors) : "remote";
    BrokenLink broken = {string_copy(slice_of(path)),
                         {{.position = position_of(text, link.span.start),
                           .side = SIDE_REMOTE,
                           .credit = {author, update->to}},
                          link.span.start}};
    Report *report = &broken.review.report;
    Tree tree;
    Node *node = NULL;
    tree_init(&tree, text, FORMAT_XML);
    if (tree_node_covering(&tree, link.span, &node))
        node_path(node, &report->path);
    tree_free(&tree);
    buffer_printf(&report->text, "after this update, %s", why->message);
    if (broken.path && node && !report->path.failed && !report->text.failed &&
        ARRAY_PUSH(&update->broken_links, broken))
        return true;
    free(broken.path);
    report_free(report);
    return out_of_memory(error);
}

static bool note_broken_link(void *context, BookPlace link, const Error *why, Error *error)
{
    Inspection *inspection = context;
    (void)why;
    inspection->broken_after += inspection->view == VIEW_RESULT;
    return inspection->view == VIEW_RESULT ||
           allocated(table_set(&inspection->broken_before, link_key(link), 1), error);
}

static bool list_if_new(void *context, BookPlace link, const Error *why, Error *error)
{
    Inspection *inspection = context;
    Update *update = inspection->update;
    const char *path = path_inside(inspection, book_file_path(link.file));
    if (!path || table_get(&inspection->broken_before, link_key(link)) ||
        update->broken_links.count == MOST_LISTED)
        return true;
    /* The messages name files from the top of the workspace. */
    Error plain = *why;
    const size_t size = update->workspace->root.size + 1;
    for (char *at = plain.message;
         (at = strstr(at, update->workspace->root.data)) && at[size - 1] == '/';)
        memmove(at, at + size, strlen(at + size) + 1);
    return list_link(update, path, link, &plain, error);
}

static bool cover(Inspection *inspection, Book *book, Error *error)
{
    BookFiles files;
    bool ok = book_list(book, &files, error);
    EACH (file, &files)
        ok = ok && allocated(table_set(&inspection->covered,
                                       slice_hash(slice_of(book_file_path(*file))), 1),
                             error);
    return ok;
}

/* Sets `*book` unless the file cannot be read in this view. */
static bool open_book(Inspection *inspection, View view, const char *absolute, Book **book,
                      Error *error)
{
    Project project = rules_project(&inspection->update->workspace->rules);
    project.find_version = find_version;
    project.versions = inspection;
    inspection->view = view;
    if ((*book = book_new(&project, absolute, error)) && book_load(*book, error))
        return true;
    book_free(*book);
    *book = NULL;
    return error->kind != ERROR_MEMORY;
}

static bool inspect_book(Inspection *inspection, const char *absolute, Error *error)
{
    Book *result = NULL;
    BookFiles files = {0};
    inspection->broken_after = 0;
    bool ok = open_book(inspection, VIEW_RESULT, absolute, &result, error) &&
              (!result || (cover(inspection, result, error) && book_list(result, &files, error) &&
                           book_each_broken_link(result, note_broken_link, inspection, error)));
    EACH_SIDE (side) {
        Book *book = NULL;
        /* The master is there on both sides, where a chapter may not be. */
        ok = ok &&
             (!inspection->broken_after || !files.count ||
              (open_book(inspection, (View)side, book_file_path(files.items[0]), &book, error) &&
               (!book || book_each_broken_link(book, note_broken_link, inspection, error))));
        book_free(book);
    }
    inspection->view = VIEW_RESULT;
    ok = ok && (!inspection->broken_after ||
                book_each_broken_link(result, list_if_new, inspection, error));
    book_free(result);
    /* A book that cannot be read is for `check` to report, and keeps nobody from updating. */
    return ok || error->kind != ERROR_MEMORY;
}

static bool is_changed_here(Update *update, Tracked *tracked, bool *is_changed, Error *error)
{
    FileState state = STATE_UNCHANGED;
    const bool ok = status_of_file(update->workspace, tracked, &state, error);
    *is_changed = state != STATE_UNCHANGED || tracked_is_renamed(tracked);
    for (size_t i = 0; i < update->request.edited_count; i++)
        *is_changed |= strcmp(update->request.edited[i].path, tracked->path) == 0;
    return ok;
}

bool update_find_broken_links(Update *update, Error *error)
{
    Workspace *workspace = update->workspace;
    Inspection inspection = {.update = update};
    Buffer absolute = {0};
    bool ok = true;
    update_forget_broken_links(update);
    EACH (tracked, &workspace->files) {
        bool is_changed = false;
        if (!ok || !update->files.count || workspace->files.count < 2 || !tracked->path ||
            !source_has_xml_name(tracked->path))
            continue;
        path_join(&absolute, workspace->root.data, tracked->path);
        ok = buffer_ok(&absolute, error) && is_changed_here(update, tracked, &is_changed, error);
        if (ok && is_changed &&
            !table_get(&inspection.covered, slice_hash(buffer_slice(&absolute))))
            ok = workspace_load_rules(workspace, error)
                     ? inspect_book(&inspection, absolute.data, error)
                     : error->kind != ERROR_MEMORY;
    }
    table_free(&inspection.covered);
    table_free(&inspection.broken_before);
    buffer_free(&absolute);
    return ok;
}
