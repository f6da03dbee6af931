#include "src/cli/update.h"

#include "src/cli/here.h"
#include "src/cli/outcome.h"
#include "src/cli/print.h"
#include "src/host/hosting.h"
#include "src/host/updates.h"
#include "src/workspace/undo.h"
#include "src/workspace/update_apply.h"
#include "src/workspace/update_links.h"
#include "src/workspace/update_paths.h"
#include "src/workspace/update_plan.h"

static void tell_files(Json *json, const Update *update)
{
    if (json)
        json_begin_array(json, "files");
    EACH (entry, &update->files) {
        const FileUpdate *file = *entry;
        const char *action = file_update_needs_person(file)
                                 ? "conflict"
                                 : update_action_name(file_update_action(file)),
                   *path = file->path ? file->path : file->name;
        if (file->content && merge_fallback_reason(file->content))
            print_notice("%s", merge_fallback_reason(file->content));
        if (!json) {
            print_line("%-9s%s", action, path);
            continue;
        }
        json_begin_object(json, NULL);
        json_string(json, "path", path);
        json_string(json, "action", action);
        json_end_object(json);
    }
    if (json)
        json_end_array(json);
}

static bool tell_merges(Json *json, const char *key, const Update *update,
                        bool (*tell)(Merge *, Json *, Error *), Error *error)
{
    bool ok = true;
    if (json)
        json_begin_array(json, key);
    EACH (merge, &update->merges)
        ok = ok && tell(*merge, json, error);
    if (json)
        json_end_array(json);
    return ok;
}

/* The merges' own, and the links that the update breaks between files. */
static bool tell_reviews(Json *json, const Update *update, Error *error)
{
    bool ok = true;
    if (json)
        json_begin_array(json, "review");
    EACH (merge, &update->merges)
        ok = ok && outcome_tell_reviews(*merge, json, error);
    EACH (link, &update->broken_links)
        outcome_tell_review(link->path, &link->review, json);
    if (json)
        json_end_array(json);
    return ok;
}

typedef enum { ONLY_PLANNED, APPLIED } Stage;

static bool tell_update(Here *here, const Update *update, Stage stage, Error *error)
{
    Json *json = here->json;
    Buffer summary = {0};
    workspace_unlock(&here->workspace);
    if (json) {
        json_begin_object(json, NULL);
        json_number(json, "from", update->from);
        json_number(json, "to", update->to);
        json_bool(json, "applied", stage == APPLIED);
    }
    tell_files(json, update);
    const bool ok = (!has_option(here->arguments, OPTION_EXPLAIN) ||
                     tell_merges(json, "changes", update, outcome_tell_changes, error)) &&
                    tell_merges(json, "conflicts", update, outcome_tell_conflicts, error) &&
                    tell_reviews(json, update, error) &&
                    tell_merges(json, "not_validated", update, outcome_tell_caveat, error) &&
                    (stage == APPLIED ||
                     tell_merges(json, "set_aside", update, outcome_tell_set_asides, error));
    if (stage == APPLIED)
        outcome_tell_shelf(json, &update->shelved);
    host_summarise_update(update, &summary);
    print_allocated(!summary.failed);
    if (json)
        json_end_object(json);
    else if (stage == APPLIED || update->to == update->from)
        print_line("%s", buffer_string(&summary));
    else if (!update_needs_person(update))
        print_line("Would update to version %zu; nothing was changed", update->to);
    buffer_free(&summary);
    return ok;
}

static bool carry_out(Here *here, Hosting *hosting, Update *update, Error *error)
{
    const bool is_dry = has_option(here->arguments, OPTION_DRY_RUN);
    if (update_needs_person(update) && !is_dry && !here->json && hosting_has_terminal()) {
        workspace_unlock(&here->workspace);
        if (!hosting_decide_in_split_view(hosting, update->merges.items, update->merges.count,
                                          error))
            return false;
    }
    if (!is_dry && !update_needs_person(update))
        return update_apply(update, error) && tell_update(here, update, APPLIED, error);
    return (update_needs_person(update) || update_find_broken_links(update, error)) &&
           tell_update(here, update, ONLY_PLANNED, error) &&
           (!update_needs_person(update) ||
            REFUSE(error, "nothing was changed; run pleach update in a terminal to decide, or give "
                          "a --policy"));
}

static bool undo(Here *here, Error *error)
{
    if (has_option(here->arguments, OPTION_DRY_RUN))
        return FAIL(error, "pleach update: --undo and --dry-run do not go together");
    if (!workspace_undo_update(&here->workspace, error))
        return false;
    if (here->json) {
        json_begin_object(here->json, NULL);
        json_number(here->json, "to", here->workspace.version);
        json_end_object(here->json);
    } else {
        print_line("Back at version %zu, as before the update", here->workspace.version);
    }
    return true;
}

static bool update(Here *here, Error *error)
{
    Hosting hosting;
    Update planned = {0};
    bool ok = hosting_open(&hosting, error);
    const UpdateRequest request = {
        .options = &here->arguments->merge, .author = hosting.config.author, .version = NO_OFFSET};
    ok = ok && update_plan(&planned, &here->workspace, &request, error) &&
         carry_out(here, &hosting, &planned, error);
    if (ok)
        here_tell_broken_claims(here, hosting.config.author);
    update_free(&planned);
    hosting_close(&hosting);
    return ok;
}

bool cli_update(const Arguments *arguments, Error *error)
{
    if (has_option(arguments, OPTION_UNDO))
        return here_run(arguments, (HereTask){.work = undo, .may_set_aside = true}, error);
    return here_run(arguments, (HereTask){.work = update, .fetching = FETCH_OR_FAIL}, error);
}
