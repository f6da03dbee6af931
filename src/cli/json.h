/* Writing one JSON value to standard output. `key` is NULL inside an array and at the top. */
#ifndef PLEACH_CLI_JSON_H
#define PLEACH_CLI_JSON_H

#include "model/support/slice.h"

/* All zeros at first. */
typedef struct {
    size_t depth;
    bool needs_comma;
} Json;

void json_begin_object(Json *json, const char *key);
void json_end_object(Json *json);
void json_begin_array(Json *json, const char *key);
void json_end_array(Json *json);

/* Bytes that are not UTF-8 become U+FFFD. */
void json_text(Json *json, const char *key, Slice text);
/* NULL gives null. */
void json_string(Json *json, const char *key, const char *string);
void json_number(Json *json, const char *key, size_t number);
void json_bool(Json *json, const char *key, bool value);

#endif
