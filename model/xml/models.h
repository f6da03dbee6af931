/* The schemas that a document names, which are its "models" as in <?xml-model?>. */
#ifndef PLEACH_XML_MODELS_H
#define PLEACH_XML_MODELS_H

#include "model/support/array.h"
#include "model/support/error.h"

typedef enum {
    MODEL_UNKNOWN, /* in a language that pleach does not read */
    MODEL_DOCTYPE, /* the document's own declaration */
    MODEL_DTD,
    MODEL_XSD,
    MODEL_RELAX_NG,
    MODEL_SCHEMATRON,
} ModelKind;

typedef struct {
    ModelKind kind;
    Slice address;    /* as it is written */
    bool is_fallback; /* it is named by xsi or the doctype, and not by xml-model */
    bool is_given;    /* by the user, so the address is a path from the current folder */
} Model;

typedef ARRAY(Model) Models;

/* Appends what `text` names through xml-model, then xsi, then its doctype. It is read up to the end
 * of the root's start tag, and the addresses point into it. A `given` file, unless NULL, takes the
 * place of the Schematron models if it is one, and else of all others. */
bool models_list(Slice text, const char *given, Models *models, Error *error);

#endif
