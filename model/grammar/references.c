/* References are replaced by a depth-first walk that remembers its results. It stops at an element,
 * whose content is put off to a work list and then changed in place. So a schema may recur through
 * elements, and to meet a reference that is still being resolved is a circle. */
#include "model/grammar/references.h"

#include <assert.h>

PatternId reference_named(Grammar *grammar, uint64_t scope, Slice name)
{
    return pattern_with_text(grammar, PATTERN_REFERENCE, name, 0, scope);
}

void reference_define(Grammar *grammar, PatternId reference, PatternKind combine, PatternId pattern)
{
    assert(!reference || pattern_at(grammar, reference).kind == PATTERN_REFERENCE);
    const PatternId earlier = pattern_at(grammar, reference).first;
    const PatternId joined = earlier ? pattern_make(grammar, combine, earlier, pattern) : pattern;
    if (grammar_is_usable(grammar))
        grammar->patterns.items[reference].first = joined;
}

typedef struct {
    Grammar *grammar;
    Table done;       /* each result plus 1, or UNDER_WAY */
    Offsets elements; /* all that were reached */
    size_t depth;
    PatternId circle; /* a reference that leads back to itself, or 0 */
} Resolver;

#define UNDER_WAY SIZE_MAX

static PatternId resolve(Resolver *resolver, PatternId id)
{
    Grammar *grammar = resolver->grammar;
    const Pattern pattern = pattern_at(grammar, id);
    const size_t known = table_get(&resolver->done, id);
    const bool has_no_parts = id <= PATTERN_TEXT || pattern.kind > PATTERN_DATA;
    if (has_no_parts)
        return id;
    if (known && known != UNDER_WAY)
        return known - 1;
    /* Any other pattern that is under way is entered again, until the reference turns up. */
    if (known && pattern.kind == PATTERN_REFERENCE)
        resolver->circle = id;
    if (known && resolver->circle)
        return PATTERN_NOT_ALLOWED;
    grammar->is_too_deep |= resolver->depth > PATTERN_DEEPEST;
    grammar->failed |= !table_set(&resolver->done, id, UNDER_WAY);
    if (!grammar_is_usable(grammar))
        return PATTERN_NOT_ALLOWED;
    PatternId result = id;
    resolver->depth++;
    if (pattern.kind == PATTERN_ELEMENT) {
        grammar->failed |= !ARRAY_PUSH(&resolver->elements, id);
    } else if (pattern.kind == PATTERN_REFERENCE) {
        result = resolve(resolver, pattern.first);
    } else {
        const PatternId first = resolve(resolver, pattern.first);
        const PatternId second =
            pattern_is_binary(pattern.kind) ? resolve(resolver, pattern.second) : pattern.second;
        result = pattern_make(grammar, pattern.kind, first, second);
    }
    resolver->depth--;
    grammar->failed |= !table_set(&resolver->done, id, result + 1);
    return result;
}

/* Reorders `elements`. Those with wildcards are left out: they would let every name pass for a
 * known one. */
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

bool references_resolve(Grammar *grammar, PatternId start, Error *error)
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
    if (!grammar_ok(grammar, error))
        return false;
    /* An XSD that redefines a type refers to the older one by the same name. */
    if (resolver.circle && grammar->naming != NAMES_LOCAL)
        return FAIL(error, "\"%.*s\" refers to itself with no element in between",
                    SLICE_ARGS(pattern_at(grammar, resolver.circle).text));
    return true;
}
