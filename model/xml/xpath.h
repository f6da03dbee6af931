/* XPath 1.0, except that a name with no prefix matches in any namespace. */
#ifndef PLEACH_XML_XPATH_H
#define PLEACH_XML_XPATH_H

#include "model/tree/tree.h"

/* Appends the nodes of `tree` that the expressions select, in document order for each. Text nodes
 * stand for their element. Unless `counts` is NULL, how many each one selected is added to it. */
bool xpath_select_all(Tree *tree, const Strings *expressions, Nodes *nodes, size_t *counts,
                      Error *error);

/* The same for one expression, where selecting nothing is an error. */
bool xpath_select(Tree *tree, const char *expression, Nodes *nodes, Error *error);

/* Reports that `expression` selected nothing. Always false. */
bool xpath_fail_unmatched(const char *expression, Error *error);

#endif
