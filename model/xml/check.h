/* Well-formedness, namespaces included. libxml2 is the authority. Safe to call from any thread. */
#ifndef PLEACH_XML_CHECK_H
#define PLEACH_XML_CHECK_H

#include "model/support/array.h"
#include "model/xml/surroundings.h"

/* Checks UTF-8 text. The first fault is an ERROR_CONTENT with its offset. Opens no file. */
bool xml_check(Slice text, Error *error);

/* The same for a file that may rely on its surroundings, unless those are NULL. */
bool xml_check_within(Slice text, const Surroundings *surroundings, Error *error);

/* Checks the text without `skipped`: ordered stretches of whole sibling nodes that are known to be
 * well-formed where they stand. */
bool xml_check_around(Slice text, const Spans *skipped, const Surroundings *surroundings,
                      Error *error);

/* If the fault is an unbound prefix and the DTD is not at hand, adds that the DTD might bind it.
 * `surroundings` may be NULL. */
void xml_blame_missing_dtd(const Surroundings *surroundings, Error *fault);

#endif
