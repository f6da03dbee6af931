/* Validation against a grammar, in one pass over the text and without a tree. Each fault is
 * reported once, at its place, and the pass goes on as if it were mended. */
#ifndef PLEACH_GRAMMAR_VALIDATION_H
#define PLEACH_GRAMMAR_VALIDATION_H

#include "model/grammar/pattern.h"
#include "model/xml/doctype.h"
#include "model/xml/problems.h"

/* The document to validate. */
typedef struct {
    Slice text;             /* well-formed, with its entities expanded */
    const Doctype *doctype; /* for defaults and unparsed entities; may be NULL */
    Slice outer_tag;        /* has the namespaces that are in scope at the start */
    bool is_fragment;       /* it may be any elements of the grammar */
    bool trusts_links;      /* it is not asked where they lead */
    const Table *other_ids; /* hashes of ids that links may name besides its own; may be NULL */
} Instance;

/* An invalid text is no failure: its faults go to the reporter. Fails as grammar_ok does. */
bool grammar_validate(Grammar *grammar, const Instance *instance, Reporter reporter, Error *error);

#endif
