/* Dictionaries through Enchant, which is loaded at the first word and need not be installed. */
#ifndef PLEACH_SYSTEM_DICTIONARIES_H
#define PLEACH_SYSTEM_DICTIONARIES_H

#include "model/support/array.h"
#include "model/support/error.h"

typedef struct Dictionaries Dictionaries;

/* Makes `*dictionaries` if it is NULL. `language` is like de-CH; empty for the locale's. Appends to
 * `suggestions` unless that is NULL. Refuses, with what to install, if there is no dictionary. */
bool dictionaries_check(Dictionaries **dictionaries, const char *language, Slice word,
                        bool *is_known, Strings *suggestions, Error *error);
void dictionaries_free(Dictionaries *dictionaries);

#endif
