#include "src/host/changes.h"

#include "merge/diff/diff.h"
#include "model/book/book.h"
#include "model/lineage/lineage.h"
#include "model/source/source.h"
#include "model/support/text.h"
#include "src/compare/difference.h"
#include "src/git/conflicts.h"
#include "src/host/hosting.h"
#include "src/host/workspaces.h"
#include "src/store/commit.h"
#include "src/workspace/connect.h"
#include "src/workspace/differences.h"
#include "src/workspace/history.h"
#include "src/workspace/undo.h"
#include "src/workspace/undo_log.h"
#include "src/workspace/working.h"
#include "src/workspace/workspace.h"

typedef struct {
    Buffer lines; /* first, as the context of audience_of_lines */
    const char *author;
} HistoryPage;

static bool add_heading(void *context, Stage stage, const Commit *commit, Error *error)
{
    enum { MESSAGE_LENGTH = 200 };
    HistoryPage *page = context;
    buffer_add_string(&page->lines, "# ");
    if (commit) {
        history_describe_version(commit, &page->lines);
        buffer_add_string(&page->lines, "  ");
        text_add_excerpt(&page->lines, slice_of(commit->message), MESSAGE_LENGTH);
    } else {
        history_describe_stage(stage, page->author, &page->lines);
    }
    buffer_add_byte(&page->lines, '\n');
    return buffer_ok(&page->lines, error);
}

/* Sets `*tracked` to NULL for a file that is not versioned. Close the workspace in any case. */
static bool open_if_tracked(Workspace *workspace, const char *given, const Tracked **tracked,
                            Error *error)
{
    Buffer root = {0};
    const char *path = NULL;
    *workspace = (Workspace){.lock = -1};
    const bool ok = workspace_find(given, &root, error) &&
                    (!root.size || host_open_workspace_of(workspace, given, &path, error));
    *tracked = ok && path ? workspace_editable(workspace, path) : NULL;
    buffer_free(&root);
    return ok;
}

static bool describe_history(void *context, const Edited *file, size_t offset, Buffer *lines,
                             Error *error)
{
    const Hosting *hosting = context;
    Workspace workspace;
    Working working = {0};
    HistoryPage page = {{0}, hosting->config.author};
    const HistoryReader reader = {add_heading, audience_of_lines(&page.lines)};
    Offsets nodes = {&offset, 1, 1};
    const Tracked *tracked = NULL;
    const bool ok =
        open_if_tracked(&workspace, file->path, &tracked, error) &&
        history_tell_unsaved(file, &nodes, reader, error) &&
        (!tracked || (workspace_connect(&workspace, error) &&
                      working_load(&workspace, tracked, NULL, NULL, &working, error) &&
                      working_check(&working, error) &&
                      history_tell_stored(&workspace, tracked, &working, &nodes, reader, error)));
    buffer_add(lines, buffer_slice(&page.lines));
    buffer_free(&page.lines);
    working_free(&working);
    workspace_close(&workspace);
    return ok && buffer_ok(lines, error);
}

static bool find_lineage(void *context, const char *given, Slice before, Slice now,
                         Lineage *lineage, Error *error)
{
    Workspace workspace;
    const Tracked *tracked = NULL;
    (void)context;
    lineage_free(lineage);
    /* A workspace that cannot be used must not keep anyone from saving. */
    const bool ok =
        open_if_tracked(&workspace, given, &tracked, error)
            ? !tracked || undo_log_lineage_since(&workspace, tracked, before, now, lineage, error)
            : error->kind != ERROR_MEMORY;
    workspace_close(&workspace);
    return ok;
}

static bool take_redline(void *redlines, const FileDifference *difference, Error *error)
{
    return difference_add_redline(difference, REDLINE_PLAIN, redlines, error);
}

static bool list_changes(void *context, const char *given, Redlines *redlines, Error *error)
{
    Workspace workspace;
    (void)context;
    const bool ok =
        workspace_open(&workspace, given, error) &&
        differences_tell(&workspace, (Span){workspace.version, WORKING_FILES}, &(Paths){0},
                         (DifferenceVisitor){take_redline, redlines}, error);
    workspace_close(&workspace);
    return ok;
}

static bool compare(void *context, const Edited *file, Redlines *redlines, Error *error)
{
    const Project *project = &((const Hosting *)context)->host.project;
    Workspace workspace;
    Working working = {0};
    const Tracked *tracked = NULL;
    Edited inside = *file;
    Buffer committed = {0};
    Source older = {0}, newer = {0};
    FileSettings settings = {0};
    Diff diff = {0};
    bool ok = open_if_tracked(&workspace, file->path, &tracked, error);
    inside.path = tracked ? tracked->path : file->path;
    ok = ok && (!tracked || working_load(&workspace, tracked, &inside, NULL, &working, error));
    const Slice before =
        tracked ? working.base.raw
                : (git_read_head(file->path, &committed) ? buffer_slice(&committed) : file->loaded);
    const Lineage *lineage =
        tracked ? &working.lineage : (slice_equal(before, file->loaded) ? file->lineage : NULL);
    ok = ok && source_load_part(&older, before, file->path, error) &&
         source_load_part(&newer, file->edited, file->path, error);
    /* The places must count in the editor's text, which writing may have changed. */
    if (ok && !slice_equal(newer.text, file->text))
        lineage = NULL;
    newer.text = file->text;
    (void)project->find_settings(project->rules, file->path, file->text, &settings, &(Error){0});
    const FileDifference difference = {file->path,       NULL, REDLINE_MODIFIED, 0,
                                       {&older, &newer}, &diff};
    ok = ok && difference_match(&diff, difference.sources, lineage, &settings.vocabulary, error) &&
         difference_add_redline(&difference, REDLINE_WITH_PANES | REDLINE_WITH_REVERSALS, redlines,
                                error);
    diff_free(&diff);
    file_settings_free(&settings);
    source_free(&older);
    source_free(&newer);
    buffer_free(&committed);
    working_free(&working);
    workspace_close(&workspace);
    return ok;
}

void host_install_changes(Host *host)
{
    host->describe_history = describe_history;
    host->find_lineage = find_lineage;
    host->list_changes = list_changes;
    host->compare = compare;
}
