/* pleach log, show and verify */
#include "src/workspace/history.h"
#include "model/xml/xpath.h"
#include "src/cli/commands.h"
#include "src/cli/here.h"
#include "src/cli/listing.h"
#include "src/cli/print.h"
#include "src/config.h"
#include "src/remote/ssh.h"

static void write_version(JsonListing *listing, const Commit *commit, const char *const *actions)
{
    Json *json = listing->json;
    listing_close_entry(listing);
    json_begin_object(json, NULL);
    json_number(json, "version", commit->number);
    json_string(json, "author", commit->author);
    json_number(json, "time", (size_t)commit->time);
    json_string(json, "message", commit->message);
    json_begin_array(json, commit->changes.count ? "files" : "changes");
    listing->has_open_entry = true;
    EACH (change, &commit->changes) {
        json_begin_object(json, NULL);
        json_string(json, "path", change->path);
        json_string(json, "action", actions[change->action]);
        json_end_object(json);
    }
}

static bool tell_version(void *context, const Commit *commit, Error *error)
{
    static const char *const actions[] = {
        [FILE_ADDED] = "added", [FILE_EDITED] = "modified", [FILE_REMOVED] = "removed"};
    JsonListing *listing = context;
    Buffer line = {0};
    if (listing->json) {
        write_version(listing, commit, actions);
        return true;
    }
    describe_version(commit, &line);
    print_part(INK_BOLD, "%s", buffer_string(&line));
    print_end();
    print_lines(INK_PLAIN, "    ", slice_of(commit->message));
    EACH (change, &commit->changes) {
        print_part(INK_FAINT, "    %-9s%s", actions[change->action], change->path);
        print_end();
    }
    const bool ok = buffer_ok(&line, error);
    buffer_free(&line);
    return ok;
}

/* The file that has the path in this workspace, or that last had it up to `version`; 0 if it is
 * new. */
static bool find_file(Here *here, size_t version, size_t *file, Error *error)
{
    const char *path = here->paths.items[0];
    const Tracked *tracked = workspace_tracked(&here->workspace, path);
    *file = tracked && tracked->base_path ? tracked->file : 0;
    return *file || (repository_find(&here->workspace.repository, path, version, file, error) &&
                     (*file || workspace_require(&here->workspace, path, error)));
}

static bool log_versions(Here *here, JsonListing *listing, Error *error)
{
    Repository *repository = &here->workspace.repository;
    size_t head = 0, file = 0;
    bool ok = repository_head(repository, &head, error) &&
              (!here->paths.count || find_file(here, head, &file, error));
    if (ok)
        listing_begin(listing, "versions");
    const bool has_begun = ok;
    for (size_t version = head; ok && version > 0; version--) {
        Commit commit = {0};
        bool is_wanted = !here->paths.count;
        ok = repository_commit(repository, version, WITHOUT_PAYLOADS, &commit, error);
        EACH (change, &commit.changes)
            is_wanted |= change->file == file;
        ok = ok && (!is_wanted || tell_version(listing, &commit, error));
        commit_free(&commit);
    }
    if (has_begun)
        listing_end(listing);
    return ok;
}

typedef struct {
    JsonListing listing; /* first, as the context of listing_tell_change */
    const char *author;
    bool has_versions;
} NodeLog;

/* JSON has what is not committed under a key of its own, before the versions. */
static void begin_versions(NodeLog *log)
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
    NodeLog *log = context;
    Json *json = log->listing.json;
    if (commit) {
        begin_versions(log);
        return tell_version(&log->listing, commit, error);
    }
    if (json) {
        json_begin_object(json, NULL);
        json_string(json, "author", log->author);
        json_begin_array(json, "changes");
        return log->listing.has_open_entry = true;
    }
    Buffer line = {0};
    describe_stage(stage, log->author, &line);
    print_part(INK_BOLD, "%s", buffer_string(&line));
    print_end();
    const bool ok = buffer_ok(&line, error);
    buffer_free(&line);
    return ok;
}

static bool log_node(Here *here, JsonListing *listing, Error *error)
{
    const Tracked *tracked = NULL;
    Working working;
    Tree tree;
    Nodes nodes = {0};
    Offsets starts = {0};
    Config config = {0};
    bool ok = here_load_file(here, &tracked, &working, error) && config_load(&config, error);
    tree_init(&tree, working.now.text, working.now.format);
    ok = ok && xpath_select(&tree, here->arguments->values[OPTION_NODE], &nodes, error);
    EACH (node, &nodes)
        ok = ok && allocated(ARRAY_PUSH(&starts, (*node)->kind == NODE_ROOT ? scan_prolog(tree.text)
                                                                            : (*node)->span.start),
                             error);
    if (ok) {
        NodeLog log = {*listing, config.author, false};
        listing_begin(&log.listing, "uncommitted");
        ok = history_tell_stored(&here->workspace, tracked, &working, &starts,
                                 (HistoryReader){tell_heading, {&log, listing_tell_change}}, error);
        begin_versions(&log);
        listing_end(&log.listing);
    }
    config_free(&config);
    ARRAY_FREE(&starts);
    ARRAY_FREE(&nodes);
    tree_free(&tree);
    working_free(&working);
    return ok;
}

static bool log_here(Here *here, Error *error)
{
    JsonListing listing = {here->json, false};
    return workspace_connect(&here->workspace, error) &&
           (has_option(here->arguments, OPTION_NODE) ? log_node : log_versions)(here, &listing,
                                                                                error);
}

bool run_log(const Arguments *arguments, Error *error)
{
    if (has_option(arguments, OPTION_NODE) && !arguments->count)
        return FAIL(error, "pleach log: --node needs the FILE that the node is in");
    print_hold();
    return work_here(arguments, 1, log_here, error);
}

/* A path names the file that had it then, or else the one that has it now. */
static bool show(Here *here, Error *error)
{
    Workspace *workspace = &here->workspace;
    const char *path = here->paths.items[0];
    const Tracked *tracked = workspace_tracked(workspace, path);
    Commit listing = {0};
    Buffer content = {0};
    size_t version = 0, file = 0;
    bool ok = chosen_version(here->arguments, workspace->version, &version, error) &&
              workspace_check_version(workspace, version, error) &&
              repository_files(&workspace->repository, version, &listing, error);
    EACH (listed, &listing.changes)
        if (strcmp(listed->path, path) == 0 ||
            (!file && tracked && tracked->base_path && listed->file == tracked->file))
            file = listed->file;
    ok = ok && (file || FAIL(error, "%s: version %zu has no such file", path, version)) &&
         repository_content(&workspace->repository, file, version, &content, error);
    if (ok)
        print_raw(buffer_slice(&content));
    commit_free(&listing);
    buffer_free(&content);
    return ok;
}

bool run_show(const Arguments *arguments, Error *error)
{
    print_hold();
    return work_here(arguments, 1, show, error);
}

static bool verify_repository(Repository *repository, Json *json, Error *error)
{
    size_t head = 0, file_versions = 0;
    if (!repository_verify(repository, &file_versions, error) ||
        !repository_head(repository, &head, error))
        return false;
    if (json) {
        json_begin_object(json, NULL);
        json_bool(json, "ok", true);
        json_number(json, "versions", head);
        json_number(json, "file_versions", file_versions);
        json_end_object(json);
    } else {
        print_line("The repository is sound: %zu version%s rebuilt and checked", head,
                   plural(head));
    }
    return true;
}

static bool verify_here(Here *here, Error *error)
{
    Buffer content = {0};
    bool ok = workspace_connect(&here->workspace, error);
    EACH (tracked, &here->workspace.files)
        ok = ok && (!tracked->base_path ||
                    contents_get(&here->workspace.database, tracked->reference, &content, error));
    buffer_free(&content);
    return ok && verify_repository(&here->workspace.repository, here->json, error);
}

bool run_verify(const Arguments *arguments, Error *error)
{
    Repository repository = {0};
    Json json = {0};
    if (arguments->count && is_ssh_address(arguments->operands[0]))
        return FAIL(error, "%s: run pleach verify on that machine, or in a workspace of it",
                    arguments->operands[0]);
    const bool ok =
        !arguments->count
            ? work_here(arguments, 0, verify_here, error)
            : repository_open(&repository, arguments->operands[0], error) &&
                  verify_repository(&repository, has_option(arguments, OPTION_JSON) ? &json : NULL,
                                    error);
    repository_close(&repository);
    /* Finding damage is what this command is for: a failed check, not an error. */
    if (!ok && error->kind == ERROR_DAMAGED)
        error->kind = ERROR_REFUSED;
    return ok;
}
