#include "src/compare/difference.h"

bool difference_match(Diff *diff, const Source *const sources[AGE_COUNT], const Lineage *lineage,
                      const Vocabulary *vocabulary, Error *error)
{
    const Source *older = sources[AGE_OLDER], *newer = sources[AGE_NEWER];
    const Format format =
        older->raw.size ? diff_common_format(older->format, newer->format) : newer->format;
    const bool is_binary = format == FORMAT_BINARY;
    return diff_init(diff, is_binary ? older->raw : older->text,
                     is_binary ? newer->raw : newer->text, format, lineage, vocabulary, error);
}

bool difference_add_redline(const FileDifference *difference, unsigned extras, Redlines *redlines,
                            Error *error)
{
    Redline *redline =
        redlines_add(redlines, difference->path, difference->from, difference->change);
    return allocated(redline != NULL, error) &&
           (!difference->diff ||
            redline_make(redline, difference->diff, difference->sources, extras, error));
}
