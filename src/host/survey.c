#include "src/host/survey.h"

#include "merge/changes/summary.h"
#include "merge/diff/diff.h"
#include "merge/diff/matching.h"
#include "model/lineage/operation.h"
#include "model/source/source.h"
#include "model/support/text.h"
#include "model/tree/tree.h"
#include "src/git/conflicts.h"
#include "src/host/hosting.h"
#include "src/host/workspaces.h"
#include "src/peer/site.h"
#include "src/store/claims.h"
#include "src/store/repository.h"
#include "src/workspace/claiming.h"
#include "src/workspace/connect.h"
#include "src/workspace/working.h"
#include "src/workspace/workspace.h"

#include <stdio.h>

/* Of changes and of operations, each of which the editor carries over every edit. */
enum { MOST_CHANGES_SHOWN = 20000 };

typedef struct {
    const Diff *diff;
    Offsets *operations;
} Counting;

/* What is gone counts for the nearest node around it that is still there. */
static bool count_operation(void *context, const Summary *summary, Error *error)
{
    const Counting *counting = context;
    const Matching *matching = &counting->diff->matching;
    const Node *node = summary->node;
    while (node->list->tree == matching->base) {
        const Node *partner = matching_partner(matching, node);
        node = partner ? partner : node_parent(node);
    }
    return summary->is_layout || counting->operations->count == MOST_CHANGES_SHOWN ||
           allocated(ARRAY_PUSH(counting->operations, node->span.start), error);
}

static bool find_operations(Diff *diff, Offsets *operations, Error *error)
{
    const bool ok =
        summary_each_change(diff, NULL, count_operation, &(Counting){diff, operations}, error);
    ARRAY_SORT(operations, compare_offsets);
    return ok;
}

static bool survey_unsaved(const Edited *file, Survey *survey, Error *error)
{
    Source loaded = {0};
    Diff diff = {0};
    const bool ok =
        slice_equal(file->loaded, file->edited) || !file->loaded.size ||
        (source_load_part(&loaded, file->loaded, file->path, error) &&
         diff_init(&diff, loaded.text, file->text, loaded.format, file->lineage, NULL, error) &&
         find_operations(&diff, &survey->operations, error));
    diff_free(&diff);
    source_free(&loaded);
    return ok;
}

static bool find_changes(Diff *diff, Survey *survey, Error *error)
{
    Spans *changes = &survey->changes;
    Delta delta = {0};
    bool ok = diff_delta(diff, &delta, error) && find_operations(diff, &survey->operations, error);
    /* Inverted, its offsets count in the edited text, and what it removes is what is new there. */
    delta_invert(&delta);
    for (size_t i = 0; ok && i < delta.count && changes->count < MOST_CHANGES_SHOWN; i++) {
        const Operation *back = &delta.items[i];
        /* The line break before a new node belongs to that node's line. */
        const bool leads_on = back->kind == NODE_SEPARATOR && i + 1 < delta.count &&
                              back[1].at == back->at + back->removed.size;
        const size_t start = back->at + (back->kind == NODE_SEPARATOR ? back->removed.size : 0);
        ok = leads_on ||
             allocated(ARRAY_PUSH(changes, (Span){start, back->at + back->removed.size}), error);
    }
    ARRAY_FREE(&delta);
    return ok;
}

/* For a file that no workspace versions: against git's HEAD if it is there, and else against the
 * file as loaded. */
static bool survey_outside(const char *path, const Edited *file, Survey *survey, Error *error)
{
    Buffer committed = {0};
    Source head = {0}, edited = {0};
    Diff diff = {0};
    survey->baseline = git_read_head(path, file ? &committed : NULL);
    bool ok = !file || survey->baseline || survey_unsaved(file, survey, error);
    if (file && survey->baseline && !slice_equal(buffer_slice(&committed), file->edited))
        ok = source_load_part(&head, buffer_slice(&committed), path, error) &&
             source_load_part(&edited, file->edited, path, error) &&
             (head.format == FORMAT_BINARY ||
              (diff_init(&diff, head.text, file->text,
                         diff_common_format(head.format, edited.format),
                         slice_equal(buffer_slice(&committed), file->loaded) ? file->lineage : NULL,
                         NULL, error) &&
               find_changes(&diff, survey, error)));
    diff_free(&diff);
    source_free(&head);
    source_free(&edited);
    buffer_free(&committed);
    return ok;
}

static bool add_claim(const Claim *claim, const char *author, Survey *survey, Error *error)
{
    ClaimedNode node = {claim->id, claim->span, strcmp(claim->owner, author) == 0,
                        claim_is_broken(claim), ""};
    Buffer note = {0}, shown = {0};
    if (node.is_broken)
        buffer_printf(&note, "%s broke your claim on %s", claim->breaker, claim->node);
    else
        buffer_printf(&note, "Claimed by %s%s%s", claim->owner, *claim->reason ? ": " : "",
                      claim->reason);
    text_add_excerpt(&shown, buffer_slice(&note), sizeof node.note / 2);
    (void)snprintf(node.note, sizeof node.note, "%s", buffer_string(&shown));
    const bool ok = !note.failed && !shown.failed &&
                    ((node.is_broken && !node.is_own) || ARRAY_PUSH(&survey->claims, node));
    buffer_free(&note);
    buffer_free(&shown);
    return allocated(ok, error);
}

static bool survey_file(Workspace *workspace, const Tracked *tracked, const Edited *file,
                        Claims *claims, Survey *survey, Error *error)
{
    Working working;
    Diff diff = {0};
    bool ok = working_load(workspace, tracked, file, NULL, &working, error);
    /* The comparing takes long, and needs only what is loaded. */
    workspace_unlock(workspace);
    ok = ok && working_check(&working, error) && working_localise_pins(&working, error) &&
         working_diff(&working, &diff, error) && find_changes(&diff, survey, error);
    diff_free(&diff);
    /* Claims are advice, so those that cannot be placed are left out. */
    if (ok && !claims_localise(workspace, tracked, &working, claims, error)) {
        claims->all.count = 0;
        ok = error->kind != ERROR_MEMORY;
    }
    EACH (pin, &working.pins)
        ok = ok &&
             (pin->version != VERSION_LOCAL || allocated(ARRAY_PUSH(&survey->pins, *pin), error));
    working_free(&working);
    return ok;
}

static bool survey(void *context, const char *given, const Edited *file, Survey *found,
                   Error *error)
{
    Workspace workspace = {.lock = -1};
    Buffer root = {0};
    Edited edited = file ? *file : (Edited){0};
    Error unreachable;
    size_t head = 0;
    Claims claims = {0};
    const Hosting *hosting = context;
    if (site_is_peer_file(given)) {
        found->home = HOME_PEERS;
        return !file || survey_unsaved(file, found, error);
    }
    bool ok = workspace_find(given, &root, error) &&
              (!root.size || host_open_workspace_of(&workspace, given, &edited.path, error));
    if (ok && root.size) {
        const bool is_connected = workspace_connect(&workspace, &unreachable) &&
                                  repository_head(&workspace.repository, &head, &unreachable);
        const Tracked *tracked = workspace_editable(&workspace, edited.path);
        found->waiting = head - min_size(head, workspace.version);
        found->home = tracked ? HOME_WORKSPACE : HOME_UNVERSIONED;
        if (is_connected && tracked && tracked->base_path)
            (void)claims_read(&workspace.repository, tracked->file, &claims, &unreachable);
        ok = !tracked || !file || survey_file(&workspace, tracked, &edited, &claims, found, error);
    }
    EACH (claim, &claims.all) {
        found->baseline = hash_mix(found->baseline, claim->id);
        ok = ok && (!file || add_claim(claim, hosting->config.author, found, error));
    }
    claims_free(&claims);
    workspace_close(&workspace);
    buffer_free(&root);
    return ok && (found->home == HOME_WORKSPACE || survey_outside(given, file, found, error));
}

void host_install_survey(Host *host)
{
    host->survey = survey;
}
