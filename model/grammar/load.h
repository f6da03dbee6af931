/* Reading a schema as patterns. Each function starts `grammar` afresh; release it with grammar_free
 * whether or not that succeeds. */
#ifndef PLEACH_GRAMMAR_LOAD_H
#define PLEACH_GRAMMAR_LOAD_H

#include "model/grammar/pattern.h"
#include "model/xml/doctype.h"

#endif
