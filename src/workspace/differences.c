#include "src/workspace/differences.h"

#include "merge/changes/summary.h"
#include "model/encoding/decode.h"
#include "model/support/text.h"
#include "src/workspace/connect.h"
#include "src/workspace/incoming.h"
#include "src/workspace/recognising.h"
#include "src/workspace/status.h"
#include "src/workspace/working.h"

enum { MOST_LINES_SHOWN = 200 };

static void add_signed_lines(Buffer *lines, char sign, Slice text)
{
    size_t shown = 0;
    for (size_t at = 0, next = 0; at < text.size && shown++ < MOST_LINES_SHOWN; at = next) {
        size_t end = next = text_next_line(text, at);
        while (end > at && (text.data[end - 1] == '\n' || text.data[end - 1] == '\r'))
            end--;
        buffer_printf(lines, "%c ", sign);
        buffer_add(lines, shown == MOST_LINES_SHOWN && next < text.size ? slice_of("...")
                                                                        : slice_cut(text, at, end));
        buffer_add_byte(lines, '\n');
    }
}

static bool add_change_lines(void *lines, const Summary *summary, const char *node,
                             Position position, Error *error)
{
    const bool shows_text = !summary->is_layout;
    buffer_printf(lines, "@ %zu:%zu %s: %s %s\n", position.line, position.column, node,
                  summary_verb_name(summary->verb), node_kind_name(summary->kind));
    if (shows_text && summary->verb == SUMMARY_MOVE) {
        add_signed_lines(lines, ' ',
                         slice_cut(summary->before, 0, text_next_line(summary->before, 0)));
    } else if (shows_text) {
        add_signed_lines(lines, '-', summary->before);
        add_signed_lines(lines, '+', summary->after);
    }
    return buffer_ok(lines, error);
}

Audience differences_as_lines(Buffer *lines)
{
    return (Audience){lines, add_change_lines};
}

typedef struct {
    const Source *older, *newer;
    Slice text;
    Audience audience;
    size_t reached;
    Position position;
    const Node *reformatted; /* the last node whose layout was told of */
    Buffer path, before, after;
} Telling;

static bool tell_change(void *context, const Summary *summary, Error *error)
{
    Telling *telling = context;
    /* One line is enough for a subtree that was indented anew. */
    if (summary->is_layout && telling->reformatted &&
        node_within(summary->node, telling->reformatted))
        return true;
    if (summary->is_layout)
        telling->reformatted = summary->node;
    telling->position =
        position_from(telling->text, telling->reached, telling->position, summary->offset);
    telling->reached = summary->offset;
    buffer_clear(&telling->path);
    node_path(summary->node, &telling->path);
    if (!buffer_ok(&telling->path, error) ||
        !buffer_assign(&telling->before, summary->before, error) ||
        !buffer_assign(&telling->after, summary->after, error) ||
        !encoding_reveal_in(&telling->older->encoding, &telling->before, error) ||
        !encoding_reveal_in(&telling->newer->encoding, &telling->after, error))
        return false;
    Summary revealed = *summary;
    revealed.before = buffer_slice(&telling->before);
    revealed.after = buffer_slice(&telling->after);
    return telling->audience.change(telling->audience.context, &revealed, telling->path.data,
                                    telling->position, error);
}

bool differences_tell_of_file(Diff *diff, const Source *older, const Source *newer,
                              const Subjects *subjects, Audience audience, Error *error)
{
    Telling telling = {.older = older,
                       .newer = newer,
                       .text = diff->newer.text,
                       .audience = audience,
                       .position = {1, 1}};
    const bool ok = summary_each_change(diff, subjects, tell_change, &telling, error);
    buffer_free(&telling.path);
    buffer_free(&telling.before);
    buffer_free(&telling.after);
    return ok;
}

/* One file at the two ends. A path is NULL where the file is not. */
typedef struct {
    size_t file;
    const char *paths[2];
    Digest older;
    Traits traits[2];
    bool is_same; /* in content */
    Tracked *tracked;
} Ends;

typedef struct {
    Workspace *workspace;
    Span versions;
    DifferenceVisitor visitor;
} Comparing;

static bool tell_file(const Comparing *comparing, const Ends *ends, const Source *older,
                      const Source *newer, const Lineage *lineage, Error *error)
{
    const char *path = ends->paths[ends->paths[1] != NULL];
    const bool is_moved = ends->paths[0] && ends->paths[1] && strcmp(ends->paths[0], path) != 0;
    const char *state = !ends->paths[0]
                            ? "added"
                            : (!ends->paths[1] ? "removed" : (is_moved ? "renamed" : "modified"));
    if (ends->paths[0] && ends->paths[1] && !is_moved && slice_equal(older->raw, newer->raw))
        return true;
    Diff diff = {0};
    FileRules rules = {0};
    const FileDifference difference = {path,           is_moved ? ends->paths[0] : NULL,
                                       state,          ends->file,
                                       {older, newer}, ends->paths[1] ? &diff : NULL};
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

static bool load_version(const Comparing *comparing, const Ends *ends, size_t end, Buffer *content,
                         Source *source, Error *error)
{
    const size_t version = end ? comparing->versions.end : comparing->versions.start;
    return (!ends->paths[end] || repository_content(&comparing->workspace->repository, ends->file,
                                                    version, content, error)) &&
           commit_load_source(source, buffer_slice(content), ends->paths[end], ends->traits[end],
                              error);
}

static bool compare_file(const Comparing *comparing, const Ends *ends, Error *error)
{
    Workspace *workspace = comparing->workspace;
    const bool is_to_working = comparing->versions.end == WORKING_FILES;
    const bool is_from_reference = is_to_working && comparing->versions.start == workspace->version;
    Working working = {0};
    Buffer contents[2] = {{0}, {0}};
    Source sources[2] = {{.format = FORMAT_TEXT}, {.format = FORMAT_TEXT}};
    Steps steps = {0};
    Lineage lineage = {0};
    bool ok =
        (!ends->tracked || (working_load(workspace, ends->tracked, NULL, NULL, &working, error) &&
                            working_check(&working, error))) &&
        (is_from_reference || load_version(comparing, ends, 0, &contents[0], &sources[0], error)) &&
        (is_to_working || load_version(comparing, ends, 1, &contents[1], &sources[1], error));
    if (ok && !is_from_reference && ends->paths[0] && ends->paths[1])
        ok = is_to_working
                 ? incoming_lineage_since(workspace, ends->tracked, &working,
                                          comparing->versions.start, &sources[0], &lineage, error)
                 : repository_steps(&workspace->repository, ends->file, comparing->versions, &steps,
                                    error) &&
                       steps_lineage(&steps, &sources[0], ends->paths[0], NULL, &lineage, error);
    ok = ok && tell_file(comparing, ends, is_from_reference ? &working.base : &sources[0],
                         is_to_working ? &working.now : &sources[1],
                         is_from_reference ? &working.lineage : &lineage, error);
    for (size_t end = 0; end < COUNT_OF(sources); end++) {
        source_free(&sources[end]);
        buffer_free(&contents[end]);
    }
    steps_free(&steps);
    lineage_free(&lineage);
    working_free(&working);
    return ok;
}

typedef struct {
    ARRAY(Ends) files;
    Table by_number;
} Pairing;

static Ends *ends_of(Pairing *pairing, size_t file, Error *error)
{
    const size_t found = file ? table_get(&pairing->by_number, file) : 0;
    if (found && pairing->files.items)
        return &pairing->files.items[found - 1];
    return allocated(ARRAY_PUSH(&pairing->files, (Ends){.file = file}) &&
                         table_set(&pairing->by_number, file, pairing->files.count),
                     error)
               ? &ARRAY_LAST(&pairing->files)
               : NULL;
}

static bool pair_version(const Comparing *comparing, size_t end, Commit *listing, Pairing *pairing,
                         Error *error)
{
    Workspace *workspace = comparing->workspace;
    const size_t version = end ? comparing->versions.end : comparing->versions.start;
    if (!workspace_check_version(workspace, version, error) ||
        !repository_files(&workspace->repository, version, listing, error))
        return false;
    EACH (file, &listing->changes) {
        Ends *ends = ends_of(pairing, file->file, error);
        if (!ends)
            return false;
        ends->is_same = end && digest_equal(ends->older, file->digest);
        ends->paths[end] = file->path;
        ends->traits[end] = file->traits;
        ends->older = file->digest;
    }
    return true;
}

static bool pair_working(const Comparing *comparing, Pairing *pairing, Error *error)
{
    EACH (tracked, &comparing->workspace->files) {
        FileState state;
        Ends *ends = ends_of(pairing, tracked->base_path ? tracked->file : 0, error);
        if (!ends || !status_of_file(comparing->workspace, tracked, &state, error))
            return false;
        if (comparing->versions.start == comparing->workspace->version)
            *ends = (Ends){
                .file = ends->file, .paths = {tracked->base_path}, .older = tracked->reference};
        ends->is_same = state == STATE_UNCHANGED && digest_equal(ends->older, tracked->reference);
        ends->paths[1] = tracked->path;
        ends->tracked = tracked;
    }
    return true;
}

static int by_path(const void *a, const void *b)
{
    const Ends *left = a, *right = b;
    const char *first = left->paths[left->paths[1] != NULL],
               *second = right->paths[right->paths[1] != NULL];
    return strcmp(first ? first : "", second ? second : "");
}

static bool check_paths(Workspace *workspace, const Pairing *pairing, const Paths *paths,
                        Error *error)
{
    EACH (path, paths) {
        bool is_known = false;
        EACH (ends, &pairing->files)
            is_known |= tracking_is_selected(
                &(Tracked){.path = ends->paths[1], .base_path = ends->paths[0]},
                &(Paths){path, 1, 1});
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
    Commit listings[2] = {{0}, {0}};
    Pairing pairing = {0};
    bool ok = ((is_to_working && versions.start == workspace->version) ||
               pair_version(&comparing, 0, &listings[0], &pairing, error)) &&
              (is_to_working ? workspace_recognise_renames(workspace, NULL, error) &&
                                   pair_working(&comparing, &pairing, error)
                             : pair_version(&comparing, 1, &listings[1], &pairing, error)) &&
              check_paths(workspace, &pairing, paths, error);
    ARRAY_SORT(&pairing.files, by_path);
    EACH (ends, &pairing.files) {
        const Tracked names = {.path = ends->paths[1], .base_path = ends->paths[0]};
        if (ok && (names.path || names.base_path) && (!ends->is_same || is_renamed(&names)) &&
            (!paths->count || tracking_is_selected(&names, paths)))
            ok = compare_file(&comparing, ends, error);
    }
    commit_free(&listings[0]);
    commit_free(&listings[1]);
    ARRAY_FREE(&pairing.files);
    table_free(&pairing.by_number);
    return ok;
}
