#include "model/xml/versions.h"

#include <limits.h>

void libxml_lift_expansion_limit(xmlParserCtxt *parser)
{
#if LIBXML_VERSION >= 21200
    xmlCtxtSetMaxAmplification(parser, UINT_MAX);
#elif LIBXML_VERSION >= 21100
    /* The factor is fixed, but this counts as text that was read. */
    parser->sizeentities = ULONG_MAX / 2;
#else
    (void)parser;
#endif
}

void libxml_forget_errors(xmlParserCtxt *parser)
{
#if LIBXML_VERSION >= 21100
    /* 2.14 deprecates the field, and has no function that does this. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
    parser->nbErrors = 0;
#pragma GCC diagnostic pop
#else
    (void)parser;
#endif
}

void libxml_note_parameter_reference(xmlParserCtxt *parser)
{
#if LIBXML_VERSION < 21300
    parser->hasPErefs = 1;
#else
    (void)parser;
#endif
}
