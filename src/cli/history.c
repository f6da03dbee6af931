/* pleach diff, log, show, blame and verify */
#include "src/workspace/history.h"
#include "model/xml/xpath.h"
#include "src/cli/commands.h"
#include "src/cli/here.h"
#include "src/cli/print.h"
#include "src/config.h"
#include "src/remote/ssh.h"

/* JSON for a list of files or versions, each with a list of changes that is closed by the next. */
typedef struct {
    Json *json;
    bool has_open_entry;
} Listing;

static void close_entry(Listing *listing)
{
    if (listing->has_open_entry) {
        json_end_array(listing->json);
        json_end_object(listing->json);
    }
    listing->has_open_entry = false;
}

static void begin_listing(Listing *listing, const char *key)
{
    if (listing->json) {
        json_begin_object(listing->json, NULL);
        json_begin_array(listing->json, key);
    }
}

static void end_listing(Listing *listing)
{
    if (listing->json) {
        close_entry(listing);
        json_end_array(listing->json);
        json_end_object(listing->json);
    }
}

static bool write_file(void *context, const char *path, const char *from, const char *state,
                       Error *error)
{
    Listing *listing = context;
    (void)error;
    close_entry(listing);
    json_begin_object(listing->json, NULL);
    json_string(listing->json, "path", path);
    json_string(listing->json, "state", state);
    json_string(listing->json, "from", from);
    json_begin_array(listing->json, "changes");
    listing->has_open_entry = true;
    return true;
}

static bool tell_change(void *context, const Summary *summary, const char *node, Position position,
                        Error *error)
{
    Json *json = ((Listing *)context)->json;
    if (!json) {
        Buffer lines = {0};
        const bool ok = lines_audience(&lines).change(&lines, summary, node, position, error);
        print_described(buffer_slice(&lines));
        buffer_free(&lines);
        return ok;
    }
    json_begin_object(json, NULL);
    json_string(json, "action", summary->verb);
    json_string(json, "kind", node_kind_name(summary->kind));
    json_string(json, "node", node);
    json_number(json, "line", position.line);
    json_number(json, "column", position.column);
    json_text(json, "before", summary->before);
    json_text(json, "after", summary->after);
    json_end_object(json);
    return true;
}

static bool diff(Here *here, Error *error)
{
    const Slice range = slice_of(has_option(here->arguments, OPTION_REVISION)
                                     ? here->arguments->values[OPTION_REVISION]
                                     : "");
    const size_t colon = slice_find_byte(range, 0, ':');
    Span versions = {here->workspace.version, WORKING_FILES};
    if ((has_option(here->arguments, OPTION_REVISION) &&
         !parse_number(slice_cut(range, 0, colon), "the version", &versions.start, error)) ||
        (colon < range.size &&
         !parse_number(slice_from(range, colon + 1), "the second version", &versions.end, error)))
        return false;
    Listing listing = {here->json, false};
    Buffer lines = {0};
    begin_listing(&listing, "files");
    const bool ok = tell_differences(
        &here->workspace, versions, &here->paths,
        here->json ? (Audience){&listing, write_file, tell_change} : lines_audience(&lines), error);
    end_listing(&listing);
    print_described(buffer_slice(&lines));
    buffer_free(&lines);
    return ok;
}

bool run_diff(const Arguments *arguments, Error *error)
{
    return work_here(arguments, SIZE_MAX, diff, error);
}

static void write_version(Listing *listing, const Commit *commit, const char *const *actions)
{
    Json *json = listing->json;
    close_entry(listing);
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
    Listing *listing = context;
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

static bool log_versions(Here *here, Listing *listing, Error *error)
{
    Repository *repository = &here->workspace.repository;
    size_t head = 0, file = 0;
    bool ok = repository_head(repository, &head, error) &&
              (!here->paths.count || find_file(here, head, &file, error));
    if (ok)
        begin_listing(listing, "versions");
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
        end_listing(listing);
    return ok;
}

static bool load_named(Here *here, const Tracked **tracked, Working *working, Error *error)
{
    *working = (Working){0};
    return workspace_connect(&here->workspace, error) &&
           (*tracked = workspace_require(&here->workspace, here->paths.items[0], error)) &&
           working_load(&here->workspace, *tracked, NULL, NULL, working, error) &&
           working_check(working, error);
}

typedef struct {
    Listing listing; /* first, as the context of tell_change */
    const char *author;
    bool has_versions;
} NodeLog;

/* JSON has what is not committed under a key of its own, before the versions. */
static void begin_versions(NodeLog *log)
{
    Json *json = log->listing.json;
    if (json && !log->has_versions) {
        close_entry(&log->listing);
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

static bool log_node(Here *here, Listing *listing, Error *error)
{
    const Tracked *tracked = NULL;
    Working working;
    Tree tree;
    Nodes nodes = {0};
    Offsets starts = {0};
    Config config = {0};
    bool ok = load_named(here, &tracked, &working, error) && config_load(&config, error);
    tree_init(&tree, working.now.text, working.now.format);
    ok = ok && xpath_select(&tree, here->arguments->values[OPTION_NODE], &nodes, error);
    EACH (node, &nodes)
        ok = ok && allocated(ARRAY_PUSH(&starts, (*node)->kind == NODE_ROOT ? scan_prolog(tree.text)
                                                                            : (*node)->span.start),
                             error);
    if (ok) {
        NodeLog log = {*listing, config.author, false};
        begin_listing(&log.listing, "uncommitted");
        ok = history_tell_stored(&here->workspace, tracked, &working, &starts,
                                 (HistoryReader){tell_heading, {&log, NULL, tell_change}}, error);
        begin_versions(&log);
        end_listing(&log.listing);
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
    Listing listing = {here->json, false};
    return workspace_connect(&here->workspace, error) &&
           (has_option(here->arguments, OPTION_NODE) ? log_node : log_versions)(here, &listing,
                                                                                error);
}

bool run_log(const Arguments *arguments, Error *error)
{
    if (has_option(arguments, OPTION_NODE) && !arguments->count)
        return FAIL(error, "pleach log: --node needs the FILE that the node is in");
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
    return work_here(arguments, 1, show, error);
}

static void tell_blamed(Json *json, Credit credit, size_t line, Slice text)
{
    if (json) {
        json_begin_object(json, NULL);
        json_number(json, "line", line);
        json_number(json, "version", credit.version);
        json_string(json, "author", credit.author);
        json_text(json, "text", text);
        json_end_object(json);
        return;
    }
    print_part(INK_NOTICE, "%4.0zu %-13s", credit.version,
               credit.author ? credit.author : "(uncommitted)");
    print_part(INK_FAINT, " %4zu: ", line);
    print_lines(INK_PLAIN, "", text);
}

/* One row for each run of a line that comes from one version. */
static bool blame(Here *here, Error *error)
{
    const Tracked *tracked = NULL;
    Working working;
    Blame found = {0};
    Listing listing = {here->json, false};
    Buffer run = {0};
    bool ok = load_named(here, &tracked, &working, error) &&
              find_blame(&here->workspace, tracked, &working, &found, error);
    const Slice text = working.now.text;
    Position position = {1, 1};
    if (ok)
        begin_listing(&listing, "runs");
    for (size_t first = 0, last = 0, reached = 0; ok && first < found.words.count; first = ++last) {
        const Blamed *words = found.words.items;
        const size_t line = position.line, start = words[first].span.start;
        position = position_from(text, reached, position, start);
        reached = start;
        while (
            last + 1 < found.words.count &&
            words[last + 1].credit.version == words[first].credit.version &&
            position_of(slice_cut(text, words[last].span.end, words[last + 1].span.start), SIZE_MAX)
                    .line == 1)
            last++;
        ok = buffer_assign(&run,
                           slice_cut(text, position.line > line ? line_start(text, start) : start,
                                     words[last].span.end),
                           error) &&
             encoding_reveal_in(&working.now.encoding, &run, error);
        tell_blamed(here->json, words[first].credit, position.line, buffer_slice(&run));
    }
    if (ok)
        end_listing(&listing);
    buffer_free(&run);
    blame_free(&found);
    working_free(&working);
    return ok;
}

bool run_blame(const Arguments *arguments, Error *error)
{
    return work_here(arguments, 1, blame, error);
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
