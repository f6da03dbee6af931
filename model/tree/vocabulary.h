/* What rules say about a kind of document, where its bytes cannot tell.
 *
 * Rules speak of subjects: `name` is an element, `@name` an attribute, and `owner/` before either
 * narrows it. A name matches with or without its prefix, and may start or end with `*`. */
#ifndef PLEACH_TREE_VOCABULARY_H
#define PLEACH_TREE_VOCABULARY_H

#include "model/support/arena.h"
#include "model/support/array.h"
#include "model/support/error.h"

typedef enum {
    /* One subject, then details. */
    TERM_KEY,  /* the parts of its key: "@name", a child's "name", or "." */
    TERM_LIST, /* the character between its items, then any between an item's name and value */
    /* Any number of subjects. */
    TERM_ENTRY,    /* it forms one entry with the elements up to its next namesake */
    TERM_ONCE,     /* its parent has at most one */
    TERM_MANY,     /* its parent may have several */
    TERM_ORDERED,  /* the order of its children matters */
    TERM_VERBATIM, /* its white space is content; in a text file, `*` is the whole file */
    TERM_ID,       /* it names its element in the whole document */
    TERM_LINK,     /* it refers to such a name */
    TERM_COUNT
} Term;

typedef struct {
    Slice owner, name; /* the owner is empty where it is unknown, or of no account */
    bool is_attribute;
} Subject;

/* What one rule says of one subject. */
typedef struct {
    Subject subject;
    Slice details;
    Slice text; /* all of the rule, as vocabulary_add takes it */
} Statement;

/* All zeros is empty; release with vocabulary_free. Functions that read one also take NULL. */
typedef struct {
    ARRAY(Statement) statements[TERM_COUNT];
    Arena arena;
} Vocabulary;

/* TERM_COUNT if the word is no term. */
Term vocabulary_term_named(Slice word);

/* Copies the rule. Fails with an example if it does not have the term's form. */
bool vocabulary_add(Vocabulary *vocabulary, Term term, Slice rule, Error *error);
void vocabulary_free(Vocabulary *vocabulary);

/* Whether the statement's patterns match a subject in a document. */
bool statement_covers(const Statement *statement, Subject subject);

/* The latest statement on the subject, or NULL. */
const Statement *vocabulary_find(const Vocabulary *vocabulary, Term term, Subject subject);

static inline bool vocabulary_uses(const Vocabulary *vocabulary, Term term)
{
    return vocabulary && vocabulary->statements[term].count;
}

/* The characters that a list's statement names; `*assigner` is 0 if items have no names. */
void statement_list_signs(const Statement *list, char *separator, char *assigner);

#endif
