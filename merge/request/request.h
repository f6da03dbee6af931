/* What a merge is asked to do, and the choices that can decide a conflict. */
#ifndef PLEACH_REQUEST_REQUEST_H
#define PLEACH_REQUEST_REQUEST_H

#include "merge/request/options.h"
#include "model/lineage/lineage.h"
#include "model/source/source.h"
#include "model/tree/vocabulary.h"

typedef struct Merge Merge;

/* Who made a change. The name is borrowed from whoever gave it. */
typedef struct {
    const char *author;
    size_t version; /* 0 if there is none */
} Credit;

/* Everything is borrowed until merge_free. All but the name and the files may be left zero. */
typedef struct {
    const char *name;                    /* decides the file type, and stands in messages */
    Slice files[VERSION_COUNT];          /* an empty base: both sides added the file */
    const Lineage *lineages[SIDE_COUNT]; /* from the base's text to each side's */
    const MergeOptions *options;
    /* One array for each PinKind, which gains the index of each XPath that matches. */
    Offsets *xpath_matches;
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

/* The numbers are stored with saved decisions. */
typedef enum {
    CHOICE_NONE, /* the conflict is open */
    CHOICE_LOCAL,
    CHOICE_REMOTE,
    CHOICE_COMBINE,    /* the effects of both */
    CHOICE_BOTH,       /* the two versions, one after the other */
    CHOICE_OPERATIONS, /* each operation kept or cancelled alone */
} Choice;

#endif
