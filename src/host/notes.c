/* A note's name is the hash of its file's absolute path, its kind and its key. A journal has the
 * time and the process in place of a key, so that two editors on one file keep their own and the
 * newest sorts last. */
#include "src/host/notes.h"

#include "src/host/hosting.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"

#include <fcntl.h>
#include <inttypes.h>
#include <time.h>
#include <unistd.h>

/* The path counts as it is given if it cannot be made absolute. False if memory runs out. */
static bool find_document_key(const char *path, uint64_t *key)
{
    Buffer absolute = {0};
    Error error;
    const bool is_absolute = path_absolute(path, &absolute, &error);
    *key = slice_hash(is_absolute ? buffer_slice(&absolute) : slice_of(path));
    buffer_free(&absolute);
    return is_absolute || error.kind != ERROR_MEMORY;
}

/* Replaces `path` by a note's; for a journal, by the start that those of all editors share. */
static bool note_path(Note note, uint64_t document, Buffer *path, Error *error)
{
    static const char *const kinds[] = {
        [NOTE_JOURNAL] = "journal", [NOTE_BASE] = "base", [NOTE_DECISIONS] = "decisions"};
    if (!path_for_user(path, "XDG_STATE_HOME", ".local/state"))
        return buffer_ok(path, error) && FAIL(error, "neither XDG_STATE_HOME nor HOME is set");
    buffer_printf(path, "/%016" PRIx64 "-%s-", document, kinds[note.kind]);
    if (note.kind != NOTE_JOURNAL)
        buffer_printf(path, "%016" PRIx64, note.key);
    return buffer_ok(path, error);
}

static bool make_private_folder(const char *note, Error *error)
{
    char *folder = string_copy((Slice){note, (size_t)(path_name(note) - note)});
    const bool ok = allocated(folder != NULL, error) && folder_make(folder, error) &&
                    (chmod(folder, 0700) == 0 || FAIL_SYSTEM(error, folder, "protect"));
    free(folder);
    return ok;
}

static Journal *held_journal(const Hosting *hosting, uint64_t document)
{
    EACH (journal, &hosting->journals)
        if (journal->document == document)
            return journal;
    return NULL;
}

/* Sets `*held` to NULL if it cannot be opened, or its editor lives. False if memory runs out.
 * Unlike flock's, these locks are not passed on to the editor's background work, which may outlive
 * it for a moment. */
static bool hold_journal(Hosting *hosting, uint64_t document, const char *path, int flags,
                         Journal **held)
{
    Journal journal = {document, open(path, flags | O_RDWR | O_APPEND | O_CLOEXEC, 0600), NULL};
    const bool is_locked =
        journal.descriptor >= 0 &&
        fcntl(journal.descriptor, F_SETLK, &(struct flock){.l_type = F_WRLCK}) == 0;
    if (is_locked && string_assign(&journal.path, path) &&
        ARRAY_PUSH(&hosting->journals, journal)) {
        *held = &ARRAY_LAST(&hosting->journals);
        return true;
    }
    if (journal.descriptor >= 0)
        (void)close(journal.descriptor);
    free(journal.path);
    *held = NULL;
    return !is_locked;
}

static void release_journal(Hosting *hosting, Journal *journal)
{
    (void)close(journal->descriptor);
    free(journal->path);
    *journal = hosting->journals.items[--hosting->journals.count];
}

static void leave_journal(void *context, const char *path)
{
    uint64_t document = 0;
    Journal *journal = find_document_key(path, &document) ? held_journal(context, document) : NULL;
    if (journal)
        release_journal(context, journal);
}

/* `path` holds the start of its name. */
static bool start_journal(Hosting *hosting, uint64_t document, Buffer *path, Journal **journal,
                          Error *error)
{
    buffer_printf(path, "%011lld-%ld", (long long)time(NULL), (long)getpid());
    if (path->failed || !hold_journal(hosting, document, path->data, O_CREAT | O_EXCL, journal))
        return out_of_memory(error);
    return *journal || FAIL_SYSTEM(error, path->data, "write");
}

static bool write_note(void *context, Note note, Slice content, Error *error)
{
    uint64_t document = 0;
    if (!find_document_key(note.path, &document))
        return out_of_memory(error);
    Journal *journal = note.kind == NOTE_JOURNAL ? held_journal(context, document) : NULL;
    Buffer path = {0};
    bool ok = journal ||
              (note_path(note, document, &path, error) && make_private_folder(path.data, error));
    if (ok && note.kind == NOTE_JOURNAL)
        ok = (journal || start_journal(context, document, &path, &journal, error)) &&
             (file_write_all(journal->descriptor, content) ||
              FAIL_SYSTEM(error, journal->path, "write"));
    else if (ok)
        ok = (note.kind == NOTE_BASE && file_exists(path.data)) ||
             file_save(path.data, content, CACHED, error);
    buffer_free(&path);
    return ok;
}

/* Closing any other descriptor of the file would drop the lock, so it is read through the
 * held one. */
static bool read_held(const Journal *journal, Buffer *content, Error *error)
{
    struct stat status;
    if (fstat(journal->descriptor, &status) != 0)
        return FAIL_SYSTEM(error, journal->path, "read");
    if (!buffer_reserve(content, (size_t)status.st_size))
        return out_of_memory(error);
    if (!file_read_all(journal->descriptor, content->data, (size_t)status.st_size))
        return FAIL_SYSTEM(error, journal->path, "read");
    buffer_resize(content, (size_t)status.st_size);
    return true;
}

/* The newest journal whose editor has died. */
static bool take_over_journal(Hosting *hosting, uint64_t document, Buffer *start, Buffer *content,
                              Error *error)
{
    const size_t folder_size = (size_t)(path_name(start->data) - start->data);
    Strings names = {0};
    Buffer path = {0};
    Journal *journal = NULL;
    bool ok = buffer_assign(&path, (Slice){start->data, folder_size}, error) &&
              (!file_is_folder(path.data) || folder_list(path.data, &names, error));
    for (size_t i = names.count; ok && !journal && i-- > 0;) {
        buffer_resize(&path, folder_size);
        buffer_add_string(&path, names.items[i]);
        ok = buffer_ok(&path, error);
        if (ok && slice_has_at(buffer_slice(&path), 0, start->data))
            ok = allocated(hold_journal(hosting, document, path.data, 0, &journal), error);
    }
    ok = ok && (!journal || read_held(journal, content, error));
    strings_free(&names);
    buffer_free(&path);
    return ok;
}

static bool read_note(void *context, Note note, Buffer *content, Error *error)
{
    Buffer path = {0};
    uint64_t document = 0;
    buffer_clear(content);
    bool ok = allocated(find_document_key(note.path, &document), error) &&
              note_path(note, document, &path, error);
    if (!ok) /* With no folder for notes, there are none. */
        ok = error->kind != ERROR_MEMORY;
    else if (note.kind == NOTE_JOURNAL)
        ok = take_over_journal(context, document, &path, content, error);
    else
        ok = !file_exists(path.data) || file_read(path.data, content, error);
    buffer_free(&path);
    return ok;
}

static void remove_note(void *context, Note note)
{
    uint64_t document = 0;
    if (!find_document_key(note.path, &document))
        return;
    Journal *journal = note.kind == NOTE_JOURNAL ? held_journal(context, document) : NULL;
    Buffer path = {0};
    Error ignored;
    if (journal) {
        (void)file_remove(journal->path, &ignored);
        release_journal(context, journal);
    } else if (note.kind != NOTE_JOURNAL && note_path(note, document, &path, &ignored)) {
        (void)file_remove(path.data, &ignored);
    }
    buffer_free(&path);
}

void host_install_notes(Host *host)
{
    host->write_note = write_note;
    host->read_note = read_note;
    host->remove_note = remove_note;
    host->leave_journal = leave_journal;
}

void host_release_journals(Journals *journals)
{
    EACH (journal, journals) {
        (void)close(journal->descriptor);
        free(journal->path);
    }
    ARRAY_FREE(journals);
}
