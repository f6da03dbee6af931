#include "merge/request/options.h"

#include "model/xml/xpath.h"

void merge_options_free(MergeOptions *options)
{
    for (PinKind kind = 0; kind < PIN_KIND_COUNT; kind++)
        strings_free(&options->xpaths[kind]);
}

const char *unit_name(Unit unit)
{
    static const char *const names[UNIT_COUNT] = {"phrase",   "char",      "word",   "phrase",
                                                  "sentence", "paragraph", "element"};
    return names[unit];
}

const char *policy_name(Policy policy)
{
    static const char *const names[POLICY_COUNT] = {"manual", "manual",  "local",
                                                    "remote", "combine", "share"};
    return names[policy];
}

const char *pin_name(PinKind kind)
{
    return kind == PIN_LOCK ? "lock" : "mark";
}

const char *merge_version_name(Version version)
{
    static const char *const names[VERSION_COUNT] = {
        [VERSION_LOCAL] = "local", [VERSION_REMOTE] = "remote", [VERSION_BASE] = "base"};
    return names[version];
}

bool unit_parse(const char *name, Unit *unit, Error *error)
{
    for (*unit = UNIT_CHAR; *unit < UNIT_COUNT; ++*unit)
        if (strcmp(name, unit_name(*unit)) == 0)
            return true;
    *unit = UNIT_UNSET;
    return FAIL(error, "\"%s\" is no unit; use char, word, phrase, sentence, paragraph or element",
                name);
}

bool policy_parse(const char *name, Policy *policy, Error *error)
{
    for (*policy = POLICY_MANUAL; *policy < POLICY_COUNT; ++*policy)
        if (strcmp(name, policy_name(*policy)) == 0)
            return true;
    *policy = POLICY_UNSET;
    return FAIL(error, "\"%s\" is no policy; use manual, local, remote, combine or share", name);
}

bool merge_options_check_xpaths(const MergeOptions *options, const Offsets matches[PIN_KIND_COUNT],
                                Error *error)
{
    for (PinKind kind = 0; kind < PIN_KIND_COUNT; kind++) {
        for (size_t index = 0; index < options->xpaths[kind].count; index++) {
            bool has_matched = false;
            EACH (match, &matches[kind])
                has_matched |= *match == index;
            if (!has_matched)
                return xpath_fail_unmatched(options->xpaths[kind].items[index], error);
        }
    }
    return true;
}
