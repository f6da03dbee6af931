#include "src/host/updates.h"

#include "merge/three_way/merge.h"
#include "model/support/text.h"
#include "src/host/workspaces.h"
#include "src/settings/rules.h"
#include "src/workspace/update_apply.h"
#include "src/workspace/update_links.h"
#include "src/workspace/update_paths.h"
#include "src/workspace/update_plan.h"
#include "src/workspace/workspace.h"

#include <assert.h>

static void drop_update(void *context)
{
    Hosting *hosting = context;
    if (!hosting->is_planning)
        return;
    update_free(&hosting->update);
    workspace_close(&hosting->workspace);
    ARRAY_FREE(&hosting->edited);
    ARRAY_FREE(&hosting->given_paths);
    buffer_free(&hosting->authors);
    buffer_free(&hosting->other_files);
    hosting->is_planning = false;
}

static bool list_edited(Hosting *hosting, const Edited *files, size_t count, Error *error)
{
    for (size_t i = 0; i < count; i++) {
        Edited edited = files[i];
        if (!workspace_relative(&hosting->workspace, files[i].path, &edited.path, error) &&
            error->kind != ERROR_MEMORY)
            edited.path = "";
        if (!edited.path || !ARRAY_PUSH(&hosting->edited, edited) ||
            !ARRAY_PUSH(&hosting->given_paths, files[i].path) ||
            !workspace_keep(&hosting->workspace, &ARRAY_LAST(&hosting->given_paths), error))
            return out_of_memory(error);
    }
    return true;
}

static void describe_other_file(const FileUpdate *file, Buffer *lines)
{
    enum { NAME_LENGTH = 200 };
    buffer_printf(lines, "%-9s",
                  file_update_needs_person(file) ? "conflict"
                                                 : update_action_name(file_update_action(file)));
    text_add_excerpt(lines, slice_of(file->name), NAME_LENGTH);
    buffer_add_byte(lines, '\n');
}

static bool describe_plan(Hosting *hosting, const MergeOptions *options, UpdatePlan *plan,
                          Error *error)
{
    const Update *update = &hosting->update;
    const Edited *shown = &hosting->edited.items[0];
    FileRules rules;
    const bool ok =
        workspace_rules(&hosting->workspace, shown->path, shown->edited, options, &rules, error);
    *plan = (UpdatePlan){.versions = update->to - update->from,
                         .merges = update->merges.items,
                         .merge_count = update->merges.count,
                         .unit = rules.options.unit ? rules.options.unit : UNIT_PHRASE,
                         .policy = rules.options.policy ? rules.options.policy : POLICY_MANUAL};
    file_rules_free(&rules);
    EACH (author, &update->authors)
        buffer_printf(&hosting->authors, "%s%s", author == update->authors.items ? "" : ", ",
                      *author);
    EACH (file, &update->files) {
        const bool is_shown = (*file)->edited == shown && (*file)->content;
        plan->shown = is_shown ? (*file)->content : plan->shown;
        if (!is_shown || (*file)->questions[QUESTION_NAME] ||
            file_update_action(*file) == UPDATE_RENAMED)
            describe_other_file(*file, &hosting->other_files);
    }
    EACH (link, &update->broken_links)
        buffer_printf(&hosting->other_files, "review   %s:%zu: %s\n", link->path,
                      link->review.report.position.line, buffer_string(&link->review.report.text));
    EACH (merge, &update->merges)
        if (merge_validation_caveat(*merge))
            buffer_printf(&hosting->other_files, "%s is not validated: %s\n", merge_name(*merge),
                          merge_validation_caveat(*merge));
    plan->authors = buffer_string(&hosting->authors);
    plan->other_files = buffer_slice(&hosting->other_files);
    return ok && buffer_ok(&hosting->authors, error) && buffer_ok(&hosting->other_files, error);
}

static bool plan_update(void *context, const Edited *files, size_t count,
                        const MergeOptions *options, UpdatePlan *plan, Error *error)
{
    Hosting *hosting = context;
    assert(count > 0);
    drop_update(hosting);
    hosting->is_planning = true;
    hosting->update = (Update){0};
    bool ok = workspace_open(&hosting->workspace, files[0].path, error) &&
              list_edited(hosting, files, count, error);
    if (ok) {
        const UpdateRequest request = {options,   hosting->config.author,
                                       NO_OFFSET, hosting->edited.items,
                                       count,     hosting->edited.items[0].path};
        ok = update_plan(&hosting->update, &hosting->workspace, &request, error) &&
             (update_needs_person(&hosting->update) ||
              update_find_broken_links(&hosting->update, error)) &&
             describe_plan(hosting, options, plan, error);
    }
    workspace_unlock(&hosting->workspace);
    return ok;
}

void host_summarise_update(const Update *update, Buffer *line)
{
    size_t shared = 0;
    EACH (merge, &update->merges)
        shared += merge_open_count(*merge);
    buffer_printf(line, "%s version %zu", update->to == update->from ? "Already at" : "Updated to",
                  update->to);
    if (shared)
        buffer_printf(line, "; %zu conflict%s shared (pleach resolve)", shared,
                      shared == 1 ? "" : "s");
    if (update->shelved.count)
        buffer_printf(line, "; %zu change%s set aside (pleach restore)", update->shelved.count,
                      update->shelved.count == 1 ? "" : "s");
}

static bool apply_update(void *context, Buffer *summary, Error *error)
{
    Hosting *hosting = context;
    assert(hosting->is_planning);
    const bool ok = update_apply(&hosting->update, error);
    workspace_unlock(&hosting->workspace);
    host_summarise_update(&hosting->update, summary);
    if (hosting->update.shelved.count == 1)
        buffer_printf(summary, ": %s's %s", hosting->update.shelved.items[0].credit.author,
                      hosting->update.shelved.items[0].description);
    return ok;
}

static bool path_after_update(void *context, size_t index, Buffer *path, Error *error)
{
    Hosting *hosting = context;
    assert(hosting->is_planning && index < hosting->edited.count);
    const Edited *edited = &hosting->edited.items[index];
    buffer_clear(path);
    EACH (file, &hosting->update.files)
        if ((*file)->edited == edited &&
            (!(*file)->path || strcmp((*file)->path, edited->path) != 0))
            return !(*file)->path ||
                   host_add_path_from_here(&hosting->workspace, (*file)->path, path, error);
    return buffer_assign(path, slice_of(hosting->given_paths.items[index]), error);
}

static FileReviews *add_reviewed(Hosting *hosting, const char *path, UpdateReviews *files,
                                 Error *error)
{
    return allocated(ARRAY_PUSH(files, (FileReviews){0}), error) &&
                   host_add_path_from_here(&hosting->workspace, path, &ARRAY_LAST(files).path,
                                           error)
               ? &ARRAY_LAST(files)
               : NULL;
}

static bool list_reviews(void *context, UpdateReviews *files, Error *error)
{
    Hosting *hosting = context;
    FileReviews *reviewed = NULL;
    EACH (file, &hosting->update.files)
        if ((*file)->content && (*file)->path &&
            !((reviewed = add_reviewed(hosting, (*file)->path, files, error)) &&
              merge_list_reviews((*file)->content, &reviewed->reviews, error)))
            return false;
    EACH (link, &hosting->update.broken_links) {
        if (!(reviewed = add_reviewed(hosting, link->path, files, error)) ||
            !allocated(ARRAY_PUSH(&reviewed->reviews, link->review), error))
            return false;
        link->review.report = (Report){0};
    }
    return true;
}

void host_install_updates(Host *host)
{
    host->plan_update = plan_update;
    host->apply_update = apply_update;
    host->path_after_update = path_after_update;
    host->list_reviews = list_reviews;
    host->drop_update = drop_update;
}
