#include "src/workspace/differences.h"

#include "src/workspace/connect.h"
#include "src/workspace/incoming.h"
#include "src/workspace/recognising.h"
#include "src/workspace/status.h"
#include "src/workspace/working.h"

/* One file in the two versions. A path is NULL where the file is not. */
typedef struct {
    size_t file;
    const char *paths[AGE_COUNT];
    Digest older;
    FileTraits traits[AGE_COUNT];
    bool is_same; /* in content */
    Tracked *tracked;
} FilePair;

typedef struct {
    Workspace *workspace;
    Span versions;
    DifferenceVisitor visitor;
} Comparing;

static const char *last_path(const FilePair *pair)
{
    return pair->paths[AGE_NEWER] ? pair->paths[AGE_NEWER] : pair->paths[AGE_OLDER];
}

/* Stands for the file where only its names matter. */
static Tracked names_of(const FilePair *pair)
{
    return (Tracked){.path = pair->paths[AGE_NEWER], .base_path = pair->paths[AGE_OLDER]};
}

static RedlineChange change_of(const Tracked *names)
{
    if (!names->base_path)
        return REDLINE_ADDED;
    if (!names->path)
        return REDLINE_REMOVED;
    return tracked_is_renamed(names) ? REDLINE_RENAMED : REDLINE_MODIFIED;
}

static bool tell_file(const Comparing *comparing, const FilePair *pair, const Source *older,
                      const Source *newer, const Lineage *lineage, Error *error)
{
    const Tracked names = names_of(pair);
    const char *path = last_path(pair);
    if (names.base_path && names.path && !tracked_is_renamed(&names) &&
        slice_equal(older->raw, newer->raw))
        return true;
    Diff diff = {0};
    FileRules rules = {0};
    const FileDifference difference = {.path = path,
                                       .from = tracked_is_renamed(&names) ? names.base_path : NULL,
                                       .change = change_of(&names),
                                       .file = pair->file,
                                       .sources = {older, newer},
                                       .diff = names.path ? &diff : NULL};
    const bool ok =
        (!difference.diff ||
         (workspace_rules(comparing->workspace, path, newer->raw, NULL, &rules, error) &&
          difference_match(&diff, difference.sources, lineage, &rules.settings.vocabulary,
                           error))) &&
        comparing->visitor.visit(comparing->visitor.context, &difference, error);
    diff_free(&diff);
    file_rules_free(&rules);
    return ok;
}

static bool load_version(const Comparing *comparing, const FilePair *pair, Age age, Buffer *content,
                         Source *source, Error *error)
{
    const size_t version = age == AGE_NEWER ? comparing->versions.end : comparing->versions.start;
    return (!pair->paths[age] || repository_content(&comparing->workspace->repository, pair->file,
                                                    version, content, error)) &&
           commit_load_source(source, buffer_slice(content), pair->paths[age], pair->traits[age],
                              error);
}

static bool compare_file(const Comparing *comparing, const FilePair *pair, Error *error)
{
    Workspace *workspace = comparing->workspace;
    const bool is_to_working = comparing->versions.end == WORKING_FILES;
    const bool is_from_reference = is_to_working && comparing->versions.start == workspace->version;
    Working working = {0};
    Buffer contents[AGE_COUNT] = {{0}, {0}};
    Source sources[AGE_COUNT] = {{.format = FORMAT_TEXT}, {.format = FORMAT_TEXT}};
    Steps steps = {0};
    Lineage lineage = {0};
    bool ok =
        (!pair->tracked || (working_load(workspace, pair->tracked, NULL, NULL, &working, error) &&
                            working_check(&working, error))) &&
        (is_from_reference || load_version(comparing, pair, AGE_OLDER, &contents[AGE_OLDER],
                                           &sources[AGE_OLDER], error)) &&
        (is_to_working || load_version(comparing, pair, AGE_NEWER, &contents[AGE_NEWER],
                                       &sources[AGE_NEWER], error));
    if (ok && !is_from_reference && pair->paths[AGE_OLDER] && pair->paths[AGE_NEWER])
        ok = is_to_working ? incoming_lineage_since(workspace, pair->tracked, &working,
                                                    comparing->versions.start, &sources[AGE_OLDER],
                                                    &lineage, error)
                           : steps_read(&workspace->repository, pair->file, comparing->versions,
                                        &steps, error) &&
                                 incoming_lineage(&steps, &sources[AGE_OLDER],
                                                  pair->paths[AGE_OLDER], NULL, &lineage, error);
    ok = ok && tell_file(comparing, pair, is_from_reference ? &working.base : &sources[AGE_OLDER],
                         is_to_working ? &working.now : &sources[AGE_NEWER],
                         is_from_reference ? &working.lineage : &lineage, error);
    for (Age age = 0; age < AGE_COUNT; age++) {
        source_free(&sources[age]);
        buffer_free(&contents[age]);
    }
    steps_free(&steps);
    lineage_free(&lineage);
    working_free(&working);
    return ok;
}

typedef struct {
    ARRAY(FilePair) files;
    Table by_number;
} Pairing;

/* A file with no number yet gets a pair of its own. */
static FilePair *find_or_add_pair(Pairing *pairing, size_t file, Error *error)
{
    const size_t found = file ? table_get(&pairing->by_number, file) : 0;
    if (found && pairing->files.items)
        return &pairing->files.items[found - 1];
    return allocated(ARRAY_PUSH(&pairing->files, (FilePair){.file = file}) &&
                         table_set(&pairing->by_number, file, pairing->files.count),
                     error)
               ? &ARRAY_LAST(&pairing->files)
               : NULL;
}

static bool pair_version(const Comparing *comparing, Age age, Commit *listing, Pairing *pairing,
                         Error *error)
{
    Workspace *workspace = comparing->workspace;
    const size_t version = age == AGE_NEWER ? comparing->versions.end : comparing->versions.start;
    if (!workspace_check_version(workspace, version, error) ||
        !repository_files(&workspace->repository, version, listing, error))
        return false;
    EACH (file, &listing->changes) {
        FilePair *pair = find_or_add_pair(pairing, file->file, error);
        if (!pair)
            return false;
        pair->is_same = age == AGE_NEWER && digest_equal(pair->older, file->digest);
        pair->paths[age] = file->path;
        pair->traits[age] = file->traits;
        pair->older = file->digest;
    }
    return true;
}

static bool pair_working(const Comparing *comparing, Pairing *pairing, Error *error)
{
    EACH (tracked, &comparing->workspace->files) {
        FileState state;
        FilePair *pair = find_or_add_pair(pairing, tracked->base_path ? tracked->file : 0, error);
        if (!pair || !status_of_file(comparing->workspace, tracked, &state, error))
            return false;
        if (comparing->versions.start == comparing->workspace->version)
            *pair = (FilePair){
                .file = pair->file, .paths = {tracked->base_path}, .older = tracked->reference};
        pair->is_same = state == STATE_UNCHANGED && digest_equal(pair->older, tracked->reference);
        pair->paths[AGE_NEWER] = tracked->path;
        pair->tracked = tracked;
    }
    return true;
}

static int by_path(const void *a, const void *b)
{
    const char *first = last_path(a), *second = last_path(b);
    return strcmp(first ? first : "", second ? second : "");
}

static bool check_paths(Workspace *workspace, const Pairing *pairing, const Paths *paths,
                        Error *error)
{
    EACH (path, paths) {
        bool is_known = false;
        EACH (pair, &pairing->files) {
            const Tracked names = names_of(pair);
            is_known |= tracking_is_selected(&names, &(Paths){path, 1, 1});
        }
        if (!is_known && !tracking_check_selection(workspace, &(Paths){path, 1, 1}, error))
            return false;
    }
    return true;
}

bool differences_tell(Workspace *workspace, Span versions, const Paths *paths,
                      DifferenceVisitor visitor, Error *error)
{
    const Comparing comparing = {workspace, versions, visitor};
    const bool is_to_working = versions.end == WORKING_FILES;
    Commit listings[AGE_COUNT] = {{0}, {0}};
    Pairing pairing = {0};
    /* The references are in the workspace, so the usual comparison needs no repository. */
    const bool is_from_reference = is_to_working && versions.start == workspace->version;
    bool ok = is_from_reference ||
              pair_version(&comparing, AGE_OLDER, &listings[AGE_OLDER], &pairing, error);
    if (is_to_working)
        ok = ok && workspace_recognise_renames(workspace, NULL, error) &&
             pair_working(&comparing, &pairing, error);
    else
        ok = ok && pair_version(&comparing, AGE_NEWER, &listings[AGE_NEWER], &pairing, error);
    ok = ok && check_paths(workspace, &pairing, paths, error);
    ARRAY_SORT(&pairing.files, by_path);
    EACH (pair, &pairing.files) {
        const Tracked names = names_of(pair);
        if (ok && (names.path || names.base_path) &&
            (!pair->is_same || tracked_is_renamed(&names)) &&
            (!paths->count || tracking_is_selected(&names, paths)))
            ok = compare_file(&comparing, pair, error);
    }
    commit_free(&listings[AGE_OLDER]);
    commit_free(&listings[AGE_NEWER]);
    ARRAY_FREE(&pairing.files);
    table_free(&pairing.by_number);
    return ok;
}
