/* Changes that merge, but deserve a look. Those that stand are listed as reviews. */
#ifndef PLEACH_RECONCILE_REMARKS_H
#define PLEACH_RECONCILE_REMARKS_H

#include "merge/changes/history.h"
#include "merge/request/request.h"

typedef enum { REMARK_SENTENCE, REMARK_RECORD, REMARK_FOLLOWED } RemarkKind;

typedef struct {
    RemarkKind kind;
    Change *changes[SIDE_COUNT]; /* compounds */
    Side subject;                /* whose change is the place to look at */
    Node *node;                  /* of the base */
} Remark;

/* `subject` and `other` are parts of different sides. */
void remarks_add(Merge *merge, RemarkKind kind, Change *subject, Change *other, Node *node);

/* Adds all but REMARK_SENTENCE, which phrases.c finds. */
void remarks_find(Merge *merge);

/* Whether both changes are in the settled result, and nobody was asked about them. */
bool remark_stands(const Remark *remark);

/* A static string. */
const char *remark_text(const Remark *remark);

#endif
