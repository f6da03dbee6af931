#include "src/cli/log.h"

#include "model/tree/scan.h"
#include "model/xml/xpath.h"
#include "src/cli/here.h"
#include "src/cli/listing.h"
#include "src/cli/print.h"
#include "src/settings/config.h"
#include "src/store/tags.h"
#include "src/system/folders.h"
#include "src/workspace/connect.h"
#include "src/workspace/history.h"

typedef struct {
    JsonListing listing;
    Tags tags;
    Span versions; /* both ends included */
    bool has_range;
    size_t left; /* of the limit */
    /* Of a node's history. */
    const char *author; /* of what is not committed; NULL in any other log */
    bool has_versions;  /* their list has begun */
    bool is_muted;      /* the changes under the last heading are not wanted */
} Log;

static bool is_wanted(const Log *log, size_t version)
{
    return log->left && version >= log->versions.start && version <= log->versions.end;
}

static const char *action_of(const FileChange *change)
{
    if (change->action == FILE_REMOVED)
        return "removed";
    if (!change->from)
        return "added";
    return change_is_rename(change) ? "renamed" : "modified";
}

static void write_version(Log *log, const Commit *commit)
{
    Json *json = log->listing.json;
    listing_close_entry(&log->listing);
    json_begin_object(json, NULL);
    json_number(json, "version", commit->number);
    json_string(json, "author", commit->author);
    json_number(json, "time", (size_t)commit->time);
    json_string(json, "message", commit->message);
    json_begin_array(json, "tags");
    EACH (tag, &log->tags.all)
        if (tag->version == commit->number)
            json_string(json, NULL, tag->name);
    json_end_array(json);
    json_begin_array(json, log->author ? "changes" : "files");
    log->listing.has_open_entry = true;
    EACH (change, &commit->changes) {
        json_begin_object(json, NULL);
        json_string(json, "path", change->path);
        json_string(json, "action", action_of(change));
        json_string(json, "from", change_is_rename(change) ? change->from : NULL);
        json_end_object(json);
    }
}

static void tell_version(Log *log, const Commit *commit)
{
    Buffer line = {0};
    log->left--;
    if (log->listing.json) {
        write_version(log, commit);
        return;
    }
    history_describe_version(commit, &line);
    print_buffer(INK_BOLD, &line);
    EACH (tag, &log->tags.all)
        if (tag->version == commit->number)
            print_part(INK_NOTICE, "  [%s]", tag->name);
    print_end();
    print_lines(INK_PLAIN, "    ", slice_of(commit->message));
    EACH (change, &commit->changes) {
        print_part(INK_FAINT, "    %-9s%s%s%s", action_of(change), change->path,
                   change_is_rename(change) ? " from " : "",
                   change_is_rename(change) ? change->from : "");
        print_end();
    }
    buffer_free(&line);
}

/* One file through its renames, or whatever lies in a folder; "" stands for everything. */
typedef struct {
    size_t file;
    const char *folder;
} LogScope;

/* What has the path in this workspace comes before what once had it. */
static bool find_scope(Here *here, size_t head, LogScope *scope, Error *error)
{
    Workspace *workspace = &here->workspace;
    const char *path = here->paths.count ? here->paths.items[0] : "";
    const Tracked *tracked = workspace_tracked(workspace, path);
    bool is_folder = !*path;
    *scope = (LogScope){tracked && tracked->base_path ? tracked->file : 0, NULL};
    if (!tracked && !is_folder &&
        !repository_had_folder(&workspace->repository, path, &is_folder, error))
        return false;
    scope->folder = is_folder ? path : NULL;
    return is_folder || scope->file ||
           (repository_find(&workspace->repository, path, head, &scope->file, error) &&
            (scope->file || tracking_check_selection(workspace, &here->paths, error)));
}

static bool concerns(const FileChange *change, LogScope scope)
{
    if (!scope.folder)
        return change->file == scope.file;
    return !*scope.folder || path_below(change->path, scope.folder) ||
           (change->from && path_below(change->from, scope.folder));
}

static bool log_versions(Here *here, Log *log, Error *error)
{
    LogScope scope;
    if (!find_scope(here, log->versions.end, &scope, error))
        return false;
    bool ok = true;
    workspace_unlock(&here->workspace);
    listing_begin(&log->listing, "versions");
    for (size_t version = log->versions.end; ok && version && is_wanted(log, version); version--) {
        Commit commit = {0};
        size_t kept = 0;
        ok = repository_commit(&here->workspace.repository, version, WITHOUT_PAYLOADS, &commit,
                               error);
        EACH (change, &commit.changes)
            if (concerns(change, scope))
                commit.changes.items[kept++] = *change;
        commit.changes.count = kept;
        /* A version that changes no file is still in the log of everything. */
        if (ok && (kept || (scope.folder && !*scope.folder)))
            tell_version(log, &commit);
        commit_free(&commit);
    }
    listing_end(&log->listing);
    return ok;
}

/* JSON has what is not committed under a key of its own, before the versions. */
static void begin_versions(Log *log)
{
    Json *json = log->listing.json;
    if (json && !log->has_versions) {
        listing_close_entry(&log->listing);
        json_end_array(json);
        json_begin_array(json, "versions");
    }
    log->has_versions = true;
}

static bool tell_heading(void *context, Stage stage, const Commit *commit, Error *error)
{
    Log *log = context;
    Json *json = log->listing.json;
    (void)error;
    log->is_muted = commit ? !is_wanted(log, commit->number) : log->has_range;
    if (log->is_muted)
        return true;
    if (commit) {
        begin_versions(log);
        tell_version(log, commit);
        return true;
    }
    if (json) {
        json_begin_object(json, NULL);
        json_string(json, "author", log->author);
        json_begin_array(json, "changes");
        log->listing.has_open_entry = true;
        return true;
    }
    Buffer line = {0};
    history_describe_stage(stage, log->author, &line);
    print_buffer(INK_BOLD, &line);
    print_end();
    buffer_free(&line);
    return true;
}

static bool tell_node_change(void *context, const Summary *summary, const char *node,
                             Position position, Error *error)
{
    Log *log = context;
    return log->is_muted || listing_tell_change(&log->listing, summary, node, position, error);
}

static bool log_node(Here *here, Log *log, Error *error)
{
    const Tracked *tracked = NULL;
    Working working;
    Tree tree;
    Nodes nodes = {0};
    Offsets starts = {0};
    Config config = {0};
    bool ok = here_load_file(here, &tracked, &working, error) && config_load(&config, error);
    workspace_unlock(&here->workspace);
    tree_init(&tree, working.now.text, working.now.format);
    ok = ok && xpath_select(&tree, here->arguments->values[OPTION_NODE], &nodes, error);
    EACH (node, &nodes)
        ok = ok && allocated(ARRAY_PUSH(&starts, (*node)->kind == NODE_ROOT ? scan_prolog(tree.text)
                                                                            : (*node)->span.start),
                             error);
    if (ok) {
        log->author = config.author;
        listing_begin(&log->listing, "uncommitted");
        ok = history_tell_stored(&here->workspace, tracked, &working, &starts,
                                 (HistoryReader){tell_heading, {log, tell_node_change}}, error);
        begin_versions(log);
        listing_end(&log->listing);
    }
    config_free(&config);
    ARRAY_FREE(&starts);
    ARRAY_FREE(&nodes);
    tree_free(&tree);
    working_free(&working);
    return ok;
}

static bool choose_versions(Here *here, Log *log, Error *error)
{
    const char *limit = here->arguments->values[OPTION_LIMIT];
    Span ends = {0};
    bool is_single = false;
    if (!repository_head(&here->workspace.repository, &ends.end, error) ||
        !here_chosen_range(here, &ends, &is_single, error) ||
        (limit && !arguments_parse_number(slice_of(limit), "the limit", &log->left, error)))
        return false;
    ends.end = is_single ? ends.start : ends.end;
    log->versions = (Span){min_size(ends.start, ends.end), max_size(ends.start, ends.end)};
    return !log->has_range || workspace_check_version(&here->workspace, log->versions.end, error);
}

static bool log_here(Here *here, Error *error)
{
    Log log = {.listing.json = here->json,
               .has_range = has_option(here->arguments, OPTION_REVISION),
               .left = SIZE_MAX};
    const bool ok =
        workspace_connect(&here->workspace, error) && choose_versions(here, &log, error) &&
        tags_read(&here->workspace.repository, &log.tags, error) &&
        (has_option(here->arguments, OPTION_NODE) ? log_node : log_versions)(here, &log, error);
    tags_free(&log.tags);
    return ok;
}

bool cli_log(const Arguments *arguments, Error *error)
{
    if (has_option(arguments, OPTION_NODE) && !arguments->count)
        return FAIL(error, "pleach log: --node needs the FILE that the node is in");
    print_hold();
    return here_run(arguments,
                    (HereTask){.work = log_here, .path_count = 1, .fetching = FETCH_IF_POSSIBLE},
                    error);
}
