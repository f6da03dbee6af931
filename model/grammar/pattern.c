/* Patterns live in one array and are found again by a 64-bit hash of their fields. The hash is
 * trusted: the fields are not compared. Nothing is freed before the grammar is, so derivatives pile
 * up as documents are validated. */
#include "model/grammar/pattern.h"

#include "model/grammar/datatypes.h"

#include <assert.h>

/* About half a gigabyte of them; to need more counts as a lack of memory. */
enum { MOST_PATTERNS = 8000000 };

void grammar_init(Grammar *grammar, Naming naming)
{
    *grammar = (Grammar){.naming = naming};
    for (PatternKind kind = PATTERN_NOT_ALLOWED; kind <= PATTERN_TEXT; kind++)
        grammar->failed |=
            !ARRAY_PUSH(&grammar->patterns,
                        (Pattern){.kind = kind, .is_nullable = kind != PATTERN_NOT_ALLOWED});
}

void grammar_free(Grammar *grammar)
{
    EACH (datatype, &grammar->datatypes)
        datatype_free(*datatype);
    ARRAY_FREE(&grammar->datatypes);
    ARRAY_FREE(&grammar->patterns);
    table_free(&grammar->known);
    table_free(&grammar->derived);
    table_free(&grammar->prefixes);
    arena_free(&grammar->texts);
    *grammar = (Grammar){0};
}

bool grammar_ok(const Grammar *grammar, Error *error)
{
    return allocated(!grammar->failed, error) &&
           (!grammar->is_too_deep ||
            FAIL(error, "its patterns are nested more than %d deep", PATTERN_DEEPEST));
}

static void infer_properties(const Grammar *grammar, Pattern *pattern)
{
    const PatternKind kind = pattern->kind;
    /* A part that does not count is read as PATTERN_NOT_ALLOWED, which is not nullable. */
    const Pattern first = pattern_at(grammar, kind == PATTERN_ELEMENT ? 0 : pattern->first),
                  second = pattern_at(grammar, pattern_is_connective(kind) ? pattern->second : 0);
    pattern->depth = (uint32_t)max_size(first.depth, second.depth) + 1;
    if (kind == PATTERN_CHOICE || kind == PATTERN_ONE_OR_MORE)
        pattern->is_nullable = first.is_nullable || second.is_nullable;
    else
        pattern->is_nullable = first.is_nullable && second.is_nullable;
    pattern->has_data = kind == PATTERN_LIST || kind == PATTERN_DATA || kind == PATTERN_VALUE ||
                        (pattern_is_composite(kind) && (first.has_data || second.has_data));
}

PatternId pattern_with_text(Grammar *grammar, PatternKind kind, Slice text, PatternId first,
                            PatternId second)
{
    assert(kind > PATTERN_TEXT);
    if (!grammar_is_usable(grammar))
        return PATTERN_NOT_ALLOWED;
    const uint64_t key =
        hash_mix(hash_mix(hash_mix(text.size ? slice_hash(text) : 1, kind), first), second);
    PatternId *id = table_at(&grammar->known, key);
    if (id && *id)
        return *id;
    Pattern pattern = {
        .kind = kind, .first = first, .second = second, .text = text.size ? text : slice_of("")};
    infer_properties(grammar, &pattern);
    grammar->is_too_deep = pattern.depth > PATTERN_DEEPEST;
    if (grammar->is_too_deep)
        return PATTERN_NOT_ALLOWED;
    grammar->failed = !id || grammar->patterns.count >= MOST_PATTERNS ||
                      (text.size && !arena_keep(&grammar->texts, &pattern.text)) ||
                      !ARRAY_PUSH(&grammar->patterns, pattern);
    return grammar->failed ? PATTERN_NOT_ALLOWED : (*id = grammar->patterns.count - 1);
}

/* PATTERN_NOT_ALLOWED and PATTERN_EMPTY are folded away, so that a failed derivative is 0. */
PatternId pattern_make(Grammar *grammar, PatternKind kind, PatternId first, PatternId second)
{
    if (kind == PATTERN_CHOICE && (!first || !second || first == second))
        return first ? first : second;
    if (pattern_is_binary(kind) && (!first || !second))
        return PATTERN_NOT_ALLOWED;
    if ((kind == PATTERN_GROUP || kind == PATTERN_INTERLEAVE) &&
        (first == PATTERN_EMPTY || second == PATTERN_EMPTY))
        return first == PATTERN_EMPTY ? second : first;
    if ((kind == PATTERN_ONE_OR_MORE && first <= PATTERN_TEXT) ||
        ((kind == PATTERN_LIST || kind == PATTERN_ATTRIBUTE) && !first))
        return first;
    return pattern_with_text(grammar, kind, (Slice){0}, first, second);
}

PatternId pattern_join(Grammar *grammar, PatternKind kind, const PatternId *parts, size_t count)
{
    assert(pattern_is_connective(kind));
    if (count < 2)
        return count ? *parts : (kind == PATTERN_CHOICE ? PATTERN_NOT_ALLOWED : PATTERN_EMPTY);
    const PatternId first = pattern_join(grammar, kind, parts, count / 2);
    return pattern_make(grammar, kind, first,
                        pattern_join(grammar, kind, parts + count / 2, count - count / 2));
}

PatternId pattern_counted(Grammar *grammar, PatternId pattern, bool is_optional, bool repeats)
{
    if (repeats)
        pattern = pattern_make(grammar, PATTERN_ONE_OR_MORE, pattern, 0);
    return is_optional ? pattern_make(grammar, PATTERN_CHOICE, pattern, PATTERN_EMPTY) : pattern;
}

PatternId pattern_namespace(Grammar *grammar, Slice uri)
{
    return pattern_with_text(grammar, PATTERN_NAMESPACE, uri, 0, 0);
}

PatternId pattern_name(Grammar *grammar, PatternId space, Slice local)
{
    return pattern_with_text(grammar, PATTERN_NAME, local, 0, space);
}

PatternId pattern_plain_name(Grammar *grammar, Slice name)
{
    return pattern_name(grammar, pattern_namespace(grammar, (Slice){0}), name);
}

bool pattern_has_name(const Grammar *grammar, PatternId names, PatternId name)
{
    if (names == name)
        return true;
    const Pattern set = pattern_at(grammar, names);
    if (set.kind == PATTERN_CHOICE)
        return pattern_has_name(grammar, set.first, name) ||
               pattern_has_name(grammar, set.second, name);
    return set.kind == PATTERN_ANY_NAME &&
           (!set.second || set.second == pattern_at(grammar, name).second) &&
           !pattern_has_name(grammar, set.first, name);
}

static void list_parts(Grammar *grammar, PatternId id, PatternKind kind, Reach reach,
                       Offsets *found)
{
    const Pattern part = pattern_at(grammar, id);
    if (!grammar_is_usable(grammar) || part.visit == grammar->visits)
        return;
    grammar->patterns.items[id].visit = grammar->visits;
    if (part.kind == kind) {
        grammar->failed |= !ARRAY_PUSH(found, id);
        return;
    }
    if (pattern_is_composite(part.kind) || part.kind == PATTERN_REFERENCE ||
        part.kind == PATTERN_LIST)
        list_parts(grammar, part.first, kind, reach, found);
    if (pattern_is_connective(part.kind) && (reach == REACH_ALL || part.kind != PATTERN_GROUP ||
                                             pattern_at(grammar, part.first).is_nullable))
        list_parts(grammar, part.second, kind, reach, found);
}

void pattern_list(Grammar *grammar, PatternId pattern, PatternKind kind, Reach reach,
                  Offsets *found)
{
    grammar->visits++;
    list_parts(grammar, pattern, kind, reach, found);
}

void pattern_list_names(Grammar *grammar, PatternId pattern, PatternKind kind, Reach reach,
                        Offsets *names)
{
    Offsets found = {0};
    pattern_list(grammar, pattern, kind, reach, &found);
    for (PatternKind wanted = PATTERN_NAME; wanted <= PATTERN_ANY_NAME; wanted++) {
        grammar->visits++;
        EACH (id, &found)
            if (pattern_at(grammar, *id).first)
                list_parts(grammar, pattern_at(grammar, *id).second, wanted, REACH_ALL, names);
    }
    ARRAY_FREE(&found);
}
