/* One pass over the bytes, with a function for each command. Contents and messages stay slices of
 * the input. Only what a repository can use is kept: of a commit its first parent, of a tag its
 * name and commit. Objects must be in the stream, named by marks or refs. */
#include "src/git/stream.h"

#include "model/support/buffer.h"
#include "model/support/table.h"
#include "model/support/text.h"
#include "model/support/unicode.h"

enum {
    MOST_DIGITS = 18,       /* so that no number overflows */
    LONGEST_QUOTE = 60,     /* of a line, in a message */
    REGULAR_FILE = 0100000, /* the bit that the short modes 644 and 755 leave out */
};

/* What a mark stands for. */
typedef struct {
    size_t commit; /* NO_OFFSET for a blob, or a tag of one */
    Slice content;
    bool is_blob;
} Marked;

typedef struct {
    Slice bytes;
    size_t at;
    size_t line; /* the start of the one last taken */
    GitStream *stream;
    ARRAY(Marked) marked;
    Table marks, refs;        /* indexes, from 1 */
    bool needs_done, is_done; /* the stream has promised a last line, and that has come */
    bool has_unused_blob;     /* so a commit must follow */
    Buffer path;
    Error *error;
} Reader;

static bool fail_cut(Reader *reader)
{
    return FAIL_AT(reader->error, reader->bytes.size, "the stream is cut off");
}

static bool fail_line(Reader *reader, const char *expected)
{
    const size_t end = slice_find_byte(reader->bytes, reader->line, '\n');
    if (end == reader->bytes.size)
        return fail_cut(reader);
    return FAIL_AT(reader->error, reader->line, "expected %s, not \"%.*s\"", expected,
                   (int)min_size(end - reader->line, LONGEST_QUOTE),
                   reader->bytes.data + reader->line);
}

/* Skips comments, and takes the next line if it has its line end and starts with `word`. With no
 * `rest`, that must be all of it. False is no failure here. */
static bool take(Reader *reader, const char *word, Slice *rest)
{
    const Slice bytes = reader->bytes;
    while (slice_has_at(bytes, reader->at, "#") &&
           slice_find_byte(bytes, reader->at, '\n') < bytes.size)
        reader->at = slice_find_byte(bytes, reader->at, '\n') + 1;
    reader->line = reader->at;
    if (!slice_has_at(bytes, reader->at, word))
        return false;
    const size_t start = reader->at + strlen(word), end = slice_find_byte(bytes, start, '\n');
    if (end == bytes.size || (!rest && end > start))
        return false;
    if (rest)
        *rest = slice_cut(bytes, start, end);
    reader->at = end + 1;
    return true;
}

static bool read_number(Slice text, unsigned base, uint64_t *number)
{
    *number = 0;
    for (size_t at = 0; at < text.size; at++) {
        if (!is_digit(text.data[at]) || (unsigned)(text.data[at] - '0') >= base)
            return false;
        *number = *number * base + (uint64_t)(text.data[at] - '0');
    }
    return text.size && text.size <= MOST_DIGITS;
}

/* Splits off what comes before the next space. */
static Slice next_word(Slice *rest)
{
    const Slice word = slice_cut(*rest, 0, slice_find_byte(*rest, 0, ' '));
    *rest = slice_from(*rest, min_size(word.size + 1, rest->size));
    return word;
}

static bool take_delimited(Reader *reader, Slice delimiter, Slice *data)
{
    for (size_t at = reader->at, end = 0;
         (end = slice_find_byte(reader->bytes, at, '\n')) < reader->bytes.size; at = end + 1) {
        if (slice_equal(slice_cut(reader->bytes, at, end), delimiter)) {
            *data = slice_cut(reader->bytes, reader->at, at);
            reader->at = end + 1;
            return true;
        }
    }
    return fail_cut(reader);
}

static bool take_data(Reader *reader, Slice *data)
{
    Slice rest;
    uint64_t size = 0;
    if (!take(reader, "data ", &rest) ||
        !(slice_has_at(rest, 0, "<<") || read_number(rest, 10, &size)))
        return fail_line(reader, "data and its size");
    if (size > reader->bytes.size - reader->at)
        return fail_cut(reader);
    *data = slice_cut(reader->bytes, reader->at, reader->at + (size_t)size);
    reader->at += (size_t)size;
    if (*rest.data == '<' && !take_delimited(reader, slice_from(rest, 2), data))
        return false;
    reader->at += slice_has_at(reader->bytes, reader->at, "\n");
    return true;
}

static bool read_mark(Slice text, uint64_t *mark)
{
    return slice_has_at(text, 0, ":") && read_number(slice_from(text, 1), 10, mark) && *mark;
}

/* `*mark` stays 0 if there is none. */
static bool take_mark(Reader *reader, uint64_t *mark)
{
    Slice rest;
    return !take(reader, "mark ", &rest) || read_mark(rest, mark) ||
           fail_line(reader, "a mark such as :1");
}

static bool set_mark(Reader *reader, uint64_t mark, Marked marked)
{
    return !mark || allocated(ARRAY_PUSH(&reader->marked, marked) &&
                                  table_set(&reader->marks, mark, reader->marked.count),
                              reader->error);
}

static const Marked *find_marked(const Reader *reader, Slice name)
{
    uint64_t mark = 0;
    const size_t found = read_mark(name, &mark) ? table_get(&reader->marks, mark) : 0;
    return found ? &reader->marked.items[found - 1] : NULL;
}

static size_t tip_of(const Reader *reader, Slice name)
{
    const size_t found = table_get(&reader->refs, slice_hash(name));
    return found ? reader->stream->refs.items[found - 1].commit : NO_OFFSET;
}

static bool set_ref(Reader *reader, Slice name, size_t commit)
{
    GitStream *stream = reader->stream;
    size_t *index = table_at(&reader->refs, slice_hash(name));
    if (!index || (!*index && !ARRAY_PUSH(&stream->refs, (GitRef){name, commit})))
        return out_of_memory(reader->error);
    *index = *index ? *index : stream->refs.count;
    stream->refs.items[*index - 1].commit = commit;
    return true;
}

/* An id of all zeros stands for no commit. */
static bool find_commit(Reader *reader, Slice name, size_t *commit)
{
    const Marked *marked = find_marked(reader, name);
    *commit =
        marked ? marked->commit : tip_of(reader, slice_cut(name, 0, slice_find_byte(name, 0, '^')));
    return *commit != NO_OFFSET || (name.size && slice_count_byte(name, '0') == name.size) ||
           FAIL_AT(reader->error, reader->line,
                   "the stream has no commit %.*s; export the whole history", SLICE_ARGS(name));
}

/* Moves a path in C's quotes from `rest` to `path`, and skips the space after it. False if it is
 * malformed. */
static bool unquote(Slice *rest, Buffer *path)
{
    static const char letters[] = "abfnrtv\\\"", meanings[] = "\a\b\f\n\r\t\v\\\"";
    size_t at = 1;
    for (; at < rest->size && rest->data[at] != '"'; at++) {
        const char *letter =
            at + 1 < rest->size ? memchr(letters, rest->data[at + 1], sizeof letters - 1) : NULL;
        uint64_t code = 0;
        if (rest->data[at] != '\\') {
            buffer_add_byte(path, rest->data[at]);
        } else if (letter) {
            buffer_add_byte(path, meanings[letter - letters]);
            at++;
        } else if (at + 4 <= rest->size &&
                   read_number(slice_cut(*rest, at + 1, at + 4), 8, &code) && code <= UINT8_MAX) {
            buffer_add_byte(path, (char)code);
            at += 3;
        } else {
            return false;
        }
    }
    const bool is_closed = at < rest->size && (at + 1 == rest->size || rest->data[at + 1] == ' ');
    *rest = slice_from(*rest, min_size(at + 2, rest->size));
    return is_closed;
}

typedef enum { TO_A_SPACE, TO_THE_END } PathEnd;

static bool take_path(Reader *reader, Slice *rest, PathEnd end, const char **path)
{
    bool is_sound = true;
    buffer_clear(&reader->path);
    if (slice_has_at(*rest, 0, "\""))
        is_sound = unquote(rest, &reader->path) && (end == TO_A_SPACE || !rest->size);
    else
        buffer_add(&reader->path, end == TO_A_SPACE ? next_word(rest) : *rest);
    Slice kept = buffer_slice(&reader->path);
    if (reader->path.failed || !arena_keep(&reader->stream->paths, &kept))
        return out_of_memory(reader->error);
    *path = kept.data;
    return (is_sound && kept.size && !slice_has_byte(kept, '\0')) || fail_line(reader, "a path");
}

static bool take_modification(Reader *reader, Slice rest, GitChange *change)
{
    uint64_t mode = 0;
    const bool has_mode = read_number(next_word(&rest), 8, &mode);
    const Slice reference = next_word(&rest);
    const Marked *marked = find_marked(reader, reference);
    if (mode == 0644 || mode == 0755)
        mode |= REGULAR_FILE;
    if (!has_mode || (mode != GIT_MODE_FILE && mode != GIT_MODE_EXECUTABLE &&
                      mode != GIT_MODE_LINK && mode != GIT_MODE_SUBMODULE))
        return fail_line(reader, "the mode of a file");
    change->mode = (unsigned)mode;
    if (!take_path(reader, &rest, TO_THE_END, &change->path))
        return false;
    if (slice_is(reference, "inline"))
        return take_data(reader, &change->content);
    change->content = marked ? marked->content : slice_of("");
    return (marked && marked->is_blob) || mode == GIT_MODE_SUBMODULE ||
           FAIL_AT(reader->error, reader->line, "the stream has no content %.*s",
                   SLICE_ARGS(reference));
}

/* Notes belong to a branch of their own, which is never imported. */
static bool skip_note(Reader *reader, Slice rest)
{
    return !slice_has_at(rest, 0, "inline ") || take_data(reader, &rest);
}

static bool push_change(Reader *reader, GitChange change)
{
    return allocated(ARRAY_PUSH(&reader->stream->changes, change), reader->error);
}

static bool take_changes(Reader *reader)
{
    for (bool ok = true; ok;) {
        GitChange change = {.verb = GIT_MODIFY};
        Slice rest;
        if (take(reader, "M ", &rest)) {
            ok = take_modification(reader, rest, &change);
        } else if (take(reader, "D ", &rest)) {
            change.verb = GIT_DELETE;
            ok = take_path(reader, &rest, TO_THE_END, &change.path);
        } else if (take(reader, "R ", &rest) || take(reader, "C ", &rest)) {
            change.verb = reader->bytes.data[reader->line] == 'R' ? GIT_RENAME : GIT_COPY;
            ok = take_path(reader, &rest, TO_A_SPACE, &change.source) &&
                 take_path(reader, &rest, TO_THE_END, &change.path);
        } else if (take(reader, "deleteall", NULL)) {
            change.verb = GIT_DELETE_ALL;
        } else if (take(reader, "N ", &rest)) {
            ok = skip_note(reader, rest);
            continue;
        } else {
            return true;
        }
        ok = ok && push_change(reader, change);
    }
    return false;
}

/* "Name <address> 1700000000 +0100" */
static bool read_person(Slice line, Slice *name, uint64_t *time)
{
    const size_t open = slice_find_byte(line, 0, '<'), close = slice_find_byte(line, open, '>');
    if (!slice_has_at(line, close, "> ") || slice_has_byte(line, '\0'))
        return false;
    Slice rest = slice_from(line, close + 2);
    const Slice seconds = next_word(&rest);
    *name = text_trim_space(slice_cut(line, 0, open));
    *name = name->size ? *name : slice_cut(line, open + 1, close);
    *time = 0;
    return (slice_has_at(seconds, 0, "-") || read_number(seconds, 10, time)) &&
           (slice_has_at(rest, 0, "+") || slice_has_at(rest, 0, "-")) &&
           read_number(slice_from(rest, 1), 10, &(uint64_t){0});
}

static bool take_signature(Reader *reader, GitCommit *commit)
{
    Slice line;
    const bool has_author = take(reader, "author ", &line);
    const size_t start = reader->line;
    if (has_author && !read_person(line, &commit->author, &commit->time))
        return fail_line(reader, "an author, an address and a time");
    if (!take(reader, "committer ", &line) ||
        !read_person(line, has_author ? &(Slice){0} : &commit->author,
                     has_author ? &(uint64_t){0} : &commit->time))
        return fail_line(reader, "a committer, an address and a time");
    (void)take(reader, "encoding ", &line);
    commit->signature = slice_cut(reader->bytes, start, reader->at);
    return true;
}

bool git_signature_is_sound(Slice lines)
{
    Reader reader = {.bytes = lines, .error = &(Error){0}};
    return take_signature(&reader, &(GitCommit){0}) && reader.at == lines.size;
}

static bool take_parents(Reader *reader, GitCommit *commit)
{
    Slice name;
    if (take(reader, "from ", &name) && !find_commit(reader, name, &commit->parent))
        return false;
    while (take(reader, "merge ", &name)) {
        size_t merged = 0;
        /* On a new branch the first of these is the parent, but gives no files. */
        if (!find_commit(reader, name, &merged) ||
            (commit->parent == NO_OFFSET &&
             !push_change(reader, (GitChange){.verb = GIT_DELETE_ALL})))
            return false;
        commit->parent = commit->parent == NO_OFFSET ? merged : commit->parent;
    }
    return true;
}

/* Only an empty line or another command shows that no changes are missing. */
static bool check_commit_ends(Reader *reader, size_t end_of_message)
{
    const Slice bytes = reader->bytes;
    Slice rest = slice_cut(bytes, reader->at, slice_find_byte(bytes, reader->at, '\n'));
    if (reader->at == bytes.size)
        return (slice_ends_with(bytes, "\n\n") && reader->at > end_of_message) || fail_cut(reader);
    const bool is_complete = reader->at + rest.size < bytes.size;
    const bool starts_command =
        !rest.size ||
        slice_among(next_word(&rest), "blob commit tag reset alias checkpoint progress done");
    return (is_complete && starts_command) ||
           fail_line(reader, "a change or the end of the commit");
}

static bool take_commit(Reader *reader, Slice branch)
{
    GitStream *stream = reader->stream;
    GitCommit commit = {.parent = tip_of(reader, branch), .changes.start = stream->changes.count};
    uint64_t mark = 0;
    Slice skipped;
    if (!take_mark(reader, &mark))
        return false;
    (void)take(reader, "original-oid ", &skipped);
    if (!take_signature(reader, &commit))
        return false;
    while (take(reader, "gpgsig ", &skipped))
        if (!take_data(reader, &skipped))
            return false;
    if (!take_data(reader, &commit.message) || !take_parents(reader, &commit) ||
        !take_changes(reader) ||
        !check_commit_ends(reader, (size_t)(commit.message.data - reader->bytes.data) +
                                       commit.message.size))
        return false;
    commit.changes.end = stream->changes.count;
    reader->has_unused_blob = false;
    return allocated(ARRAY_PUSH(&stream->commits, commit), reader->error) &&
           set_ref(reader, branch, stream->commits.count - 1) &&
           set_mark(reader, mark, (Marked){.commit = stream->commits.count - 1});
}

static bool take_blob(Reader *reader)
{
    Marked blob = {.commit = NO_OFFSET, .is_blob = true};
    uint64_t mark = 0;
    if (!take_mark(reader, &mark))
        return false;
    (void)take(reader, "original-oid ", &blob.content);
    reader->has_unused_blob = true;
    return take_data(reader, &blob.content) && set_mark(reader, mark, blob);
}

static bool take_tag(Reader *reader, Slice name)
{
    Marked tagged = {.commit = NO_OFFSET};
    uint64_t mark = 0;
    Slice rest;
    if (!take_mark(reader, &mark) ||
        !(take(reader, "from ", &rest) || fail_line(reader, "what the tag names")))
        return false;
    if (find_marked(reader, rest))
        tagged = *find_marked(reader, rest);
    else if (!find_commit(reader, rest, &tagged.commit))
        return false;
    (void)take(reader, "original-oid ", &rest);
    (void)take(reader, "tagger ", &rest);
    reader->has_unused_blob = false;
    buffer_clear(&reader->path);
    buffer_add_string(&reader->path, "refs/tags/");
    buffer_add(&reader->path, name);
    name = buffer_slice(&reader->path);
    return allocated(!reader->path.failed && arena_keep(&reader->stream->paths, &name),
                     reader->error) &&
           take_data(reader, &rest) && set_mark(reader, mark, tagged) &&
           set_ref(reader, name, tagged.commit);
}

static bool take_reset(Reader *reader, Slice name)
{
    size_t commit = NO_OFFSET;
    Slice from;
    /* With no commit it opens a branch, so more must follow. */
    if (!take(reader, "from ", &from))
        return slice_find_byte(reader->bytes, reader->at, '\n') < reader->bytes.size
                   ? set_ref(reader, name, commit)
                   : fail_cut(reader);
    return find_commit(reader, from, &commit) && set_ref(reader, name, commit);
}

static bool take_alias(Reader *reader)
{
    Marked marked = {0};
    uint64_t mark = 0;
    Slice name;
    return take_mark(reader, &mark) &&
           (take(reader, "to ", &name) || fail_line(reader, "what the alias names")) &&
           find_commit(reader, name, &marked.commit) && set_mark(reader, mark, marked);
}

static bool take_command(Reader *reader)
{
    Slice rest;
    if (take(reader, "blob", NULL))
        return take_blob(reader);
    if (take(reader, "commit ", &rest))
        return take_commit(reader, rest);
    if (take(reader, "tag ", &rest))
        return take_tag(reader, rest);
    if (take(reader, "reset ", &rest))
        return take_reset(reader, rest);
    if (take(reader, "alias", NULL))
        return take_alias(reader);
    if (take(reader, "feature done", NULL)) {
        reader->needs_done = true;
        return true;
    }
    if (take(reader, "done", NULL)) {
        reader->is_done = true;
        return true;
    }
    return take(reader, "", NULL) || take(reader, "checkpoint", NULL) ||
           take(reader, "progress ", &rest) || take(reader, "feature ", &rest) ||
           take(reader, "option ", &rest) || reader->at == reader->bytes.size ||
           fail_line(reader, "a command of git fast-export");
}

bool git_stream_read(Slice bytes, GitStream *stream, Error *error)
{
    Reader reader = {.bytes = bytes, .stream = stream, .error = error};
    bool ok = true;
    while (ok && !reader.is_done && reader.at < bytes.size)
        ok = take_command(&reader);
    ok = ok &&
         (reader.is_done || !(reader.needs_done || reader.has_unused_blob) || fail_cut(&reader));
    ARRAY_FREE(&reader.marked);
    table_free(&reader.marks);
    table_free(&reader.refs);
    buffer_free(&reader.path);
    return ok;
}

void git_stream_free(GitStream *stream)
{
    ARRAY_FREE(&stream->commits);
    ARRAY_FREE(&stream->changes);
    ARRAY_FREE(&stream->refs);
    arena_free(&stream->paths);
}
