/* Between the names that a document writes and those of a grammar. */
#ifndef PLEACH_GRAMMAR_NAMES_H
#define PLEACH_GRAMMAR_NAMES_H

#include "model/grammar/pattern.h"
#include "model/support/buffer.h"
#include "model/xml/lexical.h"

typedef struct {
    Slice prefix; /* borrowed */
    PatternId space;
} NamespaceBinding;

/* The namespaces in scope, outermost first. */
typedef ARRAY(NamespaceBinding) Bindings;

/* Adds a binding if the attribute declares a namespace, and returns whether it does. */
bool bindings_declare(Grammar *grammar, Bindings *bindings, Slice attribute, Slice value);
/* The same for each attribute of a start tag. */
void bindings_enter(Grammar *grammar, Bindings *bindings, Slice tag);
/* The namespace of a prefix, or with an empty one the default; 0 if it is not bound. */
PatternId bindings_find(Grammar *grammar, const Bindings *bindings, Slice prefix);

/* The name of an element or attribute, as `kind` says. An unbound prefix stays part of it. */
PatternId name_read(Grammar *grammar, const Bindings *bindings, PatternKind kind, Slice written);

/* Appends the name as it would be written here. False if that needs a new declaration: an element
 * then has no prefix, and an attribute the schema's own. */
bool name_write(Grammar *grammar, const Bindings *bindings, PatternKind kind, PatternId name,
                Buffer *out);

#endif
