/* The schemas that hold for the files of a book, each loaded once. Private to model/book. */
#ifndef PLEACH_BOOK_SCHEMAS_H
#define PLEACH_BOOK_SCHEMAS_H

#include "model/book/book.h"
#include "model/grammar/pattern.h"
#include "model/xml/models.h"
#include "model/xml/xsd.h"

typedef struct Schema {
    uint64_t key; /* of its kind, and its path or doctype */
    ModelKind kind;
    Buffer path; /* for a doctype, only a name to show */
    /* Why it cannot be used: an ERROR_REFUSED if it is not at hand or in an unknown language. */
    Error fault;
    Grammar grammar; /* an XSD gets one only for completion */
    xmlSchema *xsd;  /* and this only for validation */
    Table roles;     /* by the hash of an attribute's local name, its ValueRole */
    bool has_roles;
} Schema;

typedef ARRAY(Schema *) Schemas;

void schema_free(Schema *schema);

/* Appends those that the file or the rules for it name. xsi and the doctype count only where no
 * grammar before them is at hand. */
bool schemas_named_by(Book *book, BookFile *file, Schemas *schemas, Error *error);

/* Sets `*schema` to the grammar of the file or, if it names none, of the nearest that includes its
 * text; NULL if there is none. */
bool schemas_find_governing(Book *book, BookFile *file, Schema **schema, Error *error);

#endif
