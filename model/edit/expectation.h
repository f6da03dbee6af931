/* What a grammar allows at a place in a document that is being edited. It reads the ancestors and
 * the nearest siblings, and makes the best of whatever is invalid among them. Private to
 * model/edit. */
#ifndef PLEACH_EDIT_EXPECTATION_H
#define PLEACH_EDIT_EXPECTATION_H

#include "model/edit/document.h"
#include "model/grammar/names.h"

/* Set the first two fields and zero the rest. It serves one question; then free the bindings. */
typedef struct {
    Document *document;
    Grammar *grammar;
    Bindings bindings; /* at that place */
} Expectation;

/* Appends the names that the element starting at `element` could have, between its siblings.
 * Returns the state before it, which is PATTERN_NOT_ALLOWED if the grammar does not know the
 * parent. */
PatternId expectation_of_element(Expectation *expectation, size_t element, Offsets *names);

/* The state inside that element's start tag, with all its attributes but the one at `cursor`. */
PatternId expectation_of_attributes(Expectation *expectation, size_t element, size_t cursor);

#endif
