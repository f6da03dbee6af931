/* The element's text is copied and read as a tree, whose gaps between children are then set to a
 * line break and the indentation of their depth. An element that may be running text is left as it
 * is, with all that it holds. */
#include "model/edit/reindenting.h"

#include "model/edit/indenting.h"
#include "model/edit/lines.h"
#include "model/edit/nodes.h"
#include "model/tree/tree.h"

typedef struct {
    Document *document;
    size_t origin;     /* of the subtree's text in the document */
    Buffer line_break; /* with the indentation of the present depth */
} Reindenting;

/* Inline markup with no text around it, as in <p><b>x</b></p>, looks like a list of blocks; a
 * sibling with text shows that it is not. */
static bool holds_only_blocks(Document *document, Node *element)
{
    enum { SIBLINGS_COMPARED = 50 };
    const List *list = node_list(element, LIST_CONTENT);
    bool is_explicit = false;
    if (!list->count || list->has_words || element->inner->preserves_space ||
        indent_is_verbatim(document, node_text(element), &is_explicit))
        return false;
    EACH (child, list)
        if (child->kind == NODE_CDATA)
            return false;
    if (slice_has_byte(node_text(element), '\n'))
        return true;
    for (size_t i = 0; i < min_size(element->list->count, SIBLINGS_COMPARED); i++) {
        Node *sibling = &element->list->items[i];
        if (!slice_equal(node_name(sibling), node_name(element)))
            continue;
        document->failed |= !node_open(sibling);
        if (document->failed || node_list(sibling, LIST_CONTENT)->has_words)
            return false;
    }
    return !slice_among(scan_local_name(node_name(element)), "p para title");
}

static void set_gap(Reindenting *work, const List *list, size_t index)
{
    const Span gap = list_gap(list, index);
    const Slice old = slice_span(list->tree->text, gap),
                line_break = buffer_slice(&work->line_break);
    const Slice line_end = slice_of(work->document->line_end);
    /* A blank line between siblings is the author's. */
    const bool keeps_blank = index && index < list->count && slice_count_byte(old, '\n') > 1;
    if (old.size == line_break.size + (keeps_blank ? line_end.size : 0) &&
        slice_common_suffix(old, line_break) == line_break.size)
        return;
    document_apply(work->document, (Operation){.kind = NODE_SEPARATOR,
                                               .at = work->origin + gap.start,
                                               .removed = old,
                                               .inserted = line_break});
    document_insert(work->document, work->origin + gap.start, keeps_blank ? line_end : slice_of(""),
                    NODE_SEPARATOR);
}

/* From the end backwards, so that the tree's offsets hold. */
static void reindent_element(Reindenting *work, Node *element)
{
    work->document->failed |= !node_open(element) || work->line_break.failed;
    if (work->document->failed || !holds_only_blocks(work->document, element) ||
        element->depth > MAX_DEPTH)
        return;
    const List *list = node_list(element, LIST_CONTENT);
    const size_t outer = work->line_break.size;
    set_gap(work, list, list->count);
    buffer_add_string(&work->line_break, work->document->indent);
    for (size_t i = list->count; i-- > 0;) {
        if (list->items[i].kind == NODE_ELEMENT)
            reindent_element(work, &list->items[i]);
        set_gap(work, list, i);
    }
    buffer_resize(&work->line_break, outer);
}

static bool reindent(Document *document, Error *error)
{
    const size_t near = nodes_element_at_cursor(document),
                 start = near == NO_OFFSET ? context_root_start(document, NULL) : near;
    if (start == NO_OFFSET || indent_preserves_space(document, start))
        return REFUSE(error, "there is no layout to change here");
    const size_t before = document->journal.count;
    Reindenting work = {document, start, {0}};
    Tree tree;
    buffer_add_string(&work.line_break, document->line_end);
    rope_read(&document->rope, lines_indentation_at(document, start), &work.line_break);
    tree_init(&tree,
              document_peek(document, element_span(context_element_starting(document, start))),
              FORMAT_XML);
    document->failed |= !node_open(&tree.root);
    if (!document->failed)
        reindent_element(&work, node_list(&tree.root, LIST_CONTENT)->items);
    tree_free(&tree);
    buffer_free(&work.line_break);
    return document->journal.count > before || document->failed ||
           REFUSE(error, "nothing to change: it is indented, or it is running text");
}

bool edit_reindent(Document *document, Error *error)
{
    document_begin(document);
    return document_end(document, STEP_ALONE, reindent(document, error), error);
}
