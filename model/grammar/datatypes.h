/* The types of text that a grammar asks for: RELAX NG's own two, and XML Schema's through libxml2.
 */
#ifndef PLEACH_GRAMMAR_DATATYPES_H
#define PLEACH_GRAMMAR_DATATYPES_H

#include "model/grammar/names.h"

#define XSD_DATATYPES "http://www.w3.org/2001/XMLSchema-datatypes"

typedef struct Datatype Datatype;

/* What a value means to the rest of its document. */
typedef enum { ROLE_NONE, ROLE_ID, ROLE_IDREF, ROLE_ENTITY } ValueRole;

/* A facet, such as minLength. */
typedef struct {
    Slice name, value;
} Parameter;

/* Sets `*index` to the type's place among the grammar's. Fails if it or a parameter is unknown. */
bool datatype_find(Grammar *grammar, Slice library, Slice name, const Parameter *parameters,
                   size_t count, size_t *index, Error *error);
/* The index of one of XML Schema's that is known to exist. */
size_t datatype_named(Grammar *grammar, const char *name);
void datatype_free(Datatype *datatype);

/* That of the types in what an attribute may hold, if they all have the same. */
ValueRole datatype_role(Grammar *grammar, PatternId content);
bool datatype_is_qualified_name(const Datatype *datatype);
/* Such as: an integer (minInclusive 1). */
const char *datatype_description(const Datatype *datatype);

/* Whether the text fits a PATTERN_DATA, its exception aside, or equals a PATTERN_VALUE. */
bool datatype_accepts(Grammar *grammar, PatternId pattern, Slice text, const Bindings *bindings);

#endif
