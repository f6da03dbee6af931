/* The choices that steer a merge, and their names. */
#ifndef PLEACH_REQUEST_OPTIONS_H
#define PLEACH_REQUEST_OPTIONS_H

#include "model/support/array.h"
#include "model/support/error.h"
#include "model/tree/kinds.h"

/* What counts as the same place. UNSET leaves the choice to the team's rules, then to phrase. */
typedef enum {
    UNIT_UNSET,
    UNIT_CHAR,
    UNIT_WORD,
    UNIT_PHRASE,
    UNIT_SENTENCE,
    UNIT_PARAGRAPH,
    UNIT_ELEMENT,
    UNIT_COUNT
} Unit;

/* What a conflict gets. UNSET leaves the choice to the team's rules, then to manual. */
typedef enum {
    POLICY_UNSET,
    POLICY_MANUAL,
    POLICY_LOCAL,
    POLICY_REMOTE,
    POLICY_COMBINE,
    POLICY_SHARE,
    POLICY_COUNT
} Policy;

/* The three inputs of a merge. A Side is also the Version of that side. */
typedef enum {
    VERSION_LOCAL = SIDE_LOCAL,
    VERSION_REMOTE = SIDE_REMOTE,
    VERSION_BASE,
    VERSION_COUNT
} Version;

/* The numbers are part of the workspace format. */
typedef enum { PIN_LOCK = 0, PIN_MARK = 1, PIN_KIND_COUNT } PinKind;

/* A lock or a mark on the node that starts at `offset` in the base's text or the local side's. */
typedef struct {
    PinKind kind;
    Version version;
    size_t offset;
} Pin;

typedef ARRAY(Pin) Pins;

/* Release with merge_options_free. */
typedef struct {
    Unit unit;
    Policy policy;
    Strings xpaths[PIN_KIND_COUNT]; /* nodes to lock and to mark */
    const char *prefer;             /* borrowed: whose incoming changes win; may be NULL */
} MergeOptions;

void merge_options_free(MergeOptions *options);

/* The names that options, rules and recipes use. What is unset has that of its default. */
/* Fails if one of the options' XPaths is not among `matches`. */
bool merge_options_check_xpaths(const MergeOptions *options, const Offsets matches[PIN_KIND_COUNT],
                                Error *error);

const char *unit_name(Unit unit);
const char *policy_name(Policy policy);
const char *pin_name(PinKind kind);
const char *merge_version_name(Version version);

/* For any other name these fail with the list of valid ones, and leave the value unset. */
bool unit_parse(const char *name, Unit *unit, Error *error);
bool policy_parse(const char *name, Policy *policy, Error *error);

#endif
