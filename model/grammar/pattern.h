/* What a schema allows, as the patterns of simplified RELAX NG. A DTD is turned into the same, and
 * so is as much of an XSD as completion needs. Patterns are interned: equal ones have one id, so
 * they compare as numbers. */
#ifndef PLEACH_GRAMMAR_PATTERN_H
#define PLEACH_GRAMMAR_PATTERN_H

#include "model/support/arena.h"
#include "model/support/array.h"
#include "model/support/error.h"
#include "model/support/table.h"

/* An index among a grammar's patterns. 0 is PATTERN_NOT_ALLOWED, so an id also serves as a truth
 * value.
 */
typedef size_t PatternId;

/* The order counts: see the tests of a kind below. */
typedef enum {
    /* These three are also the ids of their one pattern each. */
    PATTERN_NOT_ALLOWED, /* RELAX NG's notAllowed */
    PATTERN_EMPTY,
    PATTERN_TEXT,
    /* Of `first` and `second`. */
    PATTERN_CHOICE,
    PATTERN_GROUP,
    PATTERN_INTERLEAVE,
    PATTERN_AFTER, /* the rest of an open element, and what follows that element */
    /* Of `first`. */
    PATTERN_ONE_OR_MORE,
    PATTERN_REFERENCE, /* only until references_resolve */
    PATTERN_LIST,
    /* With the content `first` and the names `second`. */
    PATTERN_ELEMENT,
    PATTERN_ATTRIBUTE,
    /* Of the data type whose index among the grammar's is `second`. */
    PATTERN_DATA,  /* except `first` */
    PATTERN_VALUE, /* `text`; a qualified name has its namespace in `first` */
    /* Name classes, which a choice can join too. */
    PATTERN_NAME,      /* `text` in the namespace `second` */
    PATTERN_ANY_NAME,  /* except `first`; in the namespace `second`, unless that is 0 */
    PATTERN_NAMESPACE, /* `text` */
} PatternKind;

/* A choice, group or interleaving: neither part lies beyond an end tag. */
static inline bool pattern_is_connective(PatternKind kind)
{
    return kind >= PATTERN_CHOICE && kind <= PATTERN_INTERLEAVE;
}

/* One of those, or an "after": both parts are patterns. */
static inline bool pattern_is_binary(PatternKind kind)
{
    return kind >= PATTERN_CHOICE && kind <= PATTERN_AFTER;
}

/* One of those, or a repetition: it matches nothing but by its parts. */
static inline bool pattern_is_composite(PatternKind kind)
{
    return kind >= PATTERN_CHOICE && kind <= PATTERN_ONE_OR_MORE;
}

/* It bounds the recursion over a pattern, but for a chain of afters, which is as long as the
 * document is deep. */
enum { PATTERN_DEEPEST = 6000 };

typedef struct {
    PatternKind kind;
    PatternId first, second;
    Slice text;
    size_t visit;     /* the last of the grammar's `visits` to reach it */
    uint32_t depth;   /* without an element's content, or what follows an after */
    bool is_nullable; /* it matches the empty sequence */
    bool has_data;    /* its derivative by a text depends on that text */
} Pattern;

/* How a grammar tells names apart. */
typedef enum {
    NAMES_QUALIFIED, /* a namespace and a local name */
    NAMES_LITERAL,   /* as they are written, as in a DTD */
    NAMES_LOCAL,     /* whatever their namespace */
} Naming;

/* Release with grammar_free. Once memory has run out or a pattern is too deep, what would be a new
 * pattern is PATTERN_NOT_ALLOWED, so a run of calls needs one grammar_ok at its end. */
typedef struct Grammar {
    ARRAY(Pattern) patterns;
    ARRAY(struct Datatype *) datatypes;
    Table known;    /* by their hashes, the ids of patterns and the indices plus 1 of data types */
    Table derived;  /* by the hash of a pattern and a step, the derivative plus 1 */
    Table prefixes; /* for a namespace, a name whose text is the schema's prefix for it */
    Arena texts;
    Naming naming;
    PatternId start;
    PatternId anywhere; /* any attributes, text and elements of the grammar */
    size_t visits;      /* how many walks have listed patterns */
    bool is_too_deep;
    bool failed;
} Grammar;

void grammar_init(Grammar *grammar, Naming naming);
void grammar_free(Grammar *grammar);

static inline bool grammar_is_usable(const Grammar *grammar)
{
    return !grammar->failed && !grammar->is_too_deep;
}

/* The same, with the reason. */
bool grammar_ok(const Grammar *grammar, Error *error);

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
/* A choice, group or interleaving of many, as a balanced tree. */
PatternId pattern_join(Grammar *grammar, PatternKind kind, const PatternId *parts, size_t count);
/* As with ?, + or *. */
PatternId pattern_counted(Grammar *grammar, PatternId pattern, bool is_optional, bool repeats);

PatternId pattern_namespace(Grammar *grammar, Slice uri);
PatternId pattern_name(Grammar *grammar, PatternId space, Slice local);
/* A name in no namespace. */
PatternId pattern_plain_name(Grammar *grammar, Slice name);
/* Whether the name class `names` contains the name. */
bool pattern_has_name(const Grammar *grammar, PatternId names, PatternId name);

typedef enum {
    REACH_NEXT, /* only what could come first */
    REACH_ALL,
} Reach;

/* Appends the patterns of one kind that `pattern` is made of, without looking into elements or
 * attributes, or past the end of an open element. */
void pattern_list(Grammar *grammar, PatternId pattern, PatternKind kind, Reach reach,
                  Offsets *found);
/* The same, but appends the names and wildcards of those elements or attributes. */
void pattern_list_names(Grammar *grammar, PatternId pattern, PatternKind kind, Reach reach,
                        Offsets *names);

#endif
