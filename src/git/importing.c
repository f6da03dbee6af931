/* A repository has one line of versions, so only first parents are followed, and a merge becomes
 * one version with its net changes. git records no operations, so each edit is inferred by a diff,
 * and a rename that the stream does not state by likeness.
 *
 * Each version's token is a hash of the history up to it. A later import of a longer stream
 * computes the same tokens for the versions that are there, and appends the rest. */
#include "src/git/importing.h"

#include "merge/diff/renames.h"
#include "src/git/file_tree.h"
#include "src/settings/rules.h"
#include "src/store/append.h"
#include "src/store/tags.h"
#include "src/system/folders.h"

#include <assert.h>

#define BRANCHES "refs/heads/"
#define TAGS "refs/tags/"

/* What the repository knows under an entry's path. A removed file stays here, to come back. */
typedef struct {
    size_t file; /* 0 if none */
    Slice content;
    bool was_left_out;
    size_t partner; /* in one commit: the entry that it is renamed from or to, from 1 */
} FileRecord;

typedef struct {
    Repository *repository;
    Imported *imported;
    GitTree tree;
    ARRAY(FileRecord) records; /* one for each entry */
    Rules rules;
    size_t files;   /* the last number given to one */
    uint64_t token; /* of the history so far */
    Buffer path;
} Import;

static bool notify(Import *import, const char *what, Slice name, Error *error)
{
    Buffer notice = {0};
    buffer_printf(&notice, "%.*s is left out: %s", SLICE_ARGS(name), what);
    const bool ok =
        !notice.failed && strings_add(&import->imported->notices, buffer_slice(&notice));
    buffer_free(&notice);
    return allocated(ok, error);
}

/* It lasts until the next call; "" if memory ran out. */
static const char *path_of(Import *import, size_t index)
{
    buffer_clear(&import->path);
    paths_add_masked(&import->path, import->tree.entries.items[index].path, MASK);
    return import->path.failed ? "" : buffer_string(&import->path);
}

/* Takes out of the tree what a repository cannot hold. */
static bool leave_out_unfit(Import *import, Error *error)
{
    bool ok = true;
    EACH (index, &import->tree.touched) {
        GitEntry *entry = &import->tree.entries.items[*index];
        FileRecord *record = &import->records.items[*index];
        const bool is_submodule = entry->now.mode == GIT_MODE_SUBMODULE;
        record->partner = 0;
        if (!ok || !entry->now.mode || (!is_submodule && paths_is_safe(path_of(import, *index))))
            continue;
        git_tree_drop(&import->tree, *index);
        ok = buffer_ok(&import->path, error) &&
             (record->was_left_out ||
              notify(import, is_submodule ? "it is a submodule" : "that path may not be versioned",
                     entry->path, error));
        record->was_left_out = true;
    }
    return ok;
}

static bool is_gone(const GitEntry *entry)
{
    return entry->before.mode && !entry->now.mode;
}

static bool is_new(const GitEntry *entry)
{
    return !entry->before.mode && entry->now.mode;
}

static bool has_new_content(const GitEntry *entry)
{
    return entry->now.mode && (entry->now.mode != entry->before.mode ||
                               !slice_equal(entry->now.content, entry->before.content));
}

static void pair(Import *import, size_t from, size_t to)
{
    import->records.items[from].partner = to + 1;
    import->records.items[to].partner = from + 1;
}

/* Those that the stream states, and then those that the contents show. */
static bool find_renames(Import *import, Error *error)
{
    const GitEntry *entries = import->tree.entries.items;
    FileSketches gone = {0}, come = {0};
    bool ok = true, has_gone = false, has_new = false;
    EACH (index, &import->tree.touched) {
        const size_t from = entries[*index].renamed_from;
        if (is_new(&entries[*index]) && from != NO_OFFSET && is_gone(&entries[from]) &&
            !import->records.items[from].partner)
            pair(import, from, *index);
        has_gone |= is_gone(&entries[*index]);
        has_new |= is_new(&entries[*index]);
    }
    EACH (index, &import->tree.touched) {
        const GitEntry *entry = &entries[*index];
        if (!ok || !has_gone || !has_new || import->records.items[*index].partner ||
            !(is_gone(entry) || is_new(entry)))
            continue;
        const Slice name = slice_of(path_name(path_of(import, *index)));
        ok = !import->path.failed &&
             (is_new(entry) ? renames_add_sketch(&come, name, entry->now.content, *index)
                            : renames_add_sketch(&gone, name, entry->before.content, *index));
    }
    renames_pair(&gone, &come);
    EACH (sketch, &come)
        if (sketch->partner != NO_OFFSET)
            pair(import, sketch->partner, sketch->subject);
    renames_free_sketches(&gone);
    renames_free_sketches(&come);
    return allocated(ok, error);
}

static FileKind kind_of(unsigned mode)
{
    if (mode == GIT_MODE_LINK)
        return KIND_LINK;
    return mode == GIT_MODE_EXECUTABLE ? KIND_EXECUTABLE : KIND_PLAIN;
}

static bool add_edit(Import *import, Slice before, const Source *newer, FileChange change,
                     Commit *commit, Error *error)
{
    Source older = {0};
    Lineage lineage = {0};
    FileRules rules = {0};
    const bool ok = source_load_part(&older, before, change.path, error) &&
                    rules_for_file(&import->rules, change.path, newer->text, NULL, &rules, error) &&
                    commit_add_edit(commit, change, &older, newer, &lineage,
                                    &rules.settings.vocabulary, NULL, error);
    file_rules_free(&rules);
    lineage_free(&lineage);
    source_free(&older);
    return ok;
}

/* A version that the repository has already needs no operations. */
static bool add_content(Import *import, size_t index, Commit *commit, Error *error)
{
    const GitFile *now = &import->tree.entries.items[index].now;
    FileRecord *record = &import->records.items[index];
    if (record->partner) {
        FileRecord *from = &import->records.items[record->partner - 1];
        *record =
            (FileRecord){.file = from->file, .content = from->content, .partner = record->partner};
        from->file = 0;
    }
    const bool is_added = !record->file, is_known = commit->number <= import->imported->known;
    Source source = {0};
    record->file = is_added ? ++import->files : record->file;
    FileChange change = {
        .file = record->file, .path = path_of(import, index), .digest = digest_of(now->content)};
    bool ok = buffer_ok(&import->path, error) &&
              (is_known || source_load_part(&source, now->content, change.path, error));
    change.traits = (FileTraits){kind_of(now->mode), source.format == FORMAT_LINES};
    change.payload = is_added && !is_known ? now->content : slice_of("");
    ok = ok &&
         (is_added || is_known ? commit_add_change(commit, change, error)
                               : add_edit(import, record->content, &source, change, commit, error));
    record->content = now->content;
    source_free(&source);
    return ok;
}

static bool add_changes(Import *import, Commit *commit, Error *error)
{
    bool ok = true;
    EACH (index, &import->tree.touched) {
        const GitEntry *entry = &import->tree.entries.items[*index];
        const FileRecord *record = &import->records.items[*index];
        if (ok && is_gone(entry) && !record->partner) {
            const FileChange removal = {
                .file = record->file, .action = FILE_REMOVED, .path = path_of(import, *index)};
            ok = buffer_ok(&import->path, error) && commit_add_change(commit, removal, error);
        } else if (ok && has_new_content(entry)) {
            ok = add_content(import, *index, commit, error);
        }
    }
    return ok;
}

/* Tokens are stored, so this formula is part of the format. */
static void set_token(Import *import, Commit *commit)
{
    enum { ROOM_FOR_KIND = 4 };
    uint64_t changes = 0; /* a sum, since their order is the stream's whim */
    EACH (change, &commit->changes) {
        const uint64_t content =
            hash_mix(slice_hash(slice_of(change->path)), slice_hash(digest_bytes(&change->digest)));
        changes += hash_mix(content, change->file * ROOM_FOR_KIND + change->traits.kind);
    }
    import->token = hash_mix(import->token, slice_hash(commit->signature));
    import->token = hash_mix(import->token, slice_hash(slice_of(commit->message)));
    import->token = hash_mix(import->token, changes);
    /* Positive as a signed number, and not 0. */
    commit->token = import->token >> 1 | 1;
}

static bool check_known(Import *import, const Commit *commit, Error *error)
{
    uint64_t token = 0;
    return repository_token(import->repository, commit->number, &token, error) &&
           (token == commit->token ||
            FAIL(error, "version %zu is not from this stream; import into a new repository",
                 commit->number));
}

static bool import_commit(Import *import, const GitStream *stream, const GitCommit *given,
                          Error *error)
{
    Commit commit = {.number = ++import->imported->versions,
                     .time = given->time,
                     .signature = given->signature,
                     .overrides_claims = true};
    const Slice message =
        slice_cut(given->message, 0, given->message.size - slice_ends_with(given->message, "\n"));
    bool ok = allocated(git_tree_apply(&import->tree, stream, given) &&
                            ARRAY_EXTEND(&import->records, import->tree.entries.count),
                        error) &&
              leave_out_unfit(import, error) && find_renames(import, error) &&
              commit_describe(&commit, given->author, message, error) &&
              add_changes(import, &commit, error);
    if (ok)
        set_token(import, &commit);
    ok = ok && (commit.number <= import->imported->known
                    ? check_known(import, &commit, error)
                    : repository_append(import->repository, &commit, CHECK_DELTAS, error));
    commit_free(&commit);
    return ok;
}

typedef enum { RANK_NO_BRANCH, RANK_OTHER, RANK_MASTER, RANK_MAIN } Rank;

static Rank rank_of(const GitRef *ref)
{
    if (ref->commit == NO_OFFSET || !slice_has_at(ref->name, 0, BRANCHES))
        return RANK_NO_BRANCH;
    if (slice_is(ref->name, BRANCHES "main"))
        return RANK_MAIN;
    return slice_is(ref->name, BRANCHES "master") ? RANK_MASTER : RANK_OTHER;
}

/* main, or else master, or else the branch that ends last. */
static size_t choose_tip(const GitStream *stream, Slice *branch)
{
    const GitRef *best = NULL;
    EACH (ref, &stream->refs)
        if (rank_of(ref) != RANK_NO_BRANCH &&
            (!best || rank_of(ref) > rank_of(best) ||
             (rank_of(ref) == rank_of(best) && ref->commit > best->commit)))
            best = ref;
    *branch = best ? slice_from(best->name, strlen(BRANCHES)) : slice_of("");
    return best ? best->commit : stream->commits.count - 1;
}

static bool import_ref(Import *import, const GitRef *ref, size_t version, Error *error)
{
    const bool is_tag = slice_has_at(ref->name, 0, TAGS);
    const Slice name = slice_from(ref->name, is_tag ? strlen(TAGS) : 0);
    if (!version)
        return notify(import, "it does not lie on the imported line", ref->name, error);
    Error fault = {0};
    if (!is_tag)
        return true;
    if (!buffer_assign(&import->path, name, error))
        return false;
    if (!tag_name_is_sound(name) || !tag_check_apart(import->repository, import->path.data, &fault))
        return allocated(fault.kind != ERROR_MEMORY, error) &&
               notify(import, "no tag may have that name", ref->name, error);
    import->imported->tags++;
    return tags_put(import->repository, (Tag){import->path.data, version}, true, error);
}

bool git_import(const GitStream *stream, Repository *repository, Imported *imported, Error *error)
{
    Import import = {.repository = repository, .imported = imported};
    Offsets line = {0};     /* commits, from the tip back */
    Offsets versions = {0}; /* of each commit; 0 if it is not on the line */
    if (!repository_begin(repository, error))
        return false;
    bool ok =
        repository_head(repository, &imported->known, error) &&
        rules_parse(&import.rules, ".", slice_of(""), error) &&
        allocated(ARRAY_EXTEND(&versions, stream->commits.count + 1) && versions.items, error);
    for (size_t at = choose_tip(stream, &imported->branch); ok && at != NO_OFFSET;
         at = stream->commits.items[at].parent) {
        assert(!line.count || at < ARRAY_LAST(&line)); /* so the line ends */
        ok = allocated(ARRAY_PUSH(&line, at), error);
    }
    while (ok && line.count) {
        const size_t at = line.items[--line.count];
        ok = import_commit(&import, stream, &stream->commits.items[at], error);
        versions.items[at] = imported->versions;
    }
    imported->known = min_size(imported->known, imported->versions);
    EACH (ref, &stream->refs)
        ok = ok && (ref->commit == NO_OFFSET ||
                    import_ref(&import, ref, versions.items[ref->commit], error));
    ARRAY_FREE(&line);
    ARRAY_FREE(&versions);
    ARRAY_FREE(&import.records);
    git_tree_free(&import.tree);
    rules_free(&import.rules);
    buffer_free(&import.path);
    return repository_end(repository, ok, error);
}
