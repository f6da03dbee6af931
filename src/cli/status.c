#include "src/cli/status.h"

#include "merge/markers/share.h"
#include "src/cli/here.h"
#include "src/cli/print.h"
#include "src/settings/config.h"
#include "src/system/files.h"
#include "src/workspace/claiming.h"
#include "src/workspace/connect.h"
#include "src/workspace/history.h"
#include "src/workspace/pinning.h"
#include "src/workspace/recognising.h"
#include "src/workspace/shelf.h"
#include "src/workspace/staging.h"
#include "src/workspace/status.h"

typedef enum { PART_FILES, PART_LOCKS, PART_MARKS, PART_CLAIMS, PART_SHARED, PART_COUNT } Part;

typedef struct {
    Part part;
    FileState state; /* of a file */
    const char *label, *path;
    const char *detail; /* a file's earlier path, or a pin's node; may be NULL */
    size_t count;       /* of shared conflicts */
    const char *kind;   /* a file's, if that has changed */
    const Claim *claim;
} Entry;

typedef ARRAY(Entry) Entries;

static bool add_pins(Workspace *workspace, const Tracked *tracked, Entries *entries, Error *error)
{
    Working working;
    Buffer node = {0};
    bool ok = working_load(workspace, tracked, NULL, NULL, &working, error) &&
              working_localise_pins(&working, error);
    EACH (pin, &working.pins) {
        buffer_clear(&node);
        ok = ok && pinning_path(&working, pin, &node, error);
        Entry entry = {.part = pin->kind == PIN_LOCK ? PART_LOCKS : PART_MARKS,
                       .label = pin->kind == PIN_LOCK ? "locked" : "marked",
                       .path = tracked->path,
                       .detail = buffer_string(&node)};
        ok = ok && workspace_keep(workspace, &entry.detail, error) &&
             allocated(ARRAY_PUSH(entries, entry), error);
    }
    buffer_free(&node);
    working_free(&working);
    return ok;
}

static bool add_shared(Workspace *workspace, const Tracked *tracked, Entries *entries, Error *error)
{
    Buffer content = {0};
    Source source = {0};
    bool ok = file_read(workspace_path(workspace, tracked->path), &content, error) &&
              (!share_may_occur(buffer_slice(&content)) ||
               source_read(&source, buffer_slice(&content), tracked->path, error));
    const Entry entry = {.part = PART_SHARED,
                         .label = "conflict",
                         .path = tracked->path,
                         .count = source.format == FORMAT_BINARY ? 0 : share_count(source.text)};
    ok = ok && (!entry.count || allocated(ARRAY_PUSH(entries, entry), error));
    source_free(&source);
    buffer_free(&content);
    return ok;
}

static bool add_file(Workspace *workspace, Tracked *tracked, bool has_any_pins, Entries *entries,
                     Error *error)
{
    FileState state;
    bool is_pinned = false;
    if (!status_of_file(workspace, tracked, &state, error) ||
        (has_any_pins && tracked->path && !working_has_pins(workspace, tracked, &is_pinned, error)))
        return false;
    static const char *const kinds[] = {
        [KIND_PLAIN] = "plain", [KIND_EXECUTABLE] = "executable", [KIND_LINK] = "link"};
    const FileKind kind =
        state == STATE_UNCHANGED ? tracked->traits.kind : disk_kind(workspace, tracked);
    const Entry entry = {.part = PART_FILES,
                         .state = state,
                         .label = state == STATE_UNCHANGED ? "renamed" : status_state_name(state),
                         .path = tracked->path ? tracked->path : tracked->base_path,
                         .detail = tracked_is_renamed(tracked) ? tracked->base_path : NULL,
                         .kind = kind == tracked->traits.kind ? NULL : kinds[kind]};
    const bool is_unread = state == STATE_MODIFIED || state == STATE_ADDED ||
                           (state == STATE_UNCHANGED && !tracked->stamp);
    return ((state == STATE_UNCHANGED && !entry.detail) ||
            allocated(ARRAY_PUSH(entries, entry), error)) &&
           (!is_pinned || add_pins(workspace, tracked, entries, error)) &&
           (!is_unread || kind == KIND_LINK || add_shared(workspace, tracked, entries, error));
}

static bool add_claims(Workspace *workspace, Claims *claims, Entries *entries, Error *error)
{
    Config config;
    bool ok =
        config_load(&config, error) && workspace_claims(workspace, config.author, claims, error);
    EACH (claim, &claims->all)
        ok = ok &&
             allocated(
                 ARRAY_PUSH(entries, (Entry){.part = PART_CLAIMS,
                                             .label = claim_is_broken(claim) ? "broken" : "claimed",
                                             .path = claim->path,
                                             .detail = claim->node,
                                             .claim = claim}),
                 error);
    config_free(&config);
    return ok;
}

static void print_claim(const Claim *claim)
{
    Buffer until = {0};
    history_describe_time(claim->expires, &until);
    print_allocated(!until.failed);
    if (claim_is_broken(claim))
        print_line("%s %s: your claim, by %s", claim->path, claim->node, claim->breaker);
    else
        print_line("%s %s by %s%s%s (until %s)", claim->path, claim->node, claim->owner,
                   *claim->reason ? ": " : "", claim->reason, buffer_string(&until));
    buffer_free(&until);
}

static Ink ink_of(const Entry *entry)
{
    if (entry->part != PART_FILES)
        return entry->part == PART_SHARED ? INK_REMOVED : INK_NOTICE;
    if (entry->state == STATE_UNVERSIONED)
        return INK_FAINT;
    return entry->state == STATE_REMOVED || entry->state == STATE_MISSING ? INK_REMOVED : INK_ADDED;
}

static void print_path(const Entry *entry)
{
    print_part(INK_PLAIN, "%s", entry->path);
    if (entry->detail)
        print_part(INK_PLAIN, " %s%s", entry->part == PART_FILES ? "renamed from " : "",
                   entry->detail);
    if (entry->kind)
        print_part(INK_PLAIN, " (%s)", entry->kind);
    print_end();
}

static void print_entry(const Entry *entry)
{
    print_part(ink_of(entry), "%-12s", entry->label);
    if (entry->part == PART_SHARED)
        print_line("%s has %zu shared conflict%s; see pleach resolve", entry->path, entry->count,
                   plural(entry->count));
    else if (entry->claim)
        print_claim(entry->claim);
    else
        print_path(entry);
}

static void write_entry(Json *json, const Entry *entry)
{
    json_begin_object(json, NULL);
    json_string(json, "path", entry->path);
    if (entry->part == PART_FILES)
        json_string(json, "state", entry->label);
    if (entry->part == PART_SHARED)
        json_number(json, "count", entry->count);
    else
        json_string(json, entry->part == PART_FILES ? "from" : "node", entry->detail);
    if (entry->kind)
        json_string(json, "kind", entry->kind);
    if (entry->claim) {
        json_string(json, "owner", entry->claim->owner);
        json_string(json, "reason", entry->claim->reason);
        json_number(json, "until", (size_t)entry->claim->expires);
        json_string(json, "broken_by",
                    claim_is_broken(entry->claim) ? entry->claim->breaker : NULL);
    }
    json_end_object(json);
}

static void tell(Here *here, const Entries *entries, size_t waiting, size_t set_aside)
{
    static const char *const keys[PART_COUNT] = {"files", "locks", "marks", "claims",
                                                 "shared_conflicts"};
    Json *json = here->json;
    if (json) {
        json_begin_object(json, NULL);
        json_number(json, "version", here->workspace.version);
        json_number(json, "waiting", waiting);
        json_number(json, "set_aside", set_aside);
    } else if (waiting) {
        print_line("At version %zu; %zu newer version%s waiting for pleach update",
                   here->workspace.version, waiting, plural(waiting));
    } else {
        print_line("At version %zu", here->workspace.version);
    }
    for (Part part = 0; part < PART_COUNT; part++) {
        if (json)
            json_begin_array(json, keys[part]);
        EACH (entry, entries) {
            if (entry->part == part && json)
                write_entry(json, entry);
            else if (entry->part == part)
                print_entry(entry);
        }
        if (json)
            json_end_array(json);
    }
    if (json)
        json_end_object(json);
    else if (set_aside)
        print_line("%zu change%s set aside; pleach restore lists them", set_aside,
                   plural(set_aside));
}

static bool status(Here *here, Error *error)
{
    Workspace *workspace = &here->workspace;
    Entries entries = {0};
    Strings unversioned = {0};
    Shelf shelf = {0};
    Error unreachable = {0};
    size_t head = 0;
    bool has_any_pins = false;
    Claims claims = {0};
    const bool is_connected = workspace_connect(workspace, &unreachable) &&
                              repository_head(&workspace->repository, &head, &unreachable);
    if (unreachable.kind == ERROR_MEMORY)
        return out_of_memory(error);
    if (!is_connected)
        print_notice("%s", unreachable.message);
    bool ok = working_has_pins(workspace, NULL, &has_any_pins, error) &&
              workspace_recognise_renames(workspace, NULL, error) &&
              (!is_connected || add_claims(workspace, &claims, &entries, error)) &&
              status_list_unversioned(workspace, "", LIST_FOLDERS_WHOLE, &unversioned, error) &&
              shelf_list(workspace, 0, &shelf, error);
    EACH (tracked, &workspace->files)
        ok = ok && add_file(workspace, tracked, has_any_pins, &entries, error);
    EACH (path, &unversioned)
        ok = ok &&
             allocated(ARRAY_PUSH(&entries, (Entry){.part = PART_FILES,
                                                    .state = STATE_UNVERSIONED,
                                                    .label = status_state_name(STATE_UNVERSIONED),
                                                    .path = *path}),
                       error);
    if (ok) {
        status_remember_stamps(workspace);
        workspace_unlock(workspace);
        tell(here, &entries, head - min_size(head, workspace->version), shelf.count);
    }
    claims_free(&claims);
    ARRAY_FREE(&entries);
    ARRAY_FREE(&shelf);
    strings_free(&unversioned);
    return ok;
}

bool cli_status(const Arguments *arguments, Error *error)
{
    return here_run(arguments, (HereTask){.work = status}, error);
}
