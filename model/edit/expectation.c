/* The state at a place is the grammar's derivative, as in validation, but by only the start tags of
 * the ancestors and the names of the nearest siblings. Their content is never read. Where siblings
 * are left out or one does not fit, the derivative is lenient, so the names on offer can be more
 * than a validation would accept. */
#include "model/edit/expectation.h"

#include "model/edit/nodes.h"
#include "model/grammar/derive.h"

/* They bound the time of one question in a long list. */
enum { SIBLINGS_BEFORE = 20, SIBLINGS_AFTER = 8 };

/* The state after the tag's attributes, but for the one that holds offset `passed_over` in it. One
 * that is not allowed is ignored, and one with a wrong value counts as given. */
static PatternId take_attributes(Expectation *expectation, PatternId state, Slice tag,
                                 size_t passed_over)
{
    Grammar *grammar = expectation->grammar;
    for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);) {
        const PatternId name = name_read(grammar, &expectation->bindings, PATTERN_ATTRIBUTE,
                                         slice_span(tag, attribute.name));
        const PatternId inside = derive_open(grammar, state, PATTERN_ATTRIBUTE, name, STRICT);
        const PatternId with_value =
            derive_value(grammar, inside, slice_span(tag, attribute.value), &expectation->bindings);
        const PatternId after = derive_end(grammar, with_value, STRICT);
        if (inside && !span_holds(attribute.whole, passed_over))
            state = after ? after : derive_end(grammar, inside, LENIENT);
    }
    return state;
}

/* The state in a start tag. An element that has no place in `around` is looked for anywhere. */
static PatternId enter(Expectation *expectation, PatternId around, Slice tag, size_t passed_over)
{
    Grammar *grammar = expectation->grammar;
    bindings_enter(grammar, &expectation->bindings, tag);
    const PatternId name = name_read(grammar, &expectation->bindings, PATTERN_ELEMENT,
                                     scan_markup_name(tag)),
                    content = derive_content(grammar, around, PATTERN_ELEMENT, name);
    return take_attributes(
        expectation,
        content ? content : derive_content(grammar, grammar->anywhere, PATTERN_ELEMENT, name), tag,
        passed_over);
}

/* The state after the start tag of `parent`; NO_OFFSET is the top of the file. */
static PatternId content_of(Expectation *expectation, size_t parent)
{
    Document *document = expectation->document;
    Grammar *grammar = expectation->grammar;
    const Surroundings *surroundings = document->surroundings;
    if (parent != NO_OFFSET) {
        const PatternId around = content_of(expectation, context_parent_start(document, parent));
        return derive_close(
            grammar, enter(expectation, around, context_start_tag(document, parent), NO_OFFSET),
            LENIENT);
    }
    const PatternId outer =
        enter(expectation, PATTERN_NOT_ALLOWED, buffer_slice(&surroundings->tag), NO_OFFSET);
    if (!surroundings->is_fragment)
        return grammar->start;
    return derive_close(grammar, outer ? outer : grammar->anywhere, LENIENT);
}

/* The nearest first. Returns whether that is all of them. */
static bool list_siblings(Expectation *expectation, Span from, Direction direction, size_t most,
                          Offsets *names)
{
    Document *document = expectation->document;
    Grammar *grammar = expectation->grammar;
    for (size_t count = 0; count < most; count++) {
        from = nodes_sibling_of(document, direction == FORWARDS ? from.end : from.start, direction);
        if (!span_size(from))
            return true;
        const Slice name = context_name_starting(document, from.start + 1);
        const size_t outer = expectation->bindings.count;
        if (name.size && document_byte_at(document, from.start + 1 + name.size) != '>')
            bindings_enter(grammar, &expectation->bindings,
                           context_start_tag(document, from.start));
        grammar->failed |=
            name.size &&
            !ARRAY_PUSH(names, name_read(grammar, &expectation->bindings, PATTERN_ELEMENT, name));
        expectation->bindings.count = outer;
    }
    return false;
}

/* The state after the siblings before `element`. If some may be missing before them, the first is
 * passed leniently. */
static PatternId pass_earlier(Expectation *expectation, PatternId state, size_t element,
                              bool is_known_from_start)
{
    Grammar *grammar = expectation->grammar;
    Offsets earlier = {0};
    const bool has_all =
        list_siblings(expectation, (Span){element, element}, BACKWARDS, SIBLINGS_BEFORE, &earlier);
    bool is_exact = has_all && is_known_from_start;
    for (size_t i = earlier.count; i-- > 0; is_exact = true) {
        const PatternId name = earlier.items[i];
        PatternId after = is_exact ? derive_skip(grammar, state, PATTERN_ELEMENT, name, STRICT)
                                   : PATTERN_NOT_ALLOWED;
        if (!after)
            after = derive_skip(grammar, state, PATTERN_ELEMENT, name, LENIENT);
        state = after ? after : state;
    }
    ARRAY_FREE(&earlier);
    return state;
}

/* Drops the names that have no place in any case. More may yet be inserted, so this is lenient. */
static void keep_possible(Grammar *grammar, PatternId state, Offsets *later)
{
    size_t kept = 0;
    EACH (name, later) {
        const PatternId after = derive_skip(grammar, state, PATTERN_ELEMENT, *name, LENIENT);
        if (after) {
            later->items[kept++] = *name;
            state = after;
        }
    }
    later->count = kept;
}

PatternId expectation_of_element(Expectation *expectation, size_t element, Offsets *names)
{
    Document *document = expectation->document;
    Grammar *grammar = expectation->grammar;
    const size_t parent = context_parent_start(document, element);
    const bool is_top_of_fragment = parent == NO_OFFSET && document->surroundings->is_fragment;
    const PatternId content = content_of(expectation, parent),
                    state = pass_earlier(expectation, content, element, !is_top_of_fragment);
    Offsets later = {0};
    size_t kept = 0;
    PatternId tried = PATTERN_NOT_ALLOWED; /* most names lead to the same state */
    bool fits = false;
    (void)list_siblings(expectation, element_span(context_element_starting(document, element)),
                        FORWARDS, SIBLINGS_AFTER, &later);
    keep_possible(grammar, state, &later);
    /* What a book has before a fragment is not known here. */
    pattern_list_names(grammar, state, PATTERN_ELEMENT, is_top_of_fragment ? REACH_ALL : REACH_NEXT,
                       names);
    /* A name stays if the later siblings still have a place after it. */
    EACH (name, names) {
        PatternId after = pattern_at(grammar, *name).kind == PATTERN_NAME
                              ? derive_skip(grammar, state, PATTERN_ELEMENT, *name,
                                            is_top_of_fragment ? LENIENT : STRICT)
                              : PATTERN_NOT_ALLOWED;
        if (after != tried) {
            tried = after;
            EACH (sibling, &later)
                after = derive_skip(grammar, after, PATTERN_ELEMENT, *sibling, LENIENT);
            fits = after;
        }
        if (fits)
            names->items[kept++] = *name;
    }
    names->count = kept;
    ARRAY_FREE(&later);
    return state;
}

PatternId expectation_of_attributes(Expectation *expectation, size_t element, size_t cursor)
{
    Document *document = expectation->document;
    const PatternId around = content_of(expectation, context_parent_start(document, element));
    return enter(expectation, around, context_start_tag(document, element), cursor - element - 1);
}
