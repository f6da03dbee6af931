#include "src/cli/restore.h"

#include "merge/diff/lines.h"
#include "src/cli/here.h"
#include "src/cli/outcome.h"
#include "src/cli/print.h"
#include "src/host/hosting.h"
#include "src/peer/aside.h"
#include "src/peer/homes.h"
#include "src/system/files.h"
#include "src/system/saving.h"

/* One entry of the workspace, or of the shared files that have this `home`. */
typedef struct {
    Here *here;
    const char *home;
    Shelved shelved;
    Buffer without, with;
    Arena strings;
} Entry;

static void list_set_aside(Json *json, const Shelf *shelf)
{
    if (json)
        json_begin_object(json, NULL);
    outcome_tell_shelf(json, shelf);
    if (json)
        json_end_object(json);
    else if (!shelf->count)
        print_line("Nothing is set aside");
}

static void tell_done(const Entry *entry, const char *key, const char *verb)
{
    Json *json = entry->here->json;
    const Shelved *shelved = &entry->shelved;
    if (!json) {
        print_line("%s in %s: %s (%s)", verb, shelved->path, shelved->description,
                   shelved->credit.author);
        return;
    }
    json_begin_object(json, NULL);
    json_number(json, key, shelved->id);
    json_string(json, "path", shelved->path);
    json_end_object(json);
}

static void tell_hunk(Json *json, size_t line, Slice before, Slice after)
{
    if (!json) {
        print_part(INK_NOTICE, "@ line %zu", line);
        print_end();
        print_lines(INK_REMOVED, "- ", before);
        print_lines(INK_ADDED, "+ ", after);
        return;
    }
    json_begin_object(json, NULL);
    json_number(json, "line", line);
    json_text(json, "before", before);
    json_text(json, "after", after);
    json_end_object(json);
}

static bool tell_lines(const Entry *entry, Error *error)
{
    Json *json = entry->here->json;
    Source older = {0}, newer = {0};
    LineDiff diff = {0};
    Span a, b;
    bool ok = source_read(&older, buffer_slice(&entry->without), entry->shelved.path, error) &&
              source_read(&newer, buffer_slice(&entry->with), entry->shelved.path, error) &&
              source_reveal(&older, error) && source_reveal(&newer, error);
    const bool is_binary = older.format == FORMAT_BINARY || newer.format == FORMAT_BINARY;
    if (ok && is_binary)
        print_notice("%s: this is binary; pleach restore %zu -o FILE writes its %zu bytes",
                     entry->shelved.path, entry->shelved.id, entry->with.size);
    ok = ok && (is_binary || allocated(line_diff_init(&diff, older.text, newer.text), error));
    for (Hunk hunk = {0}; ok && !is_binary && line_diff_next(&diff, &hunk, &a, &b);)
        tell_hunk(json, hunk.b.start + 1, slice_span(older.text, a), slice_span(newer.text, b));
    line_diff_free(&diff);
    source_free(&older);
    source_free(&newer);
    return ok;
}

static bool show(const Entry *entry, Error *error)
{
    Json *json = entry->here->json;
    const Shelved *shelved = &entry->shelved;
    if (json)
        json_begin_object(json, NULL);
    outcome_tell_shelved(json, shelved);
    if (json)
        json_begin_array(json, "changes");
    if (shelved->kind == SHELVED_RENAME)
        tell_hunk(json, 1, slice_of(shelved->path), buffer_slice(&entry->with));
    const bool ok = shelved->kind == SHELVED_RENAME || tell_lines(entry, error);
    if (json) {
        json_end_array(json);
        json_end_object(json);
    }
    return ok;
}

static bool write_out(const Entry *entry, const char *output, Error *error)
{
    if (entry->shelved.kind != SHELVED_EDIT && entry->shelved.kind != SHELVED_FILE)
        return FAIL(error, "%s: \"%s\" has no content to write", entry->shelved.path,
                    entry->shelved.description);
    const Slice content = buffer_slice(&entry->with);
    if (strcmp(output, "-") == 0) {
        print_raw(content);
        return true;
    }
    const char *model = entry->home ? entry->shelved.path
                                    : workspace_path(&entry->here->workspace, entry->shelved.path);
    return (!file_exists(output) ||
            FAIL(error, "%s: this exists already; give the name of a new file", output)) &&
           file_create(output, content, model, DURABLE, error);
}

static bool discard(Entry *entry, Error *error)
{
    Workspace *workspace = &entry->here->workspace;
    const bool ok =
        entry->home ? aside_forget(entry->home, entry->shelved.id, error)
                    : workspace_begin(workspace, error) &&
                          workspace_end(workspace,
                                        shelf_forget(workspace, entry->shelved.id, error), error);
    if (ok)
        tell_done(entry, "discarded", "Discarded");
    return ok;
}

/* Format 1 kept no merges to make again. Its entries from a merge show only in their stored cause,
 * whose values that format fixes. */
static bool is_from_unrecorded_merge(const Shelved *shelved)
{
    return shelved->kind == SHELVED_EDIT && !shelved->merge &&
           shelf_was_cancelled_by_merge(shelved);
}

static bool bring_back(Entry *entry, Error *error)
{
    const MergeOptions *options = &entry->here->arguments->merge;
    Hosting hosting;
    const bool ok =
        hosting_open(&hosting, error) &&
        (entry->home ? aside_restore(entry->home, entry->shelved.id, options,
                                     outcome_decide_or_list, &hosting, error)
                     : workspace_restore(&entry->here->workspace, &entry->shelved, options,
                                         outcome_decide_or_list, &hosting, error));
    if (ok)
        tell_done(entry, "restored", "Restored");
    if (ok && entry->shelved.kind == SHELVED_RENAME)
        print_notice("%s is now %s", entry->shelved.path, buffer_string(&entry->with));
    if (ok && !entry->home && is_from_unrecorded_merge(&entry->shelved))
        print_notice(
            "%s: an older pleach set this aside; check its order among restored neighbours",
            entry->shelved.path);
    hosting_close(&hosting);
    return ok;
}

static bool work_on_entry(Entry *entry, Error *error)
{
    const Arguments *arguments = entry->here->arguments;
    Workspace *workspace = &entry->here->workspace;
    const char *output = arguments->values[OPTION_OUTPUT];
    size_t id = 0;
    bool ok = arguments_parse_number(slice_of(arguments->operands[0]), "the ID", &id, error) &&
              (entry->home ? aside_read(entry->home, id, &entry->strings, &entry->shelved,
                                        &entry->without, &entry->with, error)
                           : shelf_find(workspace, id, &entry->shelved, error) &&
                                 shelf_read(workspace, &entry->shelved, &entry->without,
                                            &entry->with, error));
    const bool shows = has_option(arguments, OPTION_SHOW),
               discards = has_option(arguments, OPTION_DISCARD);
    ok = ok && (!output || write_out(entry, output, error)) && (!shows || show(entry, error)) &&
         (!discards || discard(entry, error)) &&
         (output || shows || discards || bring_back(entry, error));
    buffer_free(&entry->without);
    buffer_free(&entry->with);
    arena_free(&entry->strings);
    return ok;
}

static bool work_in_workspace(Here *here, Error *error)
{
    if (here->arguments->count)
        return work_on_entry(&(Entry){.here = here}, error);
    Shelf shelf = {0};
    const bool ok = shelf_list(&here->workspace, 0, &shelf, error);
    workspace_unlock(&here->workspace);
    if (ok)
        list_set_aside(here->json, &shelf);
    ARRAY_FREE(&shelf);
    return ok;
}

static bool check_options(const Arguments *arguments, Error *error)
{
    const bool shows = has_option(arguments, OPTION_SHOW),
               discards = has_option(arguments, OPTION_DISCARD);
    if (shows && discards)
        return FAIL(error, "pleach restore: --show and --discard do not go together");
    return arguments->count || !(shows || discards || has_option(arguments, OPTION_OUTPUT)) ||
           FAIL(error, "pleach restore: give the ID of a change; without options it lists them");
}

/* There is no workspace: the Here carries only the arguments and the JSON. */
static bool work_in_home(const Arguments *arguments, const char *home, Error *error)
{
    Here here = {.arguments = arguments};
    here.json = has_option(arguments, OPTION_JSON) ? &here.writer : NULL;
    if (arguments->count)
        return work_on_entry(&(Entry){.here = &here, .home = home}, error);
    Shelf shelf = {0};
    Arena strings = {0};
    const bool ok = aside_list(home, &shelf, &strings, error);
    if (ok)
        list_set_aside(here.json, &shelf);
    ARRAY_FREE(&shelf);
    arena_free(&strings);
    return ok;
}

bool cli_restore(const Arguments *arguments, Error *error)
{
    const HereTask in_workspace = {.work = work_in_workspace, .may_set_aside = true};
    Config config;
    Buffer home = {0};
    if (has_option(arguments, OPTION_SHOW) || has_option(arguments, OPTION_OUTPUT))
        print_hold();
    const bool ok = config_load(&config, error) && check_options(arguments, error) &&
                    homes_find(arguments->values[OPTION_PATH], config.author, &home, error) &&
                    (home.size ? work_in_home(arguments, home.data, error)
                               : here_run(arguments, in_workspace, error));
    buffer_free(&home);
    config_free(&config);
    return ok;
}
