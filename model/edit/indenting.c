#include "model/edit/indenting.h"

#include "model/edit/lines.h"
#include "model/edit/nodes.h"
#include "model/edit/typing.h"

/* Their schemas make white space content in these. Rules may say more, but know only whole
 * documents. */
static const char verbatim_names[] =
    "pre programlisting screen literallayout synopsis codeblock msgblock lines eg egXML text";

bool indent_is_verbatim(const Document *document, Slice tag, bool *is_explicit)
{
    Slice value;
    const Slice name = scan_markup_name(tag);
    *is_explicit = scan_find_attribute(tag, "xml:space", &value);
    /* <text> is verbatim in XSLT only. */
    return *is_explicit
               ? slice_is(value, "preserve")
               : (slice_among(scan_local_name(name), verbatim_names) && !slice_is(name, "text")) ||
                     vocabulary_find(document->vocabulary, TERM_VERBATIM, (Subject){.name = name});
}

bool indent_preserves_space(Document *document, size_t offset)
{
    bool is_explicit = false;
    for (size_t start = context_parent_start(document, offset); start != NO_OFFSET && !is_explicit;
         start = context_parent_start(document, start))
        if (indent_is_verbatim(
                document, document_peek(document, context_token_starting(document, start).span),
                &is_explicit))
            return true;
    return false;
}

bool indent_is_laid_out(Document *document, size_t offset)
{
    const size_t before = lines_skip_space_backwards(document, offset);
    return !indent_preserves_space(document, offset) &&
           (before <= lines_first_position(document) ||
            !lex_in_content(context_state_at(document, before - 1)));
}

/* One level in or out, at the start of a line. */
static void shift_line(Document *document, size_t start, Direction direction)
{
    const size_t level = strlen(document->indent),
                 present = span_size(lines_indentation_at(document, start));
    if (direction == BACKWARDS)
        (void)document_delete(
            document,
            (Span){start, start + min_size(document_byte_at(document, start) == '\t' ? 1 : level,
                                           present)},
            NODE_SEPARATOR);
    else if (lines_end_of(document, start) > start)
        document_insert(document, start, slice_of(document->indent), NODE_SEPARATOR);
}

/* Whether the indentation of the line that starts here means nothing. */
static bool is_layout(Document *document, size_t line)
{
    const LexState state = context_state_at(document, line);
    return lex_in_content(state) ? !indent_preserves_space(document, line)
                                 : state.place == LEX_COMMENT || state.place == LEX_TAG;
}

void indent_shift_nodes(Document *document, Span span, Direction direction)
{
    for (size_t line = lines_start_of(document, span.end); line > span.start && !document->failed;
         line = lines_start_of(document, line - 1))
        if (is_layout(document, line) &&
            (direction == FORWARDS || lex_in_content(context_state_at(document, line)) ||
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

void indent_rebase_nodes(Document *document, Span span, Slice from, Slice to, Slice step)
{
    Buffer wanted = {0};
    for (size_t line = lines_start_of(document, span.end); line > span.start && !document->failed;
         line = lines_start_of(document, line - 1)) {
        const Slice own = document_peek(document, lines_indentation_at(document, line));
        size_t shared = slice_common_prefix(own, from);
        if (lines_end_of(document, line) == line || !is_layout(document, line) ||
            (shared < from.size && !lex_in_content(context_state_at(document, line))))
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
        buffer_resize(&document->recent.end_tag, strlen("</"));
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
            document->format == FORMAT_XML ? context_state_at(document, line) : (LexState){0};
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
