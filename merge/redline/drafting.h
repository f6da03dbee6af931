/* The state that the steps of making a redline share. Private to merge/redline. */
#ifndef PLEACH_REDLINE_DRAFTING_H
#define PLEACH_REDLINE_DRAFTING_H

#include "merge/redline/redline.h"

typedef struct {
    Redline *redline;
    Diff *diff;
    const Source *const *sources; /* by Age */
    unsigned extras;              /* RedlineExtras */
    bool failed;
} Drafting;

/* Copies a piece of a version's text into the redline, as people should see it. */
Span drafting_keep(Drafting *drafting, Age age, Slice text);

static inline Slice drafting_text(const Drafting *drafting, Age age)
{
    return drafting->sources[age]->text;
}

/* For XML and text only. */
static inline Matching *drafting_matching(const Drafting *drafting)
{
    return &drafting->diff->matching;
}

#endif
