/* An element that kept its bytes and its parent is as well-formed as it was, unless a
 * declaration that it depends on has changed. So such elements are left out, and the parser
 * reads only the text around them. Any change of a declaration, however harmless, has all of the
 * text checked. */
#include "merge/diff/recheck.h"

#include "model/support/unicode.h"
#include "model/tree/scan.h"
#include "model/xml/check.h"

static bool touches_namespaces(const Matching *matching, const Node *element)
{
    EACH (attribute, node_list(element, LIST_ATTRIBUTES))
        if (!matching_has(matching, attribute, MATCH_SAME) &&
            slice_has_at(node_name(attribute), 0, "xmlns"))
            return true;
    return false;
}

static Slice declaration_of(Slice text)
{
    return slice_cut(text, bom_size(text), scan_declaration(text));
}

bool recheck_changes_context(const Matching *matching)
{
    const Slice before = matching->base->text, after = matching->other->text;
    if (!slice_equal(declaration_of(before), declaration_of(after)) ||
        !slice_equal(slice_span(before, scan_doctype(before)),
                     slice_span(after, scan_doctype(after))))
        return true;
    EACH (node, &matching->changed)
        if ((*node)->kind == NODE_ELEMENT &&
            (touches_namespaces(matching, *node) ||
             touches_namespaces(matching, matching_partner(matching, (*node)))))
            return true;
    return false;
}

/* Appends the spans of unchanged elements below a changed node of the side, joining neighbours. */
static bool find_unchanged(const Matching *matching, const Node *parent, Spans *spans)
{
    bool follows_unchanged = false;
    EACH (item, node_list(parent, LIST_CONTENT)) {
        const Node *base = node_is_block(item) ? matching_partner(matching, item) : NULL;
        const bool has_stayed = base && node_parent(base) == matching_partner(matching, parent);
        const bool is_unchanged = has_stayed &&
                                  matching_has(matching, item, MATCH_SAME | MATCH_REFORMATTED) &&
                                  item->depth > 1;
        const bool is_open = has_stayed && !matching_has(matching, item, MATCH_SAME | MATCH_CLOSED);
        bool ok = true;
        if (is_unchanged && follows_unchanged)
            ARRAY_LAST(spans).end = item->span.end;
        else if (is_unchanged)
            ok = ARRAY_PUSH(spans, item->span);
        else if (is_open)
            ok = find_unchanged(matching, item, spans);
        if (!ok)
            return false;
        follows_unchanged = is_unchanged;
    }
    return true;
}

bool recheck_side(const Matching *matching, Error *error)
{
    const Node *root = &matching->other->root;
    if (matching_has(matching, root, MATCH_SAME))
        return true;
    Spans unchanged = {0};
    const bool ok =
        allocated(recheck_changes_context(matching) || find_unchanged(matching, root, &unchanged),
                  error) &&
        xml_check_around(node_text(root), &unchanged, NULL, error);
    ARRAY_FREE(&unchanged);
    return ok;
}
