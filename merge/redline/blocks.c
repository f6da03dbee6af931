#include "merge/redline/blocks.h"

#include "model/tree/scan.h"

bool blocks_is_named_like_paragraph(const Node *node)
{
    return slice_among(scan_local_name(node_name(node)),
                       "p para simpara title head shortdesc t l h1 h2 h3 h4 h5 h6");
}

bool blocks_is_running_text(Matching *matching, Node *node)
{
    if (node->kind != NODE_ROOT && !node_is_block(node))
        return true;
    if (node->depth >= MAX_DEPTH || !matching_open(matching, node))
        return true;
    const List *list = node_list(node, LIST_CONTENT);
    bool has_elements = false;
    if (node->kind == NODE_ROOT || list->is_prose || node->inner->preserves_space)
        return list->is_prose || node->inner->preserves_space;
    EACH (child, list) {
        if (child->kind == NODE_CDATA)
            return true;
        has_elements |= node_is_block(child);
    }
    if (list->has_words)
        return !has_elements;
    /* It has only elements, so its name must tell whether they are inline. XLIFF's are, and those
     * in XHTML's <head> are not. */
    return !list->count || slice_among(node_name(node), "source target seg") ||
           (blocks_is_named_like_paragraph(node) && !slice_is(node_name(node), "head"));
}

Span blocks_start_tag(const Node *element)
{
    return element->inner->collapsed
               ? element->span
               : (Span){element->span.start, node_list(element, LIST_CONTENT)->span.start};
}

Span blocks_end_tag(const Node *element)
{
    return (Span){element->inner->collapsed ? element->span.end
                                            : node_list(element, LIST_CONTENT)->span.end,
                  element->span.end};
}
