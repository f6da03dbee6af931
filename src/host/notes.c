#include "src/host/notes.h"

#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"

#include <fcntl.h>
#include <inttypes.h>
#include <time.h>
#include <unistd.h>

static uint64_t document_key(const char *path)
{
    Buffer absolute = {0};
    Error ignored;
    const uint64_t key = slice_hash(
        path_absolute(path, &absolute, &ignored) ? buffer_slice(&absolute) : slice_of(path));
    buffer_free(&absolute);
    return key;
}

/* Replaces `path` by a note's; for a journal, by the start that those of all editors share. */
static bool note_path(Note note, Buffer *path, Error *error)
{
    static const char *const kinds[] = {
        [NOTE_JOURNAL] = "journal", [NOTE_BASE] = "base", [NOTE_DECISIONS] = "decisions"};
    if (!path_for_user(path, "XDG_STATE_HOME", ".local/state"))
        return buffer_ok(path, error) && FAIL(error, "neither XDG_STATE_HOME nor HOME is set");
    buffer_printf(path, "/%016" PRIx64 "-%s-", document_key(note.path), kinds[note.kind]);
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

static Journal *held_journal(const Hosting *hosting, const char *path)
{
    const uint64_t key = hosting->journals.count ? document_key(path) : 0;
    EACH (journal, &hosting->journals)
        if (journal->document == key)
            return journal;
    return NULL;
}

/* NULL if it cannot be opened, or its editor lives. Unlike flock's, these locks are not passed on
 * to the editor's background work, which may outlive it for a moment. */
static Journal *hold_journal(Hosting *hosting, const char *document, const char *path, int flags)
{
    Journal journal = {document_key(document),
                       open(path, flags | O_RDWR | O_APPEND | O_CLOEXEC, 0600), NULL};
    if (journal.descriptor >= 0 &&
        fcntl(journal.descriptor, F_SETLK, &(struct flock){.l_type = F_WRLCK}) == 0 &&
        string_assign(&journal.path, path) && ARRAY_PUSH(&hosting->journals, journal))
        return &ARRAY_LAST(&hosting->journals);
    if (journal.descriptor >= 0)
        (void)close(journal.descriptor);
    free(journal.path);
    return NULL;
}

static void leave_journal(void *context, const char *path)
{
    Hosting *hosting = context;
    Journal *journal = held_journal(hosting, path);
    if (!journal)
        return;
    (void)close(journal->descriptor);
    free(journal->path);
    *journal = hosting->journals.items[--hosting->journals.count];
}

static bool write_note(void *context, Note note, Slice content, Error *error)
{
    Hosting *hosting = context;
    const Journal *journal = note.kind == NOTE_JOURNAL ? held_journal(hosting, note.path) : NULL;
    Buffer path = {0};
    bool ok = journal || (note_path(note, &path, error) && make_private_folder(path.data, error));
    if (ok && note.kind != NOTE_JOURNAL) {
        ok = (note.kind == NOTE_BASE && file_exists(path.data)) ||
             file_save(path.data, content, CACHED, error);
    } else if (ok) {
        buffer_printf(&path, "%011lld-%ld", (long long)time(NULL), (long)getpid());
        journal = journal
                      ? journal
                      : hold_journal(hosting, note.path, buffer_string(&path), O_CREAT | O_EXCL);
        ok = (journal && file_write_all(journal->descriptor, content)) ||
             FAIL_SYSTEM(error, journal ? journal->path : buffer_string(&path), "write");
    }
    buffer_free(&path);
    return ok;
}

/* Closing any other descriptor of the file would drop the lock, so it is read through the held one.
 */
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
static bool take_over_journal(Hosting *hosting, const char *document, Buffer *start,
                              Buffer *content, Error *error)
{
    const size_t folder_size = (size_t)(path_name(start->data) - start->data);
    Strings names = {0};
    Buffer path = {0};
    const Journal *journal = NULL;
    bool ok = buffer_assign(&path, (Slice){start->data, folder_size}, error) &&
              (!file_is_folder(path.data) || folder_list(path.data, &names, error));
    for (size_t i = names.count; ok && !journal && i-- > 0;) {
        buffer_resize(&path, folder_size);
        buffer_add_string(&path, names.items[i]);
        if (slice_has_at(buffer_slice(&path), 0, start->data))
            journal = hold_journal(hosting, document, path.data, 0);
    }
    ok = ok && (!journal || read_held(journal, content, error));
    strings_free(&names);
    buffer_free(&path);
    return ok;
}

static bool read_note(void *context, Note note, Buffer *content, Error *error)
{
    Buffer path = {0};
    Error nowhere;
    buffer_clear(content);
    const bool ok = !note_path(note, &path, &nowhere) ||
                    (note.kind == NOTE_JOURNAL
                         ? take_over_journal(context, note.path, &path, content, error)
                         : !file_exists(path.data) || file_read(path.data, content, error));
    buffer_free(&path);
    return ok;
}

static void remove_note(void *context, Note note)
{
    const Journal *journal = note.kind == NOTE_JOURNAL ? held_journal(context, note.path) : NULL;
    Buffer path = {0};
    Error ignored;
    if (journal) {
        (void)file_remove(journal->path, &ignored);
        leave_journal(context, note.path);
    } else if (note.kind != NOTE_JOURNAL && note_path(note, &path, &ignored)) {
        (void)file_remove(path.data, &ignored);
    }
    buffer_free(&path);
}

void host_notes(Host *host)
{
    host->write_note = write_note;
    host->read_note = read_note;
    host->remove_note = remove_note;
    host->leave_journal = leave_journal;
}
