/* A sheet is one open file: its document, how it is shown, and what is known about it. It is
 * what other editors call a buffer.
 *
 * An XML file that is not well-formed is in repair mode: its format is FORMAT_LINES, and no key
 * is guarded until a look in the background finds it well-formed. */
#ifndef PLEACH_EDITOR_SHEET_H
#define PLEACH_EDITOR_SHEET_H

#include "model/edit/document.h"
#include "model/grammar/pattern.h"
#include "ui/editor/findings.h"
#include "ui/editor/host.h"
#include "ui/editor/session.h"

enum { NO_GOAL = -1 };

typedef struct {
    size_t top;      /* an offset in the first row */
    int left;        /* columns scrolled away, when lines are not wrapped */
    int goal_column; /* that moving up and down aims at, or NO_GOAL for the cursor's */
    bool wraps;
    bool is_scrolled_away; /* scrolled by the wheel, so the cursor may be out of sight */
    Spans folds;           /* whole lines that are hidden, in order and disjoint */
} View;

/* The schema as completion needs it. */
typedef struct {
    Book *book;
    Buffer head;      /* the start of the document, which the book was read with */
    uint64_t key;     /* of what in that start names a schema; 0 until it is loaded */
    Grammar *grammar; /* the book's; NULL if there is none */
} SheetSchema;

/* It must stay where it is. */
typedef struct {
    const Host *host;
    char *path;
    uint64_t stamp;           /* of the file when it held `loaded`; 0 if there was none */
    uint64_t postponed_stamp; /* that of a change on disk that was not merged yet */
    Buffer loaded;
    Source source;   /* of `loaded`; in repair mode its fault is the present one */
    bool is_checked; /* `loaded` is known to be as well-formed as the format says */
    Document document;
    size_t guarded_from; /* undoing below so many steps leads back into repair mode */
    View view;

    /* What it gets from other files. */
    Surroundings surroundings;
    FileSettings rules;
    bool has_rules;
    SheetSchema schema;

    Findings findings;
    Problems reviews; /* the places that the last update merged, and that deserve a look */
    size_t claim_entered, claim_edited; /* the ids of the claims last told of, on those occasions */
    size_t breach_told;                 /* the highest such id of a broken one */

    /* Counts of the document's operations. */
    size_t followed;  /* that the view and the findings have followed */
    size_t journaled; /* that are in the journal on disk */
    size_t examined;  /* at the last examination; NO_OFFSET asks for another */

    bool has_journal;
    uint64_t base_key;      /* the hash of `loaded`; 0 until sheet_base_key is called */
    uint64_t postponed_key; /* that of a journal that was left for another time */
} Sheet;

static inline bool sheet_is_in_repair(const Sheet *sheet)
{
    return sheet->document.format == FORMAT_LINES;
}

/* Reads at most about `limit` bytes; a sheet that is cut short by that is only for looking at. A
 * large file is checked later. NULL on failure; otherwise release it with sheet_free. */
Sheet *sheet_open(const Session *session, const char *path, size_t limit, Error *error);
/* A sheet on a copy of text that is known to be well-formed and belongs to no file. It takes its
 * format and encoding from `like`. */
Sheet *sheet_of_text(const Session *session, const char *name, Slice text, const Source *like,
                     Error *error);
void sheet_free(Sheet *sheet);

/* Starts afresh on other content, taking the bytes from `content`. */
bool sheet_reset(const Session *session, Sheet *sheet, Buffer *content, Error *error);

/* Lets the document know what the rules say of its vocabulary, unless it does. */
void sheet_load_rules(Sheet *sheet);

/* Asks anew what the file, with this text, gets from its book and its DTD on the disk. */
void sheet_find_surroundings(Sheet *sheet, Slice text);

/* Leaves the guards off, with the cursor at the fault. */
void sheet_enter_repair(Sheet *sheet, const Error *fault);

/* Carries the view and the findings over the operations since the last call. */
void sheet_follow(Sheet *sheet);

/* Decodes bytes as this sheet's file, and checks them unless there are more than `checked_size`. A
 * fault of the document is no failure, but is left in `source`. Call source_free in any case. */
bool sheet_read_source(Sheet *sheet, Slice content, size_t checked_size, Source *source,
                       Error *error);

/* The key of the NOTE_BASE that the sheet's journal applies to. */
uint64_t sheet_base_key(Sheet *sheet);

/* Fails while there is a draft, so that the sheet cannot be merged or saved without a word to the
 * user. It changes nothing. */
bool sheet_check_drafts(Sheet *sheet, Error *error);

#endif
