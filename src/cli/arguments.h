/* The table of options, and parsing a command line against it and the table of commands. */
#ifndef PLEACH_CLI_ARGUMENTS_H
#define PLEACH_CLI_ARGUMENTS_H

#include "merge/request/options.h"

typedef enum {
    OPTION_MESSAGE,
    OPTION_REVISION,
    OPTION_OUTPUT,
    OPTION_PATH,
    OPTION_NODE,
    OPTION_VALID,
    OPTION_SCHEMA,
    OPTION_POLICY,
    OPTION_UNIT,
    OPTION_MARK,
    OPTION_LOCK,
    OPTION_PREFER,
    OPTION_DRY_RUN,
    OPTION_UNDO,
    OPTION_INTERACTIVE,
    OPTION_EXPLAIN,
    OPTION_MARKER_SIZE,
    OPTION_CONFLICT_STYLE,
    OPTION_LABEL,
    OPTION_FORCE,
    OPTION_KEEP,
    OPTION_DELETE,
    OPTION_LIMIT,
    OPTION_SHOW,
    OPTION_DISCARD,
    OPTION_STAT,
    OPTION_SIDE_BY_SIDE,
    OPTION_HTML,
    OPTION_GLOBAL,
    OPTION_DIFF_DRIVER,
    OPTION_NO_INDENT,
    OPTION_LIVE,
    OPTION_ROOT,
    OPTION_READ_ONLY,
    OPTION_LIST,
    OPTION_JSON,
    OPTION_HELP,
    OPTION_COUNT
} OptionId;

typedef struct {
    const char *name;
    char letter;       /* 0 if it has none */
    const char *value; /* the name of its argument; NULL for a flag */
    const char *help;
} Option;

extern const Option ARGUMENTS_OPTIONS[OPTION_COUNT];

/* Borrows argv. Release with arguments_free. */
typedef struct {
    const struct Command *command;
    char *const *operands;
    size_t count;                      /* of operands */
    const char *values[OPTION_COUNT];  /* the last given; NULL if none was, "" for a flag */
    const char *labels[VERSION_COUNT]; /* of --label, in the order given */
    MergeOptions merge;
} Arguments;

/* `argc` is at least 2. Call arguments_free whether or not this succeeds. */
bool arguments_parse(int argc, char **argv, Arguments *arguments, Error *error);
void arguments_free(Arguments *arguments);

static inline bool has_option(const Arguments *arguments, OptionId option)
{
    return arguments->values[option] != NULL;
}

/* A whole decimal number; `what` names it in the error. */
bool arguments_parse_number(Slice text, const char *what, size_t *number, Error *error);

#endif
