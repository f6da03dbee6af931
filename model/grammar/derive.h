/* Derivatives: what is left of a pattern once a piece of a document has been seen. Each gives
 * PATTERN_NOT_ALLOWED if that piece is not allowed. Validation and completion both rest on these. A
 * `state` is the start of a resolved grammar, or a derivative. */
#ifndef PLEACH_GRAMMAR_DERIVE_H
#define PLEACH_GRAMMAR_DERIVE_H

#include "model/grammar/names.h"

/* Lenient steps pass over what is required and missing. */
typedef enum { STRICT, LENIENT } Rigour;

/* Stands for whichever name would do. */
enum { SOME_NAME = 0 };

/* The name of an element or attribute, as `kind` says. The result is inside it. */
PatternId derive_open(Grammar *grammar, PatternId state, PatternKind kind, PatternId name,
                      Rigour rigour);
/* The end of a start tag. */
PatternId derive_close(Grammar *grammar, PatternId state, Rigour rigour);
/* Text among elements, which may be NULL where the state has no data. */
PatternId derive_text(Grammar *grammar, PatternId state, const Slice *text,
                      const Bindings *bindings);
/* All the text of an attribute, or of an element that has nothing else. */
PatternId derive_value(Grammar *grammar, PatternId state, Slice text, const Bindings *bindings);
/* The end of the open element or attribute. */
PatternId derive_end(Grammar *grammar, PatternId state, Rigour rigour);

/* A whole element or attribute, whatever it holds. */
PatternId derive_skip(Grammar *grammar, PatternId state, PatternKind kind, PatternId name,
                      Rigour rigour);
/* What the open element or attribute may hold. */
PatternId derive_inside(Grammar *grammar, PatternId state);
/* What the elements or attributes of this name may hold, wherever in the state they are. */
PatternId derive_content(Grammar *grammar, PatternId state, PatternKind kind, PatternId name);

/* A choice that has no alternative twice, which keeps derivatives from growing. */
PatternId derive_choice(Grammar *grammar, PatternId first, PatternId second);

#endif
