/* What Schematron's expressions need before XPath 1.0 can run them. It goes by their text, and
 * parses no more than quotes and brackets. Private to model/grammar. */
#ifndef PLEACH_GRAMMAR_SCHEMATRON_XPATH_H
#define PLEACH_GRAMMAR_SCHEMATRON_XPATH_H

#include "model/support/buffer.h"

/* Appends a rule's context as an expression for all the nodes that it matches. A context matches at
 * any depth, so each of its alternatives is sought everywhere. */
void schematron_add_as_search(Slice context, Buffer *out);

/* Whether each < and > has a number beside it. Only then do the versions of XPath agree: 1.0 orders
 * numbers only, where later ones order strings and dates too. */
bool schematron_orders_numbers_only(Slice expression);

#endif
