/* Versions are written oldest first. The content of every file is kept in memory and advanced by
 * each version's delta, so none is rebuilt from the store. */
#include "src/git/exporting.h"

#include "model/support/table.h"
#include "model/support/text.h"
#include "src/git/stream.h"
#include "src/store/tags.h"

#include <inttypes.h>

typedef struct {
    Repository *repository;
    void (*write)(void *context, Slice bytes);
    void *context;
    Buffer out;             /* what is yet to be written */
    ARRAY(Buffer) contents; /* of each file, by its number */
} Export;

static bool flush(Export *export, Error *error)
{
    if (!buffer_ok(&export->out, error))
        return false;
    export->write(export->context, buffer_slice(&export->out));
    buffer_clear(&export->out);
    return true;
}

/* After a space, and quoted as in C. */
static void add_path(Buffer *out, const char *stored)
{
    Buffer path = {0};
    paths_add_masked(&path, slice_of(stored), UNMASK);
    buffer_add_string(out, " \"");
    for (const char *at = buffer_string(&path); *at; at++) {
        if ((unsigned char)*at < ' ' || *at == '"' || *at == '\\')
            buffer_printf(out, "\\%03o", (unsigned char)*at);
        else
            buffer_add_byte(out, *at);
    }
    buffer_add_byte(out, '"');
    out->failed |= path.failed;
    buffer_free(&path);
}

static void add_without_brackets(Buffer *out, Slice text)
{
    for (size_t at = 0; at < text.size; at++)
        if (!strchr("<>\n", text.data[at]))
            buffer_add_byte(out, text.data[at]);
}

/* An author may be "Ana", or "Ana <ana@example.org>". */
static void add_signature(Buffer *out, const Commit *commit)
{
    const Slice author = slice_of(commit->author);
    const size_t bracket = slice_find_byte(author, 0, '<');
    if (git_signature_is_sound(commit->signature)) {
        buffer_add(out, commit->signature);
        return;
    }
    buffer_add_string(out, "committer ");
    add_without_brackets(out, text_trim_space(slice_cut(author, 0, bracket)));
    buffer_add_string(out, " <");
    add_without_brackets(out, slice_from(author, bracket));
    buffer_printf(out, "> %" PRIu64 " +0000\n", commit->time);
}

/* `left` has the paths that renames are about to leave, and the folders above those. */
enum { LEFT_FILE = 1, LEFT_FOLDER = 2 };

static bool note_left(Table *left, Slice path)
{
    for (size_t end = 0; end < path.size;) {
        end = slice_find_byte(path, end + 1, '/');
        if (!table_set(left, slice_hash(slice_cut(path, 0, end)),
                       end == path.size ? LEFT_FILE : LEFT_FOLDER))
            return false;
    }
    return true;
}

/* Whether such a file has this path or that of one of its folders, or lies below it. */
static bool is_in_the_way(const Table *left, Slice path)
{
    for (size_t end = 0; end < path.size;) {
        end = slice_find_byte(path, end + 1, '/');
        const size_t found = table_get(left, slice_hash(slice_cut(path, 0, end)));
        if (found == LEFT_FILE || (found && end == path.size))
            return true;
    }
    return false;
}

static bool can_rename(const Table *left, const FileChange *change)
{
    return change_is_rename(change) && !is_in_the_way(left, slice_of(change->path));
}

/* git carries out one line after the other, so a file is renamed only to a place that no other is
 * about to leave. Otherwise it is deleted here, and comes anew with its content. */
static bool add_departures(Buffer *out, const Commit *commit, Error *error)
{
    Table left = {0};
    bool ok = true;
    EACH (change, &commit->changes)
        ok = ok && (!change_is_rename(change) || note_left(&left, slice_of(change->from)));
    EACH (change, &commit->changes) {
        if (change->action != FILE_REMOVED &&
            (!change_is_rename(change) || can_rename(&left, change)))
            continue;
        buffer_add_byte(out, 'D');
        add_path(out, change_is_rename(change) ? change->from : change->path);
        buffer_add_byte(out, '\n');
    }
    EACH (change, &commit->changes) {
        if (!can_rename(&left, change))
            continue;
        buffer_add_byte(out, 'R');
        add_path(out, change->from);
        add_path(out, change->path);
        buffer_add_byte(out, '\n');
    }
    table_free(&left);
    return allocated(ok, error);
}

static bool advance(Export *export, const FileChange *change, Buffer *content, Error *error)
{
    Delta delta = {0};
    Buffer newer = {0};
    const bool ok = change->action == FILE_ADDED
                        ? buffer_assign(&newer, change->payload, error)
                        : delta_decode(change->payload, &delta, error) &&
                              delta_apply(&delta, buffer_slice(content), &newer, error);
    ARRAY_FREE(&delta);
    buffer_move(content, &newer);
    return ok && (digest_equal(digest_of(buffer_slice(content)), change->digest) ||
                  FAIL_DAMAGED(&export->repository->database, "a version does not match its digest",
                               error));
}

static bool write_file(Export *export, const FileChange *change, Error *error)
{
    static const unsigned modes[] = {[KIND_PLAIN] = GIT_MODE_FILE,
                                     [KIND_EXECUTABLE] = GIT_MODE_EXECUTABLE,
                                     [KIND_LINK] = GIT_MODE_LINK};
    if (!allocated(ARRAY_EXTEND(&export->contents, change->file + 1), error))
        return false;
    Buffer *content = &export->contents.items[change->file];
    if (!advance(export, change, content, error))
        return false;
    buffer_printf(&export->out, "M %o inline", modes[change->traits.kind]);
    add_path(&export->out, change->path);
    buffer_printf(&export->out, "\ndata %zu\n", content->size);
    if (!flush(export, error))
        return false;
    export->write(export->context, buffer_slice(content));
    buffer_add_byte(&export->out, '\n');
    return true;
}

static bool write_version(Export *export, size_t version, Error *error)
{
    Commit commit = {0};
    Buffer *out = &export->out;
    bool ok = repository_commit(export->repository, version, WITH_PAYLOADS, &commit, error);
    if (ok) {
        const size_t size = strlen(commit.message);
        buffer_printf(out, "commit refs/heads/main\nmark :%zu\n", version);
        add_signature(out, &commit);
        buffer_printf(out, "data %zu\n%s\n", size + (size > 0), commit.message);
        ok = add_departures(out, &commit, error);
    }
    EACH (change, &commit.changes)
        ok = ok && (change->action == FILE_REMOVED || write_file(export, change, error));
    buffer_add_byte(out, '\n');
    commit_free(&commit);
    return ok && flush(export, error);
}

bool git_export(Repository *repository, void (*write)(void *context, Slice bytes), void *context,
                Error *error)
{
    Export export = {.repository = repository, .write = write, .context = context};
    Tags tags = {0};
    size_t head = 0;
    bool ok = tags_read(repository, &tags, error) && repository_head(repository, &head, error);
    buffer_add_string(&export.out, "feature done\n");
    for (size_t version = 1; ok && version <= head; version++)
        ok = write_version(&export, version, error);
    EACH (tag, &tags.all)
        buffer_printf(&export.out, "reset refs/tags/%s\nfrom :%zu\n\n", tag->name, tag->version);
    buffer_add_string(&export.out, "done\n");
    ok = ok && flush(&export, error);
    EACH (content, &export.contents)
        buffer_free(content);
    ARRAY_FREE(&export.contents);
    buffer_free(&export.out);
    tags_free(&tags);
    return ok;
}
