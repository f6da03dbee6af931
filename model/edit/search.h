/* Finding and replacing, by text or by regular expression (PCRE2). */
#ifndef PLEACH_EDIT_SEARCH_H
#define PLEACH_EDIT_SEARCH_H

#include "model/edit/document.h"

typedef struct Search Search;

typedef enum {
    SYNTAX_LITERAL, /* in which a space also matches a line break and its indentation */
    SYNTAX_REGEX,
} Syntax;

typedef enum {
    CASE_AS_TYPED, /* a pattern with no capital letter matches either */
    CASE_EXACT,
    CASE_IGNORED,
} LetterCase;

typedef enum {
    SCOPE_ALL,
    SCOPE_TEXT, /* in XML, content and CDATA: no tag, value, comment or entity's name */
} SearchScope;

typedef struct {
    Syntax syntax;
    LetterCase letter_case;
    SearchScope scope;
} SearchMode;

/* Whether a pattern has a tag or an attribute in it, so that it cannot be meant for text. */
bool search_spells_markup(Slice pattern);

/* A malformed pattern is an ERROR_REFUSED. The search must not outlive an edit that it did not make
 * itself; release it with search_free, which takes NULL. */
Search *search_new(Document *document, const char *pattern, SearchMode mode, Error *error);
void search_free(Search *search);

/* The first match that starts in `range`, or the last; empty matches are skipped. Finding none is
 * an ERROR_REFUSED. */
bool search_find(Search *search, Span range, Direction direction, Span *match, Error *error);

typedef struct {
    size_t replaced, skipped;
} Replaced;

/* Replaces up to `most` matches that start in `range`, as one undo step, and leaves the cursor
 * after the last. With SYNTAX_REGEX, $1 or \1 stands for a group. A match that cuts through markup
 * is skipped and counted. */
bool search_replace(Search *search, Span range, const char *replacement, size_t most,
                    Replaced *counts, Error *error);

#endif
