/* What a schema allows, as the patterns of RELAX NG. A DTD is turned into the same, and so is as
 * much of an XSD as completion needs. Equal patterns have one id, so they compare as numbers. */
#ifndef PLEACH_GRAMMAR_PATTERN_H
#define PLEACH_GRAMMAR_PATTERN_H

#include "model/support/arena.h"
#include "model/support/array.h"
#include "model/support/error.h"
#include "model/support/table.h"

typedef size_t PatternId;

typedef enum {
    PATTERN_NOTHING, /* these three are also the ids of their one pattern each */
    PATTERN_EMPTY,
    PATTERN_TEXT,
    /* Of `first` and `second`. */
    PATTERN_CHOICE,
    PATTERN_SEQUENCE,
    PATTERN_INTERLEAVE,
    PATTERN_AFTER, /* the rest of an open element, and what follows that element */
    /* Of `first`. */
    PATTERN_REPEAT,    /* once or more */
    PATTERN_REFERENCE, /* only until grammar_resolve */
    PATTERN_LIST,
    /* With the content `first` and the names `second`. */
    PATTERN_ELEMENT,
    PATTERN_ATTRIBUTE,
    /* Of the data type `second`. */
    PATTERN_DATA,  /* except `first` */
    PATTERN_VALUE, /* `text`; a qualified name has its namespace in `first` */
    /* Names, which a choice can join too. */
    PATTERN_NAME,      /* `text` in the namespace `second` */
    PATTERN_ANY_NAME,  /* except `first`; in the namespace `second`, unless that is 0 */
    PATTERN_NAMESPACE, /* `text` */
} PatternKind;

typedef struct {
    PatternKind kind;
    PatternId first, second;
    Slice text;
    size_t visit;
    uint32_t depth;
    bool may_be_empty;
    bool has_data; /* what text does to it depends on that text */
} Pattern;

typedef enum {
    NAMES_QUALIFIED, /* a namespace and a local name */
    NAMES_LITERAL,   /* as they are written, as in a DTD */
    NAMES_LOCAL,     /* whatever their namespace */
} Naming;

/* Release with grammar_free. Running out of memory only sets `failed`. */
typedef struct Grammar {
    ARRAY(Pattern) patterns;
    ARRAY(struct Datatype *) datatypes;
    Table known, derived;
    Table prefixes; /* for a namespace, a name whose text is the schema's prefix for it */
    Arena texts;
    Naming naming;
    PatternId start;
    PatternId anywhere; /* any attributes, text and elements of the grammar */
    size_t visits;
    bool is_too_deep;
    bool failed;
} Grammar;

void grammar_init(Grammar *grammar, Naming naming);
void grammar_free(Grammar *grammar);

/* A copy, since patterns move as more are made. */
static inline Pattern pattern_at(const Grammar *grammar, PatternId id)
{
    return id < grammar->patterns.count ? grammar->patterns.items[id] : (Pattern){0};
}

/* Any pattern that has no text, simplified. */
PatternId pattern_make(Grammar *grammar, PatternKind kind, PatternId first, PatternId second);
/* One that has; the text is copied. */
PatternId pattern_with_text(Grammar *grammar, PatternKind kind, Slice text, PatternId first,
                            PatternId second);
/* A choice, sequence or interleaving of many, as a balanced tree. */
PatternId pattern_join(Grammar *grammar, PatternKind kind, const PatternId *parts, size_t count);
PatternId pattern_counted(Grammar *grammar, PatternId pattern, bool is_optional, bool repeats);

PatternId pattern_namespace(Grammar *grammar, Slice uri);
PatternId pattern_name(Grammar *grammar, PatternId space, Slice local);
/* A name in no namespace. */
PatternId pattern_plain_name(Grammar *grammar, Slice name);
bool pattern_has_name(const Grammar *grammar, PatternId names, PatternId name);

/* The one reference for a name in a scope. It matches nothing until it is defined; a further
 * definition is combined with the earlier ones by `combine`. */
PatternId pattern_reference(Grammar *grammar, uint64_t scope, Slice name);
void pattern_define(Grammar *grammar, PatternId reference, PatternKind combine, PatternId pattern);

/* Sets the start, and replaces every reference that it reaches by its definition. Fails if one
 * leads back to itself with no element in between. */
bool grammar_resolve(Grammar *grammar, PatternId start, Error *error);

typedef enum { REACH_NEXT, REACH_ALL } Reach;

/* Appends the patterns of one kind that `pattern` is made of, without looking into elements or
 * attributes, or past the end of an open element. */
void pattern_list(Grammar *grammar, PatternId pattern, PatternKind kind, Reach reach,
                  Offsets *found);
/* The same, but appends the names and wildcards of those elements or attributes. */
void pattern_list_names(Grammar *grammar, PatternId pattern, PatternKind kind, Reach reach,
                        Offsets *names);

#endif
