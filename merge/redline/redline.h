/* A redline: how two versions of a file differ, as a reviewer would mark it up. Each changed
 * paragraph or record is one amendment. Layout, quoting and the order of attributes are none.
 *
 * A redline owns all that it shows, so it outlasts its files and any lock on them. */
#ifndef PLEACH_REDLINE_REDLINE_H
#define PLEACH_REDLINE_REDLINE_H

#include "merge/diff/diff.h"

/* Which of the two versions. */
typedef enum { AGE_OLDER, AGE_NEWER, AGE_COUNT } Age;

#define EACH_AGE(age) for (Age age = AGE_OLDER; (age) < AGE_COUNT; (age)++)

/* An omitted stroke is an ellipsis in the place of kept text. */
typedef enum { STROKE_KEPT, STROKE_REMOVED, STROKE_ADDED, STROKE_OMITTED } StrokeKind;

/* What a stroke is made of. */
typedef enum {
    MATTER_TEXT,   /* in XML, with & and < still escaped */
    MATTER_TAG,    /* that prose can be read without */
    MATTER_OBJECT, /* markup that must be seen */
} Matter;

/* A piece of text that is marked in one way. Unless they say otherwise, the spans in these
 * structures count in Redline.text. */
typedef struct {
    Span text;
    StrokeKind kind;
    Matter matter;
} Stroke;

/* One of the edits that take an amendment back. */
typedef struct {
    Span place; /* in the newer file's text */
    Span text;
} Reversal;

typedef enum {
    AMENDMENT_CHANGED,
    AMENDMENT_ADDED,
    AMENDMENT_REMOVED,
    AMENDMENT_MOVED,
    AMENDMENT_SWEEP, /* one change that was made in many places */
} AmendmentKind;

typedef struct {
    AmendmentKind kind;
    bool is_prose; /* it is mostly running text, to be wrapped and shown without plain tags */
    Span places[AGE_COUNT];  /* in the files' texts; empty where a version lacks it */
    size_t lines[AGE_COUNT]; /* where those start, from 1 */
    size_t count;            /* of a sweep's places */
    Span section;            /* the titles above it, and its own name */
    Span authors;            /* empty unless they were looked up */
    Span sources[AGE_COUNT]; /* its lines and a few around them */
    Span strokes, reversals; /* indices in the redline's arrays */
} Amendment;

typedef enum {
    REDLINE_PLAIN = 0,
    REDLINE_WITH_SOURCES = 1,
    REDLINE_WITH_PANES = 2,     /* sources that differ in one amendment alone */
    REDLINE_WITH_REVERSALS = 4, /* and so with no sweeps */
} RedlineExtras;

/* All zeros at first; release with redline_free. */
typedef struct {
    Buffer text;
    Format format;
    ARRAY(Amendment) amendments; /* sweeps first, then in the order of the newer text */
    ARRAY(Stroke) strokes;
    ARRAY(Reversal) reversals;
    size_t words[AGE_COUNT]; /* removed and added */
    size_t reformatted;      /* places in which only the layout differs */
} Redline;

/* Fills an empty redline. `diff` is that of the sources' texts; it may be unmatched unless the
 * format is XML or text. `extras` are RedlineExtras. Fails only for lack of memory. */
bool redline_make(Redline *redline, Diff *diff, const Source *const sources[AGE_COUNT],
                  unsigned extras, Error *error);
void redline_free(Redline *redline);

static inline Slice redline_text(const Redline *redline, Span span)
{
    return slice_span(buffer_slice(&redline->text), span);
}

/* Replaces `result` by the newer text with one amendment taken back. Refuses if another must go
 * first. The redline must have its reversals. */
bool redline_take_back(const Redline *redline, const Amendment *amendment, Slice newer,
                       Buffer *result, Error *error);

/* Appends "moved from line 7", "in 40 places" or the like; nothing for a plain change. */
void amendment_describe(const Amendment *amendment, Buffer *out);

typedef enum { REDLINE_MODIFIED, REDLINE_ADDED, REDLINE_REMOVED, REDLINE_RENAMED } RedlineChange;

/* As the JSON has it. */
const char *redline_change_name(RedlineChange change);

/* One of several files that are compared. */
typedef struct {
    char *path, *from; /* `from` is NULL unless it was renamed */
    RedlineChange change;
    Redline redline;
} FileRedline;

/* Release with redlines_free. */
typedef ARRAY(FileRedline) Redlines;

/* Appends an empty redline, or returns NULL for lack of memory. */
Redline *redlines_add(Redlines *redlines, const char *path, const char *from, RedlineChange change);
void redlines_free(Redlines *redlines);

/* Whether more than its layout has changed. */
bool file_redline_differs(const FileRedline *file);

#endif
