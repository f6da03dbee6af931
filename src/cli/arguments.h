/* The command line: one table of options, one of commands, and the parser that reads both. */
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

#define WITH(option) ((uint64_t)1 << OPTION_##option)

typedef struct {
    const char *name;
    char letter;       /* 0 if it has none */
    const char *value; /* the name of its argument; NULL for a flag */
    const char *help;
} Option;

extern const Option ARGUMENTS_OPTIONS[OPTION_COUNT];

typedef struct Arguments Arguments;

typedef struct {
    const char *name; /* one word or two */
    const char *operands;
    size_t fewest, most;
    uint64_t options;
    /* On failure an ERROR_REFUSED is exit status 1, and may have an empty message. */
    bool (*run)(const Arguments *arguments, Error *error);
    const char
        *activity; /* for the progress line; NULL if the command has the terminal to itself */
    const char *summary;
} Command;

/* Borrows argv. Release with arguments_free. */
struct Arguments {
    const Command *command;
    char *const *operands;
    const char *labels[VERSION_COUNT]; /* in the order given */
    size_t count;
    const char *values[OPTION_COUNT]; /* NULL if not given; "" for a flag */
    MergeOptions merge;
};

/* Finds the command that `words` start with, and how many of them name it. */
const Command *arguments_find_command(char *const *words, size_t count, size_t *used);

bool arguments_parse(int argc, char **argv, Arguments *arguments, Error *error);
void arguments_free(Arguments *arguments);

static inline bool has_option(const Arguments *arguments, OptionId option)
{
    return arguments->values[option] != NULL;
}

/* A whole decimal number; `what` names it in the error. */
bool arguments_parse_number(Slice text, const char *what, size_t *number, Error *error);

#endif
