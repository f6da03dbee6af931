#include "model/grammar/pattern.h"

#include "model/grammar/datatypes.h"

/* Every recursion over a pattern relies on the first limit. */
enum { DEEPEST = 6000, MOST_PATTERNS = 8000000 };

void grammar_init(Grammar *grammar, Naming naming)
{
    *grammar = (Grammar){.naming = naming};
    for (PatternKind kind = PATTERN_NOTHING; kind <= PATTERN_TEXT; kind++)
        grammar->failed |= !ARRAY_PUSH(
            &grammar->patterns, (Pattern){.kind = kind, .may_be_empty = kind != PATTERN_NOTHING});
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

static void weigh(const Grammar *grammar, Pattern *pattern)
{
    const PatternKind kind = pattern->kind;
    const bool is_pair = kind <= PATTERN_INTERLEAVE;
    const Pattern first = pattern_at(grammar, kind == PATTERN_ELEMENT ? 0 : pattern->first),
                  second = pattern_at(grammar, is_pair ? pattern->second : 0);
    pattern->depth = (uint32_t)max_size(first.depth, second.depth) + 1;
    if (kind == PATTERN_CHOICE || kind == PATTERN_REPEAT)
        pattern->may_be_empty = first.may_be_empty || second.may_be_empty;
    else
        pattern->may_be_empty = first.may_be_empty && second.may_be_empty;
    pattern->has_data = kind == PATTERN_LIST || kind == PATTERN_DATA || kind == PATTERN_VALUE ||
                        (kind <= PATTERN_REPEAT && (first.has_data || second.has_data));
}

PatternId pattern_with_text(Grammar *grammar, PatternKind kind, Slice text, PatternId first,
                            PatternId second)
{
    const uint64_t key =
        hash_mix(hash_mix(hash_mix(text.size ? slice_hash(text) : 1, kind), first), second);
    PatternId *id = grammar->failed ? NULL : table_at(&grammar->known, key);
    if (id && *id)
        return *id;
    Pattern pattern = {
        .kind = kind, .first = first, .second = second, .text = text.size ? text : slice_of("")};
    weigh(grammar, &pattern);
    grammar->is_too_deep |= pattern.depth > DEEPEST;
    if (id && !grammar->is_too_deep && grammar->patterns.count < MOST_PATTERNS &&
        (!text.size || arena_keep(&grammar->texts, &pattern.text)) &&
        ARRAY_PUSH(&grammar->patterns, pattern))
        *id = grammar->patterns.count - 1;
    grammar->failed |= !id || !*id;
    return id ? *id : PATTERN_NOTHING;
}

PatternId pattern_make(Grammar *grammar, PatternKind kind, PatternId first, PatternId second)
{
    if (kind == PATTERN_CHOICE && (!first || !second || first == second))
        return first ? first : second;
    if (kind > PATTERN_CHOICE && kind <= PATTERN_AFTER && (!first || !second))
        return PATTERN_NOTHING;
    if ((kind == PATTERN_SEQUENCE || kind == PATTERN_INTERLEAVE) &&
        (first == PATTERN_EMPTY || second == PATTERN_EMPTY))
        return first == PATTERN_EMPTY ? second : first;
    if ((kind == PATTERN_REPEAT && first <= PATTERN_TEXT) ||
        ((kind == PATTERN_LIST || kind == PATTERN_ATTRIBUTE) && !first))
        return first;
    return pattern_with_text(grammar, kind, (Slice){0}, first, second);
}

PatternId pattern_join(Grammar *grammar, PatternKind kind, const PatternId *parts, size_t count)
{
    if (count < 2)
        return count ? *parts : (kind == PATTERN_CHOICE ? PATTERN_NOTHING : PATTERN_EMPTY);
    const PatternId first = pattern_join(grammar, kind, parts, count / 2);
    return pattern_make(grammar, kind, first,
                        pattern_join(grammar, kind, parts + count / 2, count - count / 2));
}

PatternId pattern_counted(Grammar *grammar, PatternId pattern, bool is_optional, bool repeats)
{
    if (repeats)
        pattern = pattern_make(grammar, PATTERN_REPEAT, pattern, 0);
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

PatternId pattern_reference(Grammar *grammar, uint64_t scope, Slice name)
{
    return pattern_with_text(grammar, PATTERN_REFERENCE, name, 0, scope);
}

void pattern_define(Grammar *grammar, PatternId reference, PatternKind combine, PatternId pattern)
{
    const PatternId earlier = pattern_at(grammar, reference).first;
    const PatternId whole = earlier ? pattern_make(grammar, combine, earlier, pattern) : pattern;
    if (!grammar->failed)
        grammar->patterns.items[reference].first = whole;
}

typedef struct {
    Grammar *grammar;
    Table done;       /* each result plus 1, or UNDER_WAY */
    Offsets elements; /* all that were reached */
    size_t depth;
    PatternId circle;
} Resolver;

#define UNDER_WAY SIZE_MAX

static PatternId resolve(Resolver *resolver, PatternId id)
{
    Grammar *grammar = resolver->grammar;
    const Pattern pattern = pattern_at(grammar, id);
    const size_t known = table_get(&resolver->done, id);
    if (id <= PATTERN_TEXT || pattern.kind > PATTERN_DATA)
        return id;
    if (known == UNDER_WAY && pattern.kind == PATTERN_REFERENCE)
        resolver->circle = id;
    if (known && (known != UNDER_WAY || resolver->circle))
        return known == UNDER_WAY ? PATTERN_NOTHING : known - 1;
    grammar->is_too_deep |= resolver->depth > DEEPEST;
    if ((grammar->failed |= grammar->is_too_deep || !table_set(&resolver->done, id, UNDER_WAY)))
        return PATTERN_NOTHING;
    PatternId result = id;
    resolver->depth++;
    if (pattern.kind == PATTERN_ELEMENT) {
        grammar->failed |= !ARRAY_PUSH(&resolver->elements, id);
    } else {
        result = resolve(resolver, pattern.first);
        if (pattern.kind != PATTERN_REFERENCE)
            result = pattern_make(grammar, pattern.kind, result,
                                  pattern.kind <= PATTERN_AFTER ? resolve(resolver, pattern.second)
                                                                : pattern.second);
    }
    resolver->depth--;
    grammar->failed |= !table_set(&resolver->done, id, result + 1);
    return result;
}

/* Wildcards would let every name pass for a known one. */
static PatternId make_anywhere(Grammar *grammar, Offsets *elements)
{
    size_t count = 0;
    EACH (element, elements)
        if (pattern_at(grammar, pattern_at(grammar, *element).second).kind != PATTERN_ANY_NAME)
            elements->items[count++] = *element;
    const PatternId parts[] = {pattern_join(grammar, PATTERN_CHOICE, elements->items, count),
                               PATTERN_TEXT,
                               pattern_make(grammar, PATTERN_ATTRIBUTE, PATTERN_TEXT,
                                            pattern_make(grammar, PATTERN_ANY_NAME, 0, 0))};
    return pattern_counted(grammar, pattern_join(grammar, PATTERN_CHOICE, parts, COUNT_OF(parts)),
                           true, true);
}

bool grammar_resolve(Grammar *grammar, PatternId start, Error *error)
{
    Resolver resolver = {.grammar = grammar};
    grammar->start = resolve(&resolver, start);
    for (size_t i = 0; i < resolver.elements.count; i++) {
        const PatternId element = resolver.elements.items[i],
                        content = resolve(&resolver, pattern_at(grammar, element).first);
        grammar->patterns.items[element].first = content;
    }
    grammar->anywhere = make_anywhere(grammar, &resolver.elements);
    table_free(&resolver.done);
    ARRAY_FREE(&resolver.elements);
    if (grammar->is_too_deep)
        return FAIL(error, "its patterns are nested more than %d deep", DEEPEST);
    /* An XSD that redefines a type refers to the older one by the same name. */
    if (resolver.circle && grammar->naming != NAMES_LOCAL)
        return FAIL(error, "\"%.*s\" refers to itself with no element in between",
                    SLICE_ARGS(pattern_at(grammar, resolver.circle).text));
    return allocated(!grammar->failed, error);
}

static void list_parts(Grammar *grammar, PatternId id, PatternKind kind, Reach reach,
                       Offsets *found)
{
    const Pattern part = pattern_at(grammar, id);
    if (grammar->failed || part.visit == grammar->visits)
        return;
    grammar->patterns.items[id].visit = grammar->visits;
    if (part.kind == kind) {
        grammar->failed |= !ARRAY_PUSH(found, id);
        return;
    }
    if (part.kind >= PATTERN_CHOICE && part.kind <= PATTERN_LIST)
        list_parts(grammar, part.first, kind, reach, found);
    if (part.kind >= PATTERN_CHOICE && part.kind <= PATTERN_INTERLEAVE &&
        (reach == REACH_ALL || part.kind != PATTERN_SEQUENCE ||
         pattern_at(grammar, part.first).may_be_empty))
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
