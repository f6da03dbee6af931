/* A document being edited: its text, its cursor, and every operation done to it.
 *
 * Changes happen between document_begin and document_end, and are one undo step or none at all.
 * In between, running out of memory only sets `failed`, which document_end reports.
 *
 * The document itself applies any operation. Well-formedness is kept by the editing rules in the
 * other files of this folder, whose entry points are named edit_*: each call is one undo step that
 * keeps the tags balanced, or is refused with the reason and changes nothing. */
#ifndef PLEACH_EDIT_DOCUMENT_H
#define PLEACH_EDIT_DOCUMENT_H

#include "model/edit/rope.h"
#include "model/lineage/lineage.h"
#include "model/lineage/operation.h"
#include "model/source/source.h"
#include "model/support/arena.h"
#include "model/tree/vocabulary.h"

typedef struct {
    size_t cursor;
    size_t anchor; /* the other end of the selection, or NO_OFFSET */
} Caret;

typedef enum {
    STEP_ALONE,
    STEP_TYPING,   /* joins the step before it while a word is being typed... */
    STEP_DELETING, /* ...or characters are being deleted in a row */
    STEP_TIDYING,  /* always joins the step before it */
} StepKind;

typedef struct {
    Span operations; /* indices in the journal */
    Caret before, after;
    StepKind kind;
} UndoStep;

/* Content that an end tag, typed early, has left outside its element. */
typedef struct {
    size_t end;
    bool had_own_line; /* the end tag that stood there */
} Released;

/* What the last keys mean for the next one. Moving the cursor forgets it. */
typedef struct {
    Span guarded;             /* what a guard, and not the user, has selected... */
    size_t guarded_from;      /* ...and where the cursor was before */
    Buffer end_tag;           /* as far as it is typed; only its > changes the text... */
    size_t end_tag_at;        /* ...at this place */
    ARRAY(Released) released; /* the next start tag takes the last one in */
    size_t wrapper;           /* the start of the element that a wrap has just made, or NO_OFFSET */
    size_t was_collapsed;     /* while the cursor is here, a name makes <></> an <a/> again */
} RecentKeys;

/* It may be moved. */
typedef struct {
    Rope rope;
    Format format;                    /* only FORMAT_XML is guarded */
    const Surroundings *surroundings; /* borrowed, and never NULL */
    const Vocabulary *vocabulary;     /* borrowed; may be NULL */
    Encoding encoding;
    const char *line_end;
    char indent[17];     /* one level, of at most 16 characters */
    bool has_own_indent; /* it was learnt from the file */
    bool indents;        /* whether new lines are indented */
    Caret caret;

    /* Every operation in the order it was applied, undoing included; each `at` counts in the text
     * of its moment. */
    Operations journal;
    size_t saved_operations; /* how many of them came before the last save... */
    size_t saved_size;       /* ...and how large the text was then */

    ARRAY(UndoStep) steps;
    size_t done;        /* the steps after so many are undone */
    size_t saved_step;  /* `done` at the last save; NO_OFFSET if no step leads there */
    bool met_others;    /* undo ends where others' changes came in */
    UndoStep open_step; /* between document_begin and document_end */

    RecentKeys recent;
    size_t opened;      /* the start of the element typed last, until an end tag is typed */
    const char *remark; /* on a key that was not taken literally; the owner shows and clears it */
    size_t identities;  /* the last that an operation was given */
    Offsets cut_sizes;  /* of the pieces of the last cut, whose identities count down from this: */
    size_t cut_identity;
    Arena kept; /* the bytes of the journal */
    Arena peeked;
    bool failed;
} Document;

/* Borrows the source's text until document_rebase or document_free. */
bool document_init(Document *document, const Source *source, Error *error);
void document_free(Document *document);

void document_mark_saved(Document *document);
/* Borrows `text`, which must equal the content, in place of the earlier text. False, with nothing
 * changed, if memory runs out. */
bool document_rebase(Document *document, Slice text);

static inline size_t document_size(const Document *document)
{
    return rope_size(&document->rope);
}

static inline bool document_is_modified(const Document *document)
{
    return document->done != document->saved_step;
}

/* NUL outside the text. */
static inline char document_byte_at(const Document *document, size_t offset)
{
    return rope_byte(&document->rope, offset);
}

/* A copy of a span, cut to the document's size. It lasts until document_forget_peeks, which the
 * owner calls now and then between steps. Short of memory it is empty, and `failed` is set. */
Slice document_peek(Document *document, Span span);
void document_forget_peeks(Document *document);

bool document_has_text_at(Document *document, size_t offset, const char *text);

/* Replaces `text` by the whole content. */
bool document_text(const Document *document, Buffer *text, Error *error);

/* Replaces `lineage` by that of the operations since the last save. */
bool document_lineage(const Document *document, Lineage *lineage, Error *error);

/* Empty, at the cursor, if nothing is selected. */
Span document_selection(const Document *document);

/* Puts the cursor back, with nothing selected, if the selection is a guard's. */
void document_drop_guard(Document *document);
/* The end tag that is being typed at the cursor, from its </ on; empty if there is none. */
Slice document_pending_end_tag(const Document *document);
void document_forget_recent_keys(Document *document);

void document_begin(Document *document);
/* Takes the step back unless `ok`, and then leaves `error` as it is unless memory ran out. */
bool document_end(Document *document, StepKind kind, bool ok, Error *error);

/* These take no care of well-formedness; the editing rules do. The caret keeps its place in the
 * text, and stays before an insertion at its own offset. */
void document_apply(Document *document, Operation operation);
void document_insert(Document *document, size_t at, Slice text, NodeKind kind);
/* Returns the identity under which document_insert_moved can bring the same nodes back. */
size_t document_delete(Document *document, Span span, NodeKind kind);
void document_insert_moved(Document *document, size_t at, Slice text, NodeKind kind,
                           size_t identity);
/* Inserts at the cursor and moves it on by `advance` bytes. */
void document_insert_at_cursor(Document *document, Slice text, NodeKind kind, size_t advance);

/* Makes the text `text` in one step, by operations under which just the bytes of `kept` survive. */
bool document_rewrite(Document *document, Slice text, const Trace *kept, Error *error);
/* Undo does not go back past this moment, as after a change by someone else. */
void document_forget_steps(Document *document);

/* Makes one step of those from number `first` on. */
void document_join_steps(Document *document, size_t first);

/* These refuse if there is no step to take. */
bool document_undo(Document *document, Error *error);
bool document_redo(Document *document, Error *error);
/* Undoes the last step as if it had never been. */
bool document_retract(Document *document, Error *error);

/* Where a position is after an operation. NO_OFFSET stays as it is. */
size_t document_position_after(const Operation *operation, size_t offset);

#endif
