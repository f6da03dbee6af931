#include "model/edit/indenting.h"

#include "model/edit/lines.h"
#include "model/edit/nodes.h"
#include "model/edit/typing.h"
#include "model/tree/tree.h"

/* Their schemas make white space content in these. Rules may say more, but know only whole
 * documents. */
static const char verbatim_names[] =
    "pre programlisting screen literallayout synopsis codeblock msgblock lines eg egXML text";

bool indent_is_verbatim(const Document *document, Slice tag, bool *says_so)
{
    Slice value;
    const Slice name = scan_markup_name(tag);
    *says_so = scan_find_attribute(tag, "xml:space", &value);
    /* <text> is verbatim in XSLT only. */
    return *says_so
               ? slice_is(value, "preserve")
               : (slice_among(scan_local_name(name), verbatim_names) && !slice_is(name, "text")) ||
                     vocabulary_find(document->vocabulary, TERM_VERBATIM, (Subject){.name = name});
}

bool indent_preserves_space(Document *document, size_t offset)
{
    bool says_so = false;
    for (size_t start = context_parent_start(document, offset); start != NO_OFFSET && !says_so;
         start = context_parent_start(document, start))
        if (indent_is_verbatim(
                document, document_peek(document, context_token_starting(document, start).span),
                &says_so))
            return true;
    return false;
}

bool indent_is_laid_out(Document *document, size_t offset)
{
    const size_t before = lines_skip_space_backwards(document, offset);
    return !indent_preserves_space(document, offset) &&
           (before <= lines_first_position(document) ||
            !lex_in_content(state_at(document, before - 1)));
}

/* One level in or out, at the start of a line. */
static void shift_line(Document *document, size_t start, Direction direction)
{
    const size_t level = strlen(document->indent),
                 present = span_size(lines_indentation_at(document, start));
    if (direction == BACKWARDS)
        (void)document_delete(
            document,
            (Span){start, start + min_size(byte_at(document, start) == '\t' ? 1 : level, present)},
            NODE_SEPARATOR);
    else if (lines_end_of(document, start) > start)
        document_insert(document, start, slice_of(document->indent), NODE_SEPARATOR);
}

static bool is_layout(Document *document, size_t line)
{
    const LexState state = state_at(document, line);
    return lex_in_content(state) ? !indent_preserves_space(document, line)
                                 : state.place == LEX_COMMENT || state.place == LEX_TAG;
}

void indent_shift_nodes(Document *document, Span span, Direction direction)
{
    for (size_t line = lines_start_of(document, span.end); line > span.start && !document->failed;
         line = lines_start_of(document, line - 1))
        if (is_layout(document, line) &&
            (direction == FORWARDS || lex_in_content(state_at(document, line)) ||
             span_size(lines_indentation_at(document, line)) > strlen(document->indent)))
            shift_line(document, line, direction);
}

/* Only the end that differs is touched. The cursor stays after the indentation if it was. */
static void replace_indentation(Document *document, Span old, Slice wanted)
{
    const size_t same = slice_common_prefix(document_peek(document, old), wanted);
    const bool is_after = document->caret.cursor == old.end;
    old.start += same;
    document_apply(document, (Operation){.kind = NODE_SEPARATOR,
                                         .at = old.start,
                                         .removed = document_peek(document, old),
                                         .inserted = slice_from(wanted, same)});
    if (is_after && !document->failed)
        document->caret.cursor = old.start + wanted.size - same;
}

void indent_set(Document *document, size_t offset, Slice indentation)
{
    replace_indentation(document, lines_indentation_at(document, offset), indentation);
}

void indent_nodes_anew(Document *document, Span span, Slice from, Slice to, Slice step)
{
    Buffer wanted = {0};
    for (size_t line = lines_start_of(document, span.end); line > span.start && !document->failed;
         line = lines_start_of(document, line - 1)) {
        const Slice own = document_peek(document, lines_indentation_at(document, line));
        size_t shared = slice_common_prefix(own, from);
        if (lines_end_of(document, line) == line || !is_layout(document, line) ||
            (shared < from.size && !lex_in_content(state_at(document, line))))
            continue;
        buffer_clear(&wanted);
        buffer_add(&wanted, to);
        for (; step.size && slice_common_prefix(slice_from(own, shared), step) == step.size;
             shared += step.size)
            buffer_add_string(&wanted, document->indent);
        document->failed |= wanted.failed;
        replace_indentation(document, (Span){line, line + shared}, buffer_slice(&wanted));
    }
    buffer_free(&wanted);
}

Slice indent_for_node(Document *document, size_t offset)
{
    Buffer text = {0};
    const Span before = nodes_sibling_of(document, offset, BACKWARDS),
               after = nodes_sibling_of(document, offset, FORWARDS);
    const size_t parent = context_parent_start(document, offset);
    if (span_size(before) && lines_is_first_on_line(document, before.start)) {
        rope_read(&document->rope, lines_indentation_at(document, before.start), &text);
    } else if (span_size(after) && lines_is_first_on_line(document, after.start)) {
        rope_read(&document->rope, lines_indentation_at(document, after.start), &text);
    } else if (parent != NO_OFFSET) {
        rope_read(&document->rope, lines_indentation_at(document, parent), &text);
        buffer_add_string(&text, document->indent);
    }
    Slice kept = buffer_slice(&text);
    document->failed |= text.failed || !arena_keep(&document->peeked, &kept);
    buffer_free(&text);
    return document->failed ? slice_of("") : kept;
}

static bool indent(Document *document, Direction direction, Error *error)
{
    const Span selection = document_selection(document);
    if (document_pending_end_tag(document).size) {
        buffer_resize(&document->sequel.end_tag, strlen("</"));
        return typing_character(document, (Typed){'>', slice_of(">")}, error);
    }
    if (!span_size(selection) && direction == FORWARDS) {
        for (const char *space = document->indent; *space; space++)
            if (!typing_character(document, (Typed){(uint32_t)*space, {space, 1}}, error))
                return false;
        return true;
    }
    const size_t first = lines_start_of(document, selection.start),
                 before = document->journal.count;
    for (size_t line = lines_start_of(document, selection.end - (span_size(selection) > 0));;
         line = lines_start_of(document, line - 1)) {
        const LexState state =
            document->format == FORMAT_XML ? state_at(document, line) : (LexState){0};
        Error ignored;
        if (document->format != FORMAT_XML ||
            (state.place != LEX_OPENED &&
             guard_check_not_before_declaration(document, line, &ignored)))
            shift_line(document, line, direction);
        if (line <= first)
            break;
    }
    return document->journal.count > before || document->failed ||
           REFUSE(error, "there is no indentation to change here");
}

bool edit_indent(Document *document, Direction direction, Error *error)
{
    const StepKind kind = document_pending_end_tag(document).size ? STEP_TYPING : STEP_ALONE;
    document_drop_guard(document);
    document_begin(document);
    return document_end(document, kind, indent(document, direction, error), error);
}

typedef struct {
    Document *document;
    size_t origin; /* of the subtree's text in the document */
    Buffer line_break;
} Reindenting;

/* Inline markup with no text around it, as in <p><b>x</b></p>, looks like a list of blocks; a
 * sibling with text shows that it is not. */
static bool holds_only_blocks(const Document *document, Node *element)
{
    const List *list = node_list(element, LIST_CONTENT);
    bool says_so = false;
    if (!list->count || list->has_words || element->inner->preserves_space ||
        indent_is_verbatim(document, node_text(element), &says_so))
        return false;
    EACH (child, list)
        if (child->kind == NODE_CDATA)
            return false;
    if (slice_has_byte(node_text(element), '\n'))
        return true;
    size_t looked_at = 0;
    EACH (sibling, element->list)
        if (looked_at++ < 50 && slice_equal(node_name(sibling), node_name(element)) &&
            node_open(sibling) && node_list(sibling, LIST_CONTENT)->has_words)
            return false;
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
