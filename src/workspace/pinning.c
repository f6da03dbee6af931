#include "src/workspace/pinning.h"

#include "model/tree/node_path.h"
#include "model/tree/scan.h"
#include "model/xml/xpath.h"

/* False if memory runs out. */
static bool change_pin(Pins *pins, Pin pin, PinAction action, bool *has_changed)
{
    size_t kept = 0;
    EACH (present, pins)
        if (present->kind != pin.kind || present->version != pin.version ||
            present->offset != pin.offset)
            pins->items[kept++] = *present;
    const bool was_set = kept < pins->count,
               sets = action == PIN_SET || (action == PIN_TOGGLE && !was_set);
    pins->count = kept;
    *has_changed = sets || was_set;
    return !sets || ARRAY_PUSH(pins, pin);
}

static bool select_nodes(Tree *tree, const PinRequest *request, Nodes *nodes, Error *error)
{
    Node *node = NULL;
    if (request->xpath)
        return xpath_select(tree, request->xpath, nodes, error);
    return allocated(tree_node_starting(tree, request->offset, NODE_ROOT, &node) &&
                         (!node || ARRAY_PUSH(nodes, node)),
                     error);
}

static bool pin_in(Working *working, Version version, const PinRequest *request, Strings *done,
                   Error *error)
{
    Tree tree;
    Nodes nodes = {0};
    Buffer path = {0};
    tree_init(&tree, version == VERSION_BASE ? working->base.text : working->now.text, FORMAT_XML);
    bool ok = select_nodes(&tree, request, &nodes, error);
    EACH (node, &nodes) {
        bool has_changed = false;
        /* The document itself has no place of its own, so its root element stands for it. */
        const size_t start =
            (*node)->kind == NODE_ROOT ? scan_prolog(tree.text) : (*node)->span.start;
        buffer_clear(&path);
        node_path(*node, &path);
        ok = ok &&
             allocated(change_pin(&working->pins, (Pin){request->kind, version, start},
                                  request->action, &has_changed) &&
                           !path.failed && (!has_changed || strings_add(done, buffer_slice(&path))),
                       error);
    }
    buffer_free(&path);
    ARRAY_FREE(&nodes);
    tree_free(&tree);
    return ok;
}

static bool apply_request(Working *working, const char *path, const PinRequest *request,
                          Strings *done, Error *error)
{
    if (!working_check(working, error) || !working_localise_pins(working, error))
        return false;
    if (working->now.format != FORMAT_XML)
        return FAIL(error, "%s: only nodes of a well-formed XML file can have a %s", path,
                    pin_name(request->kind));
    bool ok = pin_in(working, VERSION_LOCAL, request, done, error);
    if (!ok && error->kind == ERROR_MEMORY)
        return false;
    /* A pin on a node that was deleted here can only be named as the reference has it. */
    if (request->action == PIN_CLEAR && !done->count && working->base.format == FORMAT_XML &&
        working->base.raw.size) {
        Error unmatched;
        if (pin_in(working, VERSION_BASE, request, done, &unmatched))
            ok = ok || done->count;
        else if (unmatched.kind == ERROR_MEMORY)
            ok = out_of_memory(error);
    }
    if (ok && request->action == PIN_CLEAR && !done->count)
        ok = FAIL(error, "%s has no %s; pleach status lists them", request->xpath,
                  pin_name(request->kind));
    if (!ok)
        error_prefix(error, "%s: ", path);
    return ok;
}

bool workspace_pin(Workspace *workspace, const Tracked *tracked, const Edited *edited,
                   const PinRequest *request, Strings *done, Error *error)
{
    Working working;
    const bool ok =
        working_load(workspace, tracked, edited, NULL, &working, error) &&
        apply_request(&working, tracked->path, request, done, error) &&
        workspace_begin(workspace, error) &&
        workspace_end(workspace, working_record(workspace, tracked, &working, error), error);
    working_free(&working);
    return ok;
}

bool pinning_path(const Working *working, const Pin *pin, Buffer *path, Error *error)
{
    const Source *source = pin->version == VERSION_BASE ? &working->base : &working->now;
    Tree tree;
    Node *node = NULL;
    tree_init(&tree, source->text, source->format);
    const bool ok = tree_node_starting(&tree, pin->offset, NODE_ROOT, &node);
    node_path(node ? node : &tree.root, path);
    tree_free(&tree);
    return allocated(ok && !path->failed, error);
}
