/* How validators report. */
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

#define XINCLUDE_NAMESPACE "http://www.w3.org/2001/XInclude"

/* Stands in an assembled text for content that could not be read. */
#define GAP_MARK "<?pleach-gap?>"

#endif
