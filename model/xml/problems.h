/* What all validators share: how they report, and how a text tells them of a gap. */
#ifndef PLEACH_XML_PROBLEMS_H
#define PLEACH_XML_PROBLEMS_H

#include "model/support/error.h"

typedef enum {
    SEVERITY_ERROR,
    SEVERITY_WARNING,   /* the document is still valid */
    SEVERITY_UNCHECKED, /* a model, or part of one, was not checked */
} Severity;

typedef struct {
    /* `problem` is an ERROR_CONTENT in the validated text, and `earlier`, unless NO_OFFSET, is a
     * place that it is at odds with. Returns whether more are wanted. */
    bool (*report)(void *context, Severity severity, const Error *problem, size_t earlier);
    void *context;
} Reporter;

/* Where each validator's values of Error.rule start. libxml2's error codes lie below them. */
enum { FIRST_GRAMMAR_RULE = 100000, FIRST_SCHEMATRON_RULE = 200000 };

/* Stands in an assembled text for content that could not be read. */
#define GAP_MARK "<?pleach-gap?>"

#endif
