/* The journal only grows: undoing a step appends the inverses of its operations, and redoing it
 * appends them again. So the journal since the last save always leads from the saved text to the
 * present one, and gives the lineage. An undo step is just a range of it. The price is that the
 * bytes of every operation stay in memory until the document is freed. */
#include "model/edit/document.h"

#include "model/lineage/recording.h"
#include "model/source/line_ends.h"
#include "model/support/text.h"

#include <assert.h>

/* Line ends and indentation are learnt from so many bytes at the start. */
enum { SAMPLED_SIZE = 64 << 10 };
/* Far above the identities that deletions count up to. */
enum { FIRST_TYPED_IDENTITY = 1 << 30 };

/* The first indentation in the file is one level of it. */
static void learn_indent(Document *document, Slice sample)
{
    memcpy(document->indent, "  ", 3);
    for (size_t at = 0; at < sample.size; at = text_next_line(sample, at)) {
        size_t end = at;
        while (end < sample.size && sample.data[end] == sample.data[at] &&
               strchr(" \t", sample.data[at]))
            end++;
        const bool starts_a_node = document->format != FORMAT_XML || slice_has_at(sample, end, "<");
        if (end > at && end - at < sizeof document->indent && starts_a_node) {
            memcpy(document->indent, sample.data + at, end - at);
            document->indent[sample.data[at] == '\t' ? 1 : end - at] = '\0';
            document->has_own_indent = true;
            return;
        }
    }
}

/* The kind that most lines have. */
static LineEnds usual_line_ends(Slice sample)
{
    const size_t feeds = slice_count_byte(sample, '\n'), returns = slice_count_byte(sample, '\r');
    if (returns > 2 * feeds + 1 || (returns && !feeds))
        return LINE_ENDS_CR;
    return 2 * returns > feeds ? LINE_ENDS_CRLF : LINE_ENDS_LF;
}

bool document_init(Document *document, const Source *source, Error *error)
{
    static const Surroundings none = {0};
    const Slice sample = slice_cut(source->text, 0, min_size(source->text.size, SAMPLED_SIZE));
    const LineEnds ends = usual_line_ends(sample);
    *document = (Document){.format = source->format,
                           .surroundings = &none,
                           .encoding = source->encoding,
                           .line_end = line_ends_string(ends),
                           .indents = true,
                           .caret = {bom_size(source->text), NO_OFFSET},
                           .saved_size = source->text.size,
                           .opened = NO_OFFSET};
    document_forget_recent_keys(document);
    learn_indent(document, sample);
    return allocated(rope_init(&document->rope, source->text, ends == LINE_ENDS_CR ? '\r' : '\n'),
                     error);
}

void document_free(Document *document)
{
    rope_free(&document->rope);
    ARRAY_FREE(&document->journal);
    ARRAY_FREE(&document->cut_sizes);
    ARRAY_FREE(&document->steps);
    ARRAY_FREE(&document->recent.released);
    buffer_free(&document->recent.end_tag);
    arena_free(&document->kept);
    arena_free(&document->peeked);
}

void document_mark_saved(Document *document)
{
    document->saved_step = document->done;
    document->saved_operations = document->journal.count;
    document->saved_size = document_size(document);
}

bool document_rebase(Document *document, Slice text)
{
    Rope rope;
    assert(text.size == document_size(document));
    const bool ok = rope_init(&rope, text, document->rope.line_end);
    rope_free(ok ? &document->rope : &rope);
    if (ok)
        document->rope = rope;
    return ok;
}

Slice document_peek(Document *document, Span span)
{
    span.end = min_size(span.end, document_size(document));
    if (span.start >= span.end)
        return slice_of("");
    char *copy = arena_alloc(&document->peeked, span_size(span) + 1, 1);
    document->failed |= !copy;
    if (!copy)
        return slice_of("");
    for (size_t at = span.start; at < span.end;) {
        const Slice bytes = rope_bytes_at(&document->rope, at);
        memcpy(copy + (at - span.start), bytes.data, min_size(bytes.size, span.end - at));
        at += bytes.size;
    }
    return (Slice){copy, span_size(span)};
}

void document_forget_peeks(Document *document)
{
    arena_free(&document->peeked);
}

bool document_has_text_at(Document *document, size_t offset, const char *text)
{
    for (; *text; text++)
        if (document_byte_at(document, offset++) != *text)
            return false;
    return true;
}

bool document_text(const Document *document, Buffer *text, Error *error)
{
    buffer_clear(text);
    rope_read(&document->rope, (Span){0, document_size(document)}, text);
    return buffer_ok(text, error);
}

bool document_lineage(const Document *document, Lineage *lineage, Error *error)
{
    const size_t count = document->journal.count - document->saved_operations;
    const Operations unsaved = {count ? document->journal.items + document->saved_operations : NULL,
                                count, 0};
    return allocated(recording_lineage(&unsaved, document->saved_size, lineage), error);
}

Span document_selection(const Document *document)
{
    const Caret caret = document->caret;
    const size_t anchor = caret.anchor == NO_OFFSET ? caret.cursor : caret.anchor;
    return (Span){min_size(anchor, caret.cursor), max_size(anchor, caret.cursor)};
}

void document_drop_guard(Document *document)
{
    const Span selection = document_selection(document), guarded = document->recent.guarded;
    if (span_size(guarded) && selection.start == guarded.start && selection.end == guarded.end)
        document->caret = (Caret){document->recent.guarded_from, NO_OFFSET};
    document->recent.guarded = (Span){0};
}

Slice document_pending_end_tag(const Document *document)
{
    return document->caret.cursor == document->recent.end_tag_at &&
                   document->caret.anchor == NO_OFFSET
               ? buffer_slice(&document->recent.end_tag)
               : slice_of("");
}

void document_forget_recent_keys(Document *document)
{
    RecentKeys *recent = &document->recent;
    recent->guarded = (Span){0};
    recent->released.count = 0;
    recent->end_tag_at = recent->wrapper = recent->was_collapsed = NO_OFFSET;
}

size_t document_position_after(const Operation *operation, size_t offset)
{
    if (offset == NO_OFFSET || offset <= operation->at)
        return offset;
    const size_t end = operation->at + operation->removed.size;
    return offset < end ? operation->at
                        : offset - operation->removed.size + operation->inserted.size;
}

/* The operation's bytes must outlive the document. */
static bool carry_out(Document *document, Operation operation)
{
    /* Or else its inverse would not bring the text back. */
    assert(rope_has_at(&document->rope, operation.at, operation.removed));
    if (!ARRAY_RESERVE(&document->journal, document->journal.count + 1) ||
        !rope_replace(&document->rope, (Span){operation.at, operation.at + operation.removed.size},
                      operation.inserted))
        return false;
    document->journal.items[document->journal.count++] = operation;
    document->caret = (Caret){document_position_after(&operation, document->caret.cursor),
                              document_position_after(&operation, document->caret.anchor)};
    document->opened = document_position_after(&operation, document->opened);
    document->recent.end_tag_at = document->recent.wrapper = NO_OFFSET;
    EACH (released, &document->recent.released)
        released->end = document_position_after(&operation, released->end);
    return true;
}

void document_apply(Document *document, Operation operation)
{
    /* Undo brings back the very bytes that went. */
    if (operation.removed.size && !operation.identity)
        operation.identity = ++document->identities;
    if (!document->failed && operation.removed.size + operation.inserted.size)
        document->failed = !arena_keep(&document->kept, &operation.removed) ||
                           !arena_keep(&document->kept, &operation.inserted) ||
                           !carry_out(document, operation);
}

void document_insert_moved(Document *document, size_t at, Slice text, NodeKind kind,
                           size_t identity)
{
    document_apply(document,
                   (Operation){.kind = kind, .at = at, .inserted = text, .identity = identity});
}

void document_insert(Document *document, size_t at, Slice text, NodeKind kind)
{
    document_insert_moved(document, at, text, kind, 0);
}

size_t document_delete(Document *document, Span span, NodeKind kind)
{
    document_apply(document, (Operation){.kind = kind,
                                         .at = span.start,
                                         .removed = document_peek(document, span),
                                         .identity = ++document->identities});
    return document->identities;
}

void document_insert_at_cursor(Document *document, Slice text, NodeKind kind, size_t advance)
{
    document_insert(document, document->caret.cursor, text, kind);
    document->caret.cursor += document->failed ? 0 : advance;
}

void document_begin(Document *document)
{
    document->failed = false;
    document->open_step =
        (UndoStep){.operations = {document->journal.count, 0}, .before = document->caret};
}

/* Takes back the operations from index `first` on and forgets them. */
static void roll_back(Document *document, size_t first)
{
    for (; document->journal.count > first; document->journal.count--) {
        const Operation last = ARRAY_LAST(&document->journal);
        /* Short of memory even for this, no text is lost, but the guards can promise nothing. */
        if (!rope_replace(&document->rope, (Span){last.at, last.at + last.inserted.size},
                          last.removed)) {
            document->format = document->format == FORMAT_XML ? FORMAT_LINES : document->format;
            document->steps.count = document->done = 0;
            document->saved_step = NO_OFFSET;
            document->caret = (Caret){last.at, NO_OFFSET};
            return;
        }
    }
    document->caret = document->open_step.before;
}

static bool joins_last_step(const Document *document, StepKind kind)
{
    const UndoStep *last = document->done ? &document->steps.items[document->done - 1] : NULL;
    const UndoStep *open = &document->open_step;
    if (!last || last->operations.end != open->operations.start ||
        document->done == document->saved_step)
        return false;
    if (kind == STEP_TIDYING)
        return true;
    const Slice typed = document->journal.items[open->operations.start].inserted;
    const bool starts_anew = typed.size && (is_space(typed.data[0]) || typed.data[0] == '<');
    return kind != STEP_ALONE && kind == last->kind && last->after.cursor == open->before.cursor &&
           open->before.anchor == NO_OFFSET && !starts_anew;
}

bool document_end(Document *document, StepKind kind, bool ok, Error *error)
{
    UndoStep *step = &document->open_step;
    assert(document->done <= document->steps.count);
    if (document->failed || !ARRAY_RESERVE(&document->steps, document->done + 1))
        ok = out_of_memory(error);
    if (!ok)
        roll_back(document, step->operations.start);
    if (!ok || step->operations.start == document->journal.count)
        return ok;
    document->recent.guarded = (Span){0};
    if (kind == STEP_ALONE)
        document->recent.released.count = 0;
    *step = (UndoStep){
        {step->operations.start, document->journal.count}, step->before, document->caret, kind};
    if (joins_last_step(document, kind)) {
        document->steps.items[document->done - 1].operations.end = step->operations.end;
        document->steps.items[document->done - 1].after = step->after;
        return true;
    }
    if (document->saved_step != NO_OFFSET && document->saved_step > document->done)
        document->saved_step = NO_OFFSET;
    document->steps.items[document->done++] = *step;
    document->steps.count = document->done;
    return true;
}

/* Deletes all but the pieces that stay in order, last first so that their offsets hold. `places`
 * gains each piece as it must come back: at `to`, and in place of `from` with the identity of its
 * deletion, which is 0 if it stayed. */
static bool take_apart(Document *document, const Trace *kept, Trace *places)
{
    size_t end = document_size(document), reached = SIZE_MAX;
    for (size_t i = kept->count; i-- > 0;) {
        const Piece piece = kept->items[i];
        const bool stays = !piece.moves && piece.to + piece.size <= reached;
        (void)document_delete(document, (Span){piece.from + piece.size, end}, NODE_BYTES);
        const size_t identity =
            stays ? 0
                  : document_delete(document, (Span){piece.from, piece.from + piece.size},
                                    NODE_BYTES);
        if (!ARRAY_PUSH(places, (Piece){identity, piece.to, piece.size, 0, BASIS_PLAIN}))
            return false;
        reached = stays ? piece.to : reached;
        end = piece.from;
    }
    (void)document_delete(document, (Span){0, end}, NODE_BYTES);
    return true;
}

bool document_rewrite(Document *document, Slice text, const Trace *kept, Error *error)
{
    Trace places = {0};
    size_t done = 0;
    document_begin(document);
    document->failed |= !take_apart(document, kept, &places);
    /* This orders them by their new place, which becomes `from`; the identity becomes `to`. */
    trace_invert(&places);
    EACH (place, &places) {
        if (place->from < done) /* two pieces claim these bytes */
            continue;
        document_insert(document, done, slice_cut(text, done, place->from), NODE_BYTES);
        done = place->from + place->size;
        if (place->to)
            document_insert_moved(document, place->from, slice_cut(text, place->from, done),
                                  NODE_BYTES, place->to);
    }
    document_insert(document, done, slice_from(text, done), NODE_BYTES);
    ARRAY_FREE(&places);
    Buffer result = {0};
    const bool ok = document_text(document, &result, error) &&
                    (document->failed || slice_equal(buffer_slice(&result), text) ||
                     FAIL(error, "the lineage does not fit the text"));
    buffer_free(&result);
    return document_end(document, STEP_ALONE, ok, error);
}

void document_forget_steps(Document *document)
{
    document->steps.count = document->done = 0;
    document->saved_step = NO_OFFSET;
    document->met_others = true;
}

typedef enum { UNDO, REDO } Replay;

static bool replay(Document *document, Replay direction, Error *error)
{
    const UndoStep step = document->steps.items[document->done - (direction == UNDO)];
    bool ok = true;
    document_begin(document);
    for (size_t i = 0; ok && i < span_size(step.operations); i++) {
        const size_t index =
            direction == UNDO ? step.operations.end - 1 - i : step.operations.start + i;
        Operation operation = document->journal.items[index];
        /* What was typed has no identity, but must be itself again after an undo and a redo. */
        operation.identity = operation.identity ? operation.identity : FIRST_TYPED_IDENTITY + index;
        ok = carry_out(document, direction == UNDO ? operation_inverse(operation) : operation);
    }
    if (!ok) {
        roll_back(document, document->open_step.operations.start);
        return out_of_memory(error);
    }
    document->caret =
        (Caret){direction == UNDO ? step.before.cursor : step.after.cursor, NO_OFFSET};
    document->done = direction == UNDO ? document->done - 1 : document->done + 1;
    document_forget_recent_keys(document);
    return true;
}

void document_join_steps(Document *document, size_t first)
{
    if (document->done <= first)
        return;
    UndoStep *joined = &document->steps.items[first];
    const UndoStep last = document->steps.items[document->done - 1];
    *joined = (UndoStep){
        {joined->operations.start, last.operations.end}, joined->before, last.after, STEP_ALONE};
    document->steps.count = document->done = first + 1;
}

bool document_undo(Document *document, Error *error)
{
    if (!document->done)
        return REFUSE(error, "%s",
                      document->met_others ? "undo stops where changes from outside came in"
                                           : "there is nothing to undo");
    return replay(document, UNDO, error);
}

bool document_redo(Document *document, Error *error)
{
    return document->done < document->steps.count ? replay(document, REDO, error)
                                                  : REFUSE(error, "there is nothing to redo");
}

bool document_retract(Document *document, Error *error)
{
    const size_t released = document->recent.released.count;
    if (!document_undo(document, error))
        return false;
    document->recent.released.count = released;
    document->steps.count = document->done;
    if (document->saved_step != NO_OFFSET && document->saved_step > document->done)
        document->saved_step = NO_OFFSET;
    return true;
}
