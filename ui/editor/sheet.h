/* One open file: its document, how it is shown, and what is known about it. */
#ifndef PLEACH_EDITOR_SHEET_H
#define PLEACH_EDITOR_SHEET_H

#include "model/book/links.h"
#include "model/edit/document.h"
#include "model/edit/edited.h"
#include "model/grammar/pattern.h"
#include "ui/editor/host.h"
#include "ui/editor/session.h"

typedef struct {
    size_t top; /* an offset in the first row */
    int left;   /* columns scrolled away, when lines are not wrapped */
    int goal;   /* the column that moving up and down aims at; -1 for the cursor's */
    bool wraps;
    bool is_adrift; /* scrolled by the wheel, so the cursor may be out of sight */
    Spans folds;    /* whole lines that are hidden, in order and disjoint */
} View;

/* Each an ERROR_CONTENT. */
typedef ARRAY(Error) Problems;

typedef enum { CHECKED_NOTHING, CHECKED_WITHOUT_SCHEMA, CHECKED_IN_PART, CHECKED_IN_FULL } Coverage;

/* The schema as completion needs it. */
typedef struct {
    Book *book;
    Buffer head;      /* the start of the document, which the book was read with */
    uint64_t key;     /* of what in that start names a schema; 0 until it is loaded */
    Grammar *grammar; /* the book's; NULL if there is none */
} SheetSchema;

/* What work in the background last found out. Its offsets follow the edits since. */
typedef struct {
    Survey survey;
    Problems problems;
    Coverage coverage;
    Buffer caveat; /* what was not checked */
    LinkTargets targets;
    size_t shared_conflicts;
} Findings;

/* It must stay where it is. */
typedef struct {
    const Host *host;
    char *path;
    uint64_t stamp; /* of the file when it held `loaded`; 0 if there was none */
    Buffer loaded;
    Source source; /* of `loaded`; in repair mode its fault is the present one */
    Surroundings surroundings;
    FileSettings rules;
    bool has_rules;
    SheetSchema schema;
    Document document;
    View view;
    Findings findings;
    Problems reviews; /* the places that the last update merged, and that deserve a look */
    bool is_checked;  /* `loaded` is known to be as well-formed as the format says */
    size_t followed;  /* how many operations the view and the findings have followed */
    size_t journaled; /* how many are in the journal on disk */
    size_t examined;  /* how many there were at the last look in the background; NO_OFFSET to look
                         again */
    size_t guarded_from; /* undoing below so many steps leads back into repair mode */
    size_t claim_entered, claim_edited; /* the ids of the claims last told of, on those occasions */
    size_t breach_told;                 /* the highest such id of a broken one */
    bool has_journal;
    uint64_t base_key; /* the hash of `loaded`, or 0 until it is needed */
    uint64_t left_key; /* that of a journal that was left for another time */
    uint64_t put_off;  /* the stamp of a change on disk that the user would not merge yet */
} Sheet;

static inline bool is_in_repair(const Sheet *sheet)
{
    return sheet->document.format == FORMAT_LINES;
}

/* Reads at most about `limit` bytes; a large file is checked later. NULL on failure. */
Sheet *sheet_open(const Session *session, const char *path, size_t limit, Error *error);
/* A sheet on text that is known to be sound and belongs to no file. */
Sheet *sheet_of_text(const Session *session, const char *name, Slice text, const Source *like,
                     Error *error);
void sheet_free(Sheet *sheet);
void findings_free(Findings *findings);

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

/* The sheet as it would be saved. It must stay where it is until snapshot_free. */
typedef struct {
    Buffer text, room;
    Slice content; /* the text, which is the sheet's own if nothing has changed */
    Encoding encoding;
    Lineage lineage;
    Edited file;
} Snapshot;

typedef enum {
    AS_IT_IS,
    IF_SOUND, /* refuses a draft or a character that cannot be written, and moves the cursor there
               */
} Strictness;

/* Call snapshot_free whether or not this succeeds. */
bool sheet_snapshot(Sheet *sheet, Strictness strictness, Snapshot *snapshot, Error *error);
void snapshot_free(Snapshot *snapshot);

/* Notes that the file now holds the snapshot, whose bytes it takes. */
bool sheet_saved(Sheet *sheet, Snapshot *snapshot, uint64_t stamp, Error *error);

/* A file made of the document, the local side, and of what is on disk. */
typedef struct {
    Slice file;
    Lineage lineages[SIDE_COUNT]; /* from each side; they may be unknown */
} Merged;

/* Takes in what is now on disk, whose bytes it takes, and with `merged`, unless NULL, makes the
 * document that instead. The cursor keeps its place in the text. */
bool sheet_adopt(Sheet *sheet, Buffer *on_disk, uint64_t stamp, const Merged *merged, Error *error);

/* Makes the document's text `text`, which must be as sound as its format says, in one undo step.
 * What survives is inferred, as for an edit by another tool. */
bool sheet_rewrite(Sheet *sheet, Slice text, Error *error);

#endif
