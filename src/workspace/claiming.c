/* The repository knows a claimed node by its place in the newest version. The workspace may be
 * behind that version and have edits of its own, so no diff leads from one to the other. Both
 * descend from the reference, and a node is taken back to that by one diff and on by the other. One
 * that the reference lacks cannot cross. */
#include "src/workspace/claiming.h"

#include "model/tree/node_path.h"
#include "model/tree/scan.h"
#include "model/xml/xpath.h"
#include "src/store/ledger.h"
#include "src/workspace/connect.h"
#include "src/workspace/incoming.h"

/* From a file in the workspace, by way of its reference, to a version that may be newer. It must
 * stay where it is. */
typedef struct {
    Buffer content; /* of that version, unless the file is the same there */
    Source source;
    Diff local, onward; /* both start at the reference */
} Bridge;

static bool bridge_open(Bridge *bridge, Workspace *workspace, const Tracked *tracked,
                        const Working *working, size_t version, Error *error)
{
    const Vocabulary *vocabulary = &working->rules.settings.vocabulary;
    Steps steps = {0};
    Lineage lineage = {0};
    *bridge = (Bridge){0};
    bool ok = working_diff(working, &bridge->local, error) &&
              steps_read(&workspace->repository, tracked->file, (Span){workspace->version, version},
                         &steps, error);
    const Step *last = steps.steps.count ? &ARRAY_LAST(&steps.steps) : NULL;
    if (ok && last)
        ok = (last->action != FILE_REMOVED ||
              REFUSE(error, "%s: the file is removed in the repository; run pleach update",
                     tracked->path)) &&
             repository_content(&workspace->repository, tracked->file, version, &bridge->content,
                                error) &&
             commit_load_source(&bridge->source, buffer_slice(&bridge->content), tracked->base_path,
                                last->traits, error) &&
             incoming_lineage(&steps, &working->base, tracked->base_path, vocabulary, &lineage,
                              error);
    const Source *newer = last ? &bridge->source : &working->base;
    ok = ok && diff_init(&bridge->onward, working->base.text, newer->text,
                         diff_common_format(working->base.format, newer->format), &lineage,
                         vocabulary, error);
    steps_free(&steps);
    lineage_free(&lineage);
    return ok;
}

static void bridge_close(Bridge *bridge)
{
    diff_free(&bridge->local);
    diff_free(&bridge->onward);
    source_free(&bridge->source);
    buffer_free(&bridge->content);
}

/* From a node's start in the newer text of one diff to the node in the newer text of the other;
 * NULL if it is not there. */
static bool cross(Diff *from, Diff *to, size_t start, Node **node, Error *error)
{
    *node = NULL;
    if (from->newer.format != FORMAT_XML || to->newer.format != FORMAT_XML)
        return true;
    bool ok = tree_node_starting(&from->newer, start, NODE_ROOT, node);
    if (ok && *node)
        ok = matching_counterpart(&from->matching, *node, node);
    /* Each diff has a tree of its own for the reference. */
    if (ok && *node)
        ok = tree_node_starting(&to->older, (*node)->span.start, NODE_ROOT, node);
    if (ok && *node)
        ok = matching_counterpart(&to->matching, *node, node);
    return allocated(ok, error);
}

static bool keep_path(const Node *node, Arena *strings, const char **kept, Error *error)
{
    Buffer path = {0};
    node_path(node, &path);
    Slice text = buffer_slice(&path);
    const bool ok = !path.failed && arena_keep(strings, &text);
    *kept = ok ? text.data : *kept;
    buffer_free(&path);
    return allocated(ok, error);
}

bool claims_localise(Workspace *workspace, const Tracked *tracked, const Working *working,
                     Claims *claims, Error *error)
{
    Bridge bridge = {0};
    size_t version = 0;
    EACH (claim, &claims->all)
        if (claim->file == tracked->file && !claim_is_broken(claim))
            version = max_size(version, claim->version);
    bool ok = !version || bridge_open(&bridge, workspace, tracked, working, version, error);
    EACH (claim, &claims->all) {
        Node *node = NULL;
        if (!ok || claim->file != tracked->file)
            continue;
        ok = claim_is_broken(claim) ||
             (cross(&bridge.onward, &bridge.local, claim->span.start, &node, error) &&
              (!node || keep_path(node, &claims->strings, &claim->node, error)));
        claim->span = node ? node->span : (Span){0};
        claim->path = tracked->path ? tracked->path : claim->path;
    }
    bridge_close(&bridge);
    return ok;
}

bool workspace_claims(Workspace *workspace, const char *author, Claims *claims, Error *error)
{
    Table claimed = {0};
    size_t kept = 0;
    bool ok = claims_read(&workspace->repository, 0, claims, error);
    EACH (claim, &claims->all) {
        if (!claim_is_broken(claim) || strcmp(claim->owner, author) == 0)
            claims->all.items[kept++] = *claim;
        ok = ok && allocated(table_set(&claimed, claim->file, 1), error);
    }
    claims->all.count = kept;
    EACH (tracked, &workspace->files) {
        Working working;
        if (!ok || !tracked->base_path || !table_get(&claimed, tracked->file))
            continue;
        ok = working_load(workspace, tracked, NULL, NULL, &working, error) &&
             working_check(&working, error) &&
             claims_localise(workspace, tracked, &working, claims, error);
        working_free(&working);
    }
    table_free(&claimed);
    return ok;
}

static bool load_file(Workspace *workspace, const char *path, const Tracked **tracked,
                      Working *working, Error *error)
{
    *working = (Working){0};
    return (*tracked = workspace_require(workspace, path, error)) &&
           ((*tracked)->base_path ||
            FAIL(error, "%s: nobody else has this file yet; commit it first", path)) &&
           working_load(workspace, *tracked, NULL, NULL, working, error) &&
           working_check(working, error);
}

/* The root element stands for the document, and an element for its words and attributes. */
static bool select_starts(const Working *working, const ClaimRequest *request, Offsets *starts,
                          Error *error)
{
    Tree tree;
    Nodes nodes = {0};
    if (working->now.format != FORMAT_XML)
        return FAIL(error, "%s: only nodes of a well-formed XML file can be claimed",
                    request->path);
    tree_init(&tree, working->now.text, FORMAT_XML);
    bool ok = xpath_select(&tree, request->xpath, &nodes, error);
    EACH (selected, &nodes) {
        const Node *node = *selected;
        while (node_is_leaf(node))
            node = node_parent(node);
        const size_t start = node->kind == NODE_ROOT ? scan_prolog(tree.text) : node->span.start;
        ok = ok &&
             allocated((starts->count && ARRAY_LAST(starts) == start) || ARRAY_PUSH(starts, start),
                       error);
    }
    if (!ok)
        error_prefix(error, "%s: ", request->path);
    ARRAY_FREE(&nodes);
    tree_free(&tree);
    return ok;
}

static bool send_petitions(Workspace *workspace, const ClaimRequest *request,
                           const Buffer *petitions, Error *error)
{
    if (workspace_petition(workspace, petitions, error))
        return true;
    error_prefix(error, "%s: ", request->path);
    return false;
}

bool workspace_claim(Workspace *workspace, const ClaimRequest *request, Strings *done, Error *error)
{
    const Tracked *tracked = NULL;
    Working working;
    Bridge bridge = {0};
    Offsets starts = {0};
    Buffer petitions = {0};
    size_t head = 0;
    bool ok = load_file(workspace, request->path, &tracked, &working, error) &&
              select_starts(&working, request, &starts, error) &&
              repository_head(&workspace->repository, &head, error) &&
              bridge_open(&bridge, workspace, tracked, &working, head, error);
    EACH (start, &starts) {
        Node *node = NULL, *here = NULL;
        const char *shown = "";
        Claim claim = {.file = tracked->file,
                       .version = head,
                       .expires = working.rules.claim_seconds,
                       .path = tracked->base_path,
                       .node = "",
                       .owner = request->author,
                       .reason = request->reason,
                       .breaker = ""};
        ok = ok && cross(&bridge.local, &bridge.onward, *start, &node, error) &&
             (node ||
              REFUSE(error, "%s: the newest version does not have %s; update and commit first",
                     request->path, request->xpath)) &&
             keep_path(node, &workspace->strings, &claim.node, error) &&
             allocated(tree_node_starting(&bridge.local.newer, *start, NODE_ROOT, &here), error) &&
             keep_path(here, &workspace->strings, &shown, error) &&
             allocated(strings_add(done, slice_of(shown)), error);
        claim.span = node ? node->span : (Span){0};
        ledger_ask_claim(&petitions, &claim);
    }
    ok = ok && send_petitions(workspace, request, &petitions, error);
    buffer_free(&petitions);
    ARRAY_FREE(&starts);
    bridge_close(&bridge);
    working_free(&working);
    return ok;
}

/* A notice, and a claim whose node is not here, go by the path that status shows. */
static bool is_named(const Claim *claim, const char *xpath, const Working *working,
                     const Offsets *starts, bool *is_so, Error *error)
{
    Tree tree;
    Buffer path = {0};
    bool ok = true;
    *is_so = strcmp(claim->node, xpath) == 0;
    tree_init(&tree, working->now.text, working->now.format);
    EACH (start, starts) {
        Node *node = NULL;
        buffer_clear(&path);
        ok = ok && tree_node_starting(&tree, *start, NODE_ROOT, &node);
        if (ok && node)
            node_path(node, &path);
        ok = ok && !path.failed;
        *is_so |= span_size(claim->span) ? claim->span.start == *start
                                         : slice_is(buffer_slice(&path), claim->node);
    }
    tree_free(&tree);
    buffer_free(&path);
    return allocated(ok, error);
}

/* The notice of a broken claim outlasts its file. */
static bool read_claims_of_removed(Workspace *workspace, const char *path, Claims *claims,
                                   Error *error)
{
    size_t kept = 0;
    if (!claims_read(&workspace->repository, 0, claims, error))
        return false;
    EACH (claim, &claims->all)
        if (claim_is_broken(claim) && strcmp(claim->path, path) == 0)
            claims->all.items[kept++] = *claim;
    claims->all.count = kept;
    return kept || workspace_require(workspace, path, error);
}

bool workspace_unclaim(Workspace *workspace, const ClaimRequest *request, Strings *done,
                       Error *error)
{
    const Tracked *tracked = NULL;
    Working working = {0};
    Claims claims = {0};
    Offsets starts = {0};
    Buffer petitions = {0};
    Error unmatched = {0};
    bool ok = workspace_tracked(workspace, request->path)
                  ? load_file(workspace, request->path, &tracked, &working, error) &&
                        claims_read(&workspace->repository, tracked->file, &claims, error) &&
                        claims_localise(workspace, tracked, &working, &claims, error)
                  : read_claims_of_removed(workspace, request->path, &claims, error);
    const bool matches = ok && (!tracked || select_starts(&working, request, &starts, &unmatched));
    ok = ok && allocated(matches || unmatched.kind != ERROR_MEMORY, error);
    EACH (claim, &claims.all) {
        bool is_meant = false;
        ok = ok && is_named(claim, request->xpath, &working, &starts, &is_meant, error);
        if (!ok || !is_meant ||
            (claim_is_broken(claim) && strcmp(claim->owner, request->author) != 0))
            continue;
        ledger_ask_unclaim(&petitions, claim->id, request->author, request->is_forced);
        ok = allocated(strings_add(done, slice_of(claim->node)), error);
    }
    strings_sort(done);
    if (ok && !done->count)
        ok = matches ? FAIL(error, "%s: %s has no claim; pleach status lists them", request->path,
                            request->xpath)
                     : FAIL(error, "%s", unmatched.message);
    ok = ok && send_petitions(workspace, request, &petitions, error);
    buffer_free(&petitions);
    ARRAY_FREE(&starts);
    claims_free(&claims);
    working_free(&working);
    return ok;
}
