/* Checking a version without checking again what it shares with a well-formed base. */
#ifndef PLEACH_DIFF_RECHECK_H
#define PLEACH_DIFF_RECHECK_H

#include "merge/diff/matching.h"

/* Whether a side changed what the well-formedness of untouched elements rests on: the XML
 * declaration, the doctype or a namespace declaration. */
bool recheck_changes_context(const Matching *matching);

/* As xml_check on the side's text, provided that the base is well-formed. */
bool recheck_side(const Matching *matching, Error *error);

#endif
