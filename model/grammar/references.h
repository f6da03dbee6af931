/* Named patterns while a schema is being read, and their replacement once it is. Private to
 * model/grammar. */
#ifndef PLEACH_GRAMMAR_REFERENCES_H
#define PLEACH_GRAMMAR_REFERENCES_H

#include "model/grammar/pattern.h"

/* The one reference for a name in a scope. It matches nothing until it is defined; a further
 * definition is combined with the earlier ones by `combine`. */
PatternId reference_named(Grammar *grammar, uint64_t scope, Slice name);
void reference_define(Grammar *grammar, PatternId reference, PatternKind combine,
                      PatternId pattern);

/* Sets `start` and `anywhere`, and replaces every reference that it reaches by its definition.
 * Fails if one leads back to itself with no element in between. */
bool references_resolve(Grammar *grammar, PatternId start, Error *error);

#endif
