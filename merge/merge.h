/* The three-way merge of one file. Every command and dialog that merges comes through here.
 *
 * merge_open finds the conflicts and lets the policy decide what it can. A person decides the rest
 * with merge_choose, and merge_finish gives the bytes, which are well-formed whatever was chosen.
 */
#ifndef PLEACH_MERGE_H
#define PLEACH_MERGE_H

#include "merge/diff/keys.h"
#include "merge/markers.h"
#include "model/lineage/lineage.h"
#include "model/source.h"

typedef struct Merge Merge;

/* Who made a change. The name is borrowed from whoever gave it. */
typedef struct {
    const char *author;
    size_t version; /* 0 if there is none */
} Credit;

/* Everything is borrowed until merge_free. All but the name and the files may be left zero. */
typedef struct {
    const char *name;
    Slice files[VERSION_COUNT];          /* an empty base: both sides added the file */
    const Lineage *lineages[SIDE_COUNT]; /* from the base's text to each side's */
    const MergeOptions *options;
    Offsets
        *xpath_matches; /* one array for each PinKind: gains the index of each XPath that matches */
    const Pins *pins;
    const Vocabulary *vocabulary;
    const char *authors[SIDE_COUNT];
    bool is_converted; /* the files, and so the result, are UTF-8 whatever they declare */
    /* The sides are two steps of one person's work, so only what collides is a conflict. */
    bool is_mechanical;
    /* Nobody will choose, list changes, restore or ask for lineage. Then what one side alone has
     * retouched in a large document is copied unread. */
    bool wants_result_only;
    bool local_goes_first; /* of two insertions in one gap; by default the remote one does */

    /* Makes the two sides one either-or conflict with this reason; the base is ignored. */
    const char *question;
    /* Makes every remote change a conflict, one for each of these regions of the base's text. */
    const Spans *regions;

    /* Who last touched these bytes of the base file and of the remote file. */
    Credit (*credit)(void *versions, Span base, Span remote);
    void *versions;
    BookFinder book; /* for a file that is not well-formed by itself */
    /* Fails with ERROR_CONTENT if well-formed `text` is not valid, and with another kind if a
     * schema that it names could not be applied in full. */
    bool (*validate)(void *validator, Slice text, Error *error);
    void *validator;
} MergeRequest;

typedef enum {
    CHOICE_NONE,
    CHOICE_LOCAL,
    CHOICE_REMOTE,
    CHOICE_COMBINE,    /* the effects of both */
    CHOICE_BOTH,       /* the two versions, one after the other */
    CHOICE_OPERATIONS, /* each operation kept or cancelled alone */
} Choice;

/* Fails if one of the options' XPaths is not among `matches`. */
bool check_xpaths_matched(const MergeOptions *options, const Offsets matches[PIN_KIND_COUNT],
                          Error *error);

Merge *merge_open(const MergeRequest *request, Error *error);
void merge_free(Merge *merge);

const char *merge_name(const Merge *merge);
Format merge_format(const Merge *merge);
Encoding merge_encoding(const Merge *merge);

/* If XML was merged line by line, the located reason; otherwise NULL. */
const char *merge_fallback_reason(const Merge *merge);

/* If the result was not validated, or not in full, against a schema that it names, the reason;
 * otherwise NULL. */
const char *merge_validation_caveat(const Merge *merge);

/* A choice can uncover a new conflict, so the count may grow. Numbers stay as they are. */
size_t merge_conflict_count(const Merge *merge);
/* How many conflicts have no choice yet. */
size_t merge_open_count(const Merge *merge);
/* Whether there are any, and the policy does not share them. */
bool merge_needs_person(const Merge *merge);
/* Whether the policy leaves this conflict to a person, who may have decided it already. */
bool merge_is_for_person(const Merge *merge, size_t conflict);
Choice merge_choice(const Merge *merge, size_t conflict);
/* The same, but a side where combining came to taking that one. */
Choice merge_outcome(Merge *merge, size_t conflict);
const char *choice_name(Choice choice);
/* What decided a conflict: "policy" or "choice". */
const char *merge_cause(const Merge *merge, size_t conflict);

/* Refuses, and changes nothing, if the choice cannot give a sound document. */
bool merge_choose(Merge *merge, size_t conflict, Choice choice, Error *error);

/* Gives the choice to each open conflict that can take it; `*count` is how many did. Refuses, and
 * changes nothing, if keeping both versions of them all cannot give a sound document. */
bool merge_choose_rest(Merge *merge, Choice choice, size_t *count, Error *error);

/* Sets or clears a lock or mark on the node that starts at `offset` in the local text, and finds
 * the conflicts anew, without any choices. After a failure the merge can only be freed. */
bool merge_toggle_pin(Merge *merge, PinKind kind, size_t offset, Error *error);

/* Keeps or cancels one operation of a conflict, which becomes CHOICE_OPERATIONS. */
bool merge_toggle(Merge *merge, size_t conflict, size_t operation, Error *error);

/* Settles a conflict by `edited`, a well-formed revision of merge_text. */
bool merge_revise(Merge *merge, size_t conflict, Slice edited, Error *error);
bool merge_is_revised(const Merge *merge, size_t conflict);

/* The checked result as UTF-8, with open conflicts taking `undecided`. Like merge_finish's, the
 * bytes belong to the merge and last until the next call on it. */
bool merge_text(Merge *merge, Side undecided, Slice *text, Error *error);

/* Replaces `text` by what the document would be if the conflict took one side, or neither. */
bool merge_preview(Merge *merge, size_t conflict, Version version, Buffer *text, Error *error);

/* The file to write. Conflicts that are still open are written as the policy `share` has them, or
 * else between git's markers; `markers` may be NULL. */
bool merge_finish(Merge *merge, const Markers *markers, Slice *file, Error *error);

/* Replaces `lineages` by those from each side's text to the text of `file`, a copy of what
 * merge_finish gave. */
bool merge_lineages(Merge *merge, Slice file, Lineage lineages[SIDE_COUNT], Error *error);

#endif
