/* A document's DTD, read as far as it is at hand. Private to model/. */
#ifndef PLEACH_XML_DOCTYPE_H
#define PLEACH_XML_DOCTYPE_H

#include "model/xml/locator.h"
#include "model/xml/nodes.h"

#include <libxml/entities.h>

/* Release with doctype_free. Functions that read one also take NULL. */
typedef struct {
    xmlDoc *tree;      /* it has the subsets; NULL if they have a fault */
    Error fault;       /* that fault, or else why a file of the DTD is missing */
    bool has_defaults; /* for attributes */
} Doctype;

/* Reads the doctype declaration that `head` ends with. Fails only when memory runs out. */
bool doctype_load(Doctype *doctype, Slice head, const char *path, Locator *locator, Error *error);
/* The same for a DTD that the document does not name. */
bool doctype_load_file(Doctype *doctype, const char *file, Locator *locator, Error *error);
void doctype_free(Doctype *doctype);

/* Whether all its files were read, and have no fault. */
static inline bool doctype_is_complete(const Doctype *doctype)
{
    return !doctype || !doctype->fault.kind;
}

/* The declarations of the internal subset and then of the external one; start with NULL. */
const xmlNode *doctype_next(const Doctype *doctype, const xmlNode *declaration);

/* A general entity, or NULL. */
const xmlEntity *doctype_entity(const Doctype *doctype, Slice name);

typedef enum { SUBSET_INTERNAL, SUBSET_EXTERNAL, SUBSET_COUNT } Subset;

/* The attributes declared for an element in one subset, linked by `nexth`. */
const xmlAttribute *doctype_attributes(const Doctype *doctype, Subset subset, Slice element);

#endif
