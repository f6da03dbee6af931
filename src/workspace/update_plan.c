/* Files are paired by their numbers, so a rename and an edit of one file are independent. The plan
 * is made in four passes:
 *
 * 1. The files that the workspace has from the repository: each is left alone, taken as it comes,
 *    merged, or asked about.
 * 2. The files that are new there. One that was added here under the same name is merged with it.
 * 3. The files that were added here in a folder that has moved there, which follow it.
 * 4. The names that two files would get.
 *
 * Contents are loaded only to merge or to ask. A file that is simply taken is read when the update
 * is applied, one at a time. */
#include "src/workspace/update_plan.h"

#include "merge/diff/common.h"
#include "model/xml/xpath.h"
#include "src/system/files.h"
#include "src/workspace/connect.h"
#include "src/workspace/disk.h"
#include "src/workspace/incoming.h"
#include "src/workspace/recognising.h"
#include "src/workspace/update_paths.h"

static const Edited *find_edited(const Update *update, const char *path)
{
    for (size_t i = 0; path && i < update->request.edited_count; i++)
        if (strcmp(update->request.edited[i].path, path) == 0 &&
            workspace_editable(update->workspace, path))
            return &update->request.edited[i];
    return NULL;
}

static FileUpdate *add_file(Update *update, const Tracked *tracked, const FileChange *remote,
                            Error *error)
{
    FileUpdate *file = calloc(1, sizeof *file);
    if (!file || !ARRAY_PUSH(&update->files, file)) {
        free(file);
        (void)out_of_memory(error);
        return NULL;
    }
    file->tracked = tracked ? *tracked : (Tracked){0};
    file->remote = remote;
    file->edited = find_edited(update, file->tracked.path);
    file->name =
        file->tracked.path ? file->tracked.path : (remote ? remote->path : file->tracked.base_path);
    if (tracked && !status_of_file(update->workspace, &file->tracked, &file->state, error))
        return NULL;
    if (file->edited && file->tracked.base_path)
        file->state = digest_equal(digest_of(file->edited->edited), file->tracked.reference)
                          ? STATE_UNCHANGED
                          : STATE_MODIFIED;
    return file;
}

static bool load(Update *update, FileUpdate *file, Error *error)
{
    Workspace *workspace = update->workspace;
    const size_t number = file->remote ? file->remote->file : file->tracked.file;
    if (file->is_loaded)
        return true;
    file->is_loaded = true;
    if (!working_load(workspace, &file->tracked, file->edited, update->request.options,
                      &file->working, error) ||
        !steps_read(&workspace->repository, number, (Span){update->from, update->to}, &file->steps,
                    error) ||
        (file->remote && !incoming_content(workspace, &file->tracked, file->remote,
                                           (Span){update->from, update->to},
                                           &file->working.reference, &file->incoming, error)))
        return false;
    EACH (pin, &file->working.pins)
        file->is_locked |= pin->kind == PIN_LOCK;
    return true;
}

static MergeRequest request_for(const Update *update, FileUpdate *file)
{
    return (MergeRequest){
        .name = file->name,
        .authors = {update->request.author, incoming_last_credit(&file->steps).author},
        .credit = incoming_credit,
        .versions = &file->steps};
}

static bool keep_merge(Update *update, const MergeRequest *request, Merge **merge, Error *error)
{
    *merge = merge_open(request, error);
    if (!*merge)
        error_prefix(error, "%s: ", request->name);
    return *merge && allocated(ARRAY_PUSH(&update->merges, *merge), error);
}

static bool ask(Update *update, FileUpdate *file, Question question, const char *reason,
                Slice local, Slice remote, Error *error)
{
    MergeRequest request = request_for(update, file);
    request.question = reason;
    request.files[VERSION_LOCAL] = local;
    request.files[VERSION_REMOTE] = remote;
    request.options = &file->working.rules.options;
    return keep_merge(update, &request, &file->questions[question], error);
}

/* Two files that were added under one name have no base, so one is made of what they share. */
static bool find_common_base(FileUpdate *file, Error *error)
{
    Source incoming = {0};
    const bool ok =
        working_check(&file->working, error) &&
        commit_load_source(&incoming, buffer_slice(&file->incoming), file->name,
                           file->remote->traits, error) &&
        common_base_make(&file->working.now, &incoming, &file->working.rules.settings.vocabulary,
                         &file->common, error);
    source_free(&incoming);
    return ok;
}

static bool merge_content(Update *update, FileUpdate *file, Error *error)
{
    Working *working = &file->working;
    if (!load(update, file, error) ||
        !(file->tracked.base_path
              ? incoming_lineage(&file->steps, &working->base, file->tracked.base_path,
                                 &working->rules.settings.vocabulary, &file->lineage, error)
              : find_common_base(file, error)))
        return false;
    MergeRequest request = request_for(update, file);
    request.files[VERSION_BASE] =
        file->common.size ? buffer_slice(&file->common) : working->base.raw;
    if ((file->remote->traits.kind == KIND_LINK ||
         disk_kind(update->workspace, &file->tracked) == KIND_LINK) &&
        !slice_equal(working->base.raw, working->now.raw))
        request.question = "both changed the file, and it is a link";
    request.files[VERSION_LOCAL] = working->now.raw;
    request.files[VERSION_REMOTE] = buffer_slice(&file->incoming);
    request.lineages[SIDE_LOCAL] = file->common.size ? NULL : &working->lineage;
    request.lineages[SIDE_REMOTE] = &file->lineage;
    request.pins = &working->pins;
    request.xpath_matches = update->xpath_matches;
    file_rules_apply(&working->rules, &request);
    return keep_merge(update, &request, &file->content, error);
}

static bool has_lock_options(const Update *update)
{
    return update->request.options && update->request.options->xpaths[PIN_LOCK].count;
}

/* Notes which of the options' XPaths select something in a file that is not merged. */
static bool find_xpath_matches(Update *update, Working *working, bool *has_lock, Error *error)
{
    bool ok = working_check(working, error);
    for (PinKind kind = 0; ok && working->now.format == FORMAT_XML && kind < PIN_KIND_COUNT;
         kind++) {
        const Strings *xpaths = &update->request.options->xpaths[kind];
        for (size_t i = 0; ok && i < xpaths->count; i++) {
            Tree tree;
            Nodes nodes = {0};
            tree_init(&tree, working->now.text, FORMAT_XML);
            ok =
                xpath_select_all(&tree, &(Strings){&xpaths->items[i], 1, 1}, &nodes, NULL, error) &&
                allocated(!nodes.count || ARRAY_PUSH(&update->xpath_matches[kind], i), error);
            *has_lock |= kind == PIN_LOCK && nodes.count;
            ARRAY_FREE(&nodes);
            tree_free(&tree);
        }
    }
    return ok;
}

static bool plan_remote_removal(Update *update, FileUpdate *file, Error *error)
{
    if (file->state == STATE_REMOVED || file->state == STATE_MISSING)
        return true;
    if (!load(update, file, error) ||
        (has_lock_options(update) &&
         !find_xpath_matches(update, &file->working, &file->is_locked, error)))
        return false;
    return file->is_locked ||
           (file->state == STATE_UNCHANGED && !tracked_is_renamed(&file->tracked)) ||
           ask(update, file, QUESTION_PRESENCE,
               "the file was changed here, and removed in the repository", file->working.now.raw,
               slice_of("(the file is removed)\n"), error);
}

static bool plan_remote_change(Update *update, FileUpdate *file, Error *error)
{
    const Tracked *tracked = &file->tracked;
    const char *shown = update->request.shown;
    bool is_pinned = false;
    if (file->state == STATE_REMOVED)
        return load(update, file, error) &&
               ask(update, file, QUESTION_PRESENCE,
                   "the file was removed here, and changed in the repository",
                   slice_of("(the file is removed)\n"), buffer_slice(&file->incoming), error);
    const bool has_two_names = tracked_is_renamed(tracked) &&
                               strcmp(file->remote->path, tracked->base_path) != 0 &&
                               strcmp(file->remote->path, tracked->path) != 0;
    if (!working_has_pins(update->workspace, tracked, &is_pinned, error))
        return false;
    if (has_two_names && (!load(update, file, error) ||
                          !ask(update, file, QUESTION_NAME, "both renamed the file",
                               slice_of(tracked->path), slice_of(file->remote->path), error)))
        return false;
    if (digest_equal(file->remote->digest, tracked->reference))
        return load(update, file, error);
    const bool merges = file->state == STATE_MODIFIED || is_pinned || has_lock_options(update) ||
                        (shown && strcmp(shown, tracked->path) == 0);
    return !merges || merge_content(update, file, error);
}

static bool plan_known_files(Update *update, Table *known, Error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < update->listing.changes.count; i++)
        ok = allocated(table_set(&update->by_number, update->listing.changes.items[i].file, i + 1),
                       error);
    EACH (tracked, &update->workspace->files) {
        const FileChange *remote = update_remote_of(update, tracked);
        if (!ok || !tracked->base_path)
            continue;
        const bool is_moved = remote && strcmp(remote->path, tracked->base_path) != 0;
        update->has_moves[SIDE_REMOTE] |= is_moved;
        update->has_moves[SIDE_LOCAL] |= tracked_is_renamed(tracked);
        ok = allocated(table_set(known, tracked->file, 1), error);
        const bool is_same = remote && !is_moved &&
                             digest_equal(remote->digest, tracked->reference) &&
                             remote->traits.kind == tracked->traits.kind;
        if (!ok || is_same)
            continue;
        FileUpdate *file = add_file(update, tracked, remote, error);
        ok = file && (remote ? plan_remote_change(update, file, error)
                             : plan_remote_removal(update, file, error));
    }
    return ok;
}

static bool plan_new_files(Update *update, const Table *known, Error *error)
{
    EACH (remote, &update->listing.changes) {
        if (table_get(known, remote->file))
            continue;
        const Tracked *namesake = workspace_tracked(update->workspace, remote->path);
        const Tracked *added_here = namesake && !namesake->base_path ? namesake : NULL;
        FileUpdate *file = add_file(update, added_here, remote, error);
        if (!file || (file->state == STATE_ADDED && !merge_content(update, file, error)))
            return false;
        if (!namesake &&
            !update_follow_folder(update, SIDE_REMOTE, remote->path, &file->followed, error))
            return false;
    }
    return true;
}

static FileUpdate *planned_file(const Update *update, const Tracked *tracked)
{
    EACH (file, &update->files)
        if ((*file)->tracked.id == tracked->id)
            return *file;
    return NULL;
}

static bool plan_followers(Update *update, Error *error)
{
    EACH (tracked, &update->workspace->files) {
        const char *followed = NULL;
        if (!update->has_moves[SIDE_REMOTE] || tracked->base_path || planned_file(update, tracked))
            continue;
        if (!update_follow_folder(update, SIDE_LOCAL, tracked->path, &followed, error))
            return false;
        if (!followed || !file_exists(workspace_path(update->workspace, tracked->path)))
            continue;
        FileUpdate *file = add_file(update, tracked, NULL, error);
        if (!file || !load(update, file, error))
            return false;
        file->followed = followed;
    }
    return true;
}

/* A file of this workspace may hold the name that the repository gives to another. */
static bool plan_rivals(Update *update, Error *error)
{
    if (!update_decide_paths(update, error))
        return false;
    for (size_t i = 0, count = update->files.count; i < count; i++) {
        FileUpdate *incoming = update->files.items[i];
        const Tracked *holder =
            incoming->remote ? workspace_tracked(update->workspace, incoming->remote->path) : NULL;
        const bool keeps_own_name =
            tracked_is_renamed(&incoming->tracked) && !incoming->questions[QUESTION_NAME];
        if (!holder || holder->id == incoming->tracked.id || keeps_own_name)
            continue;
        FileUpdate *file = planned_file(update, holder);
        if (file && !file->questions[QUESTION_PRESENCE] &&
            (!file->wanted_path || strcmp(file->wanted_path, holder->path) != 0))
            continue;
        if (!file && !(file = add_file(update, holder, update_remote_of(update, holder), error)))
            return false;
        file->rival = incoming;
        if (!load(update, file, error) ||
            !ask(update, file, QUESTION_RIVAL,
                 "two files want this name; the other one gets a new name",
                 slice_of("the file that has the name here\n"),
                 slice_of("the file that comes in\n"), error))
            return false;
    }
    return true;
}

/* An XPath must match somewhere in the workspace, if need be in a file that is not updated. */
static bool check_xpaths(Update *update, Error *error)
{
    const MergeOptions *options = update->request.options;
    EACH (tracked, &update->workspace->files) {
        Working working;
        bool has_lock = false;
        if (!options || merge_options_check_xpaths(options, update->xpath_matches, error))
            return true;
        const bool ok = working_load(update->workspace, tracked, find_edited(update, tracked->path),
                                     NULL, &working, error) &&
                        find_xpath_matches(update, &working, &has_lock, error);
        working_free(&working);
        if (!ok)
            return false;
    }
    return !options || merge_options_check_xpaths(options, update->xpath_matches, error);
}

/* Rules that come in hold for this very update, unless the workspace has changed them too. */
static bool adopt_incoming_rules(Update *update, Error *error)
{
    Workspace *workspace = update->workspace;
    Tracked *own = workspace_tracked(workspace, RULES_FILE);
    FileState state = STATE_UNCHANGED;
    Buffer text = {0};
    bool ok = !own || status_of_file(workspace, own, &state, error);
    const FileChange *rules = NULL;
    EACH (remote, &update->listing.changes)
        rules = strcmp(remote->path, RULES_FILE) == 0 ? remote : rules;
    if (ok && state == STATE_UNCHANGED && update->from && (rules || own)) {
        rules_free(&workspace->rules);
        ok = (!rules ||
              repository_content(&workspace->repository, rules->file, update->to, &text, error)) &&
             rules_parse(&workspace->rules, workspace->root.data, buffer_slice(&text), error);
    }
    buffer_free(&text);
    return ok;
}

static int by_name(const void *a, const void *b)
{
    return strcmp((*(FileUpdate *const *)a)->name, (*(FileUpdate *const *)b)->name);
}

bool update_plan(Update *update, Workspace *workspace, const UpdateRequest *request, Error *error)
{
    Table known = {0};
    *update = (Update){.workspace = workspace, .request = *request};
    if (!workspace_connect(workspace, error) ||
        !repository_head(&workspace->repository, &update->to, error))
        return false;
    if (request->version != NO_OFFSET &&
        !workspace_check_version(workspace, request->version, error))
        return false;
    update->from = workspace->version;
    update->to = min_size(update->to, request->version);
    const bool ok =
        update->to == update->from ||
        (repository_authors(&workspace->repository, (Span){update->from, update->to},
                            &update->authors, error) &&
         workspace_recognise_renames(workspace, NULL, error) &&
         repository_files(&workspace->repository, update->to, &update->listing, error) &&
         adopt_incoming_rules(update, error) && plan_known_files(update, &known, error) &&
         plan_new_files(update, &known, error) && plan_followers(update, error) &&
         plan_rivals(update, error));
    table_free(&known);
    ARRAY_SORT(&update->files, by_name);
    return ok && check_xpaths(update, error) && update_decide_paths(update, error);
}
