/* The method is James Clark's "An algorithm for RELAX NG validation". The derivative of a pattern
 * by a piece of a document is the pattern that the rest must match. A start tag turns an element
 * pattern into an "after": its content, paired with all that may follow it. So one pattern is the
 * whole state, however deep the document is and however many readings are still open. Steps that
 * do not depend on a text are remembered, and a large document costs a few lookups for each tag.
 *
 * An attribute is opened, filled and ended like an element, so that its name
 * is a step that can be remembered too. Alternatives are merged only if they are equal, or are
 * afters that share a half, so a very ambiguous schema can still make the state large. */
#include "model/grammar/derive.h"

#include "model/grammar/datatypes.h"
#include "model/support/unicode.h"
#include "model/xml/lexical.h"

#include <assert.h>

typedef enum {
    STEP_OPEN_ELEMENT,
    STEP_OPEN_ATTRIBUTE,
    STEP_CLOSE, /* of a start tag */
    STEP_TEXT,
    STEP_END,
    STEP_CONTENT, /* no derivative: it takes the first half of each after */
} StepKind;

typedef struct {
    StepKind kind;
    Rigour rigour;
    PatternId name;
    const Slice *text;
    const Bindings *bindings;
} Step;

static bool opens(const Step *step)
{
    return step->kind == STEP_OPEN_ELEMENT || step->kind == STEP_OPEN_ATTRIBUTE;
}

static PatternId derive(Grammar *grammar, PatternId id, const Step *step);

/* The choice with the alternative merged into it; 0 if it has none like that. */
static PatternId absorb(Grammar *grammar, PatternId choice, PatternId alternative)
{
    if (choice == alternative)
        return choice;
    const Pattern old = pattern_at(grammar, choice), new = pattern_at(grammar, alternative);
    if (old.kind == PATTERN_AFTER && new.kind == PATTERN_AFTER && old.first == new.first)
        return pattern_make(grammar, PATTERN_AFTER, old.first,
                            derive_choice(grammar, old.second, new.second));
    if (old.kind == PATTERN_AFTER && new.kind == PATTERN_AFTER && old.second == new.second)
        return pattern_make(grammar, PATTERN_AFTER, derive_choice(grammar, old.first, new.first),
                            old.second);
    if (old.kind != PATTERN_CHOICE)
        return PATTERN_NOT_ALLOWED;
    PatternId part = absorb(grammar, old.second, alternative);
    if (part)
        return pattern_make(grammar, PATTERN_CHOICE, old.first, part);
    part = absorb(grammar, old.first, alternative);
    return part ? pattern_make(grammar, PATTERN_CHOICE, part, old.second) : PATTERN_NOT_ALLOWED;
}

PatternId derive_choice(Grammar *grammar, PatternId first, PatternId second)
{
    if (!first || !second || first == second)
        return first ? first : second;
    const Pattern more = pattern_at(grammar, second);
    if (more.kind == PATTERN_CHOICE)
        return derive_choice(grammar, derive_choice(grammar, first, more.first), more.second);
    const PatternId merged = absorb(grammar, first, second);
    return merged ? merged : pattern_make(grammar, PATTERN_CHOICE, first, second);
}

typedef enum { OTHER_LEADS, OTHER_FOLLOWS } Order;

/* Pairs a derivative with the part of a pattern that the step did not touch. After an opening, that
 * part comes once the element is over, as with the paper's applyAfter. */
static PatternId rejoin(Grammar *grammar, const Step *step, PatternId derived, PatternKind kind,
                        PatternId other, Order order)
{
    const Pattern pattern = pattern_at(grammar, derived);
    const bool is_open = opens(step);
    if (!derived)
        return PATTERN_NOT_ALLOWED;
    if (is_open && pattern.kind == PATTERN_CHOICE) {
        const PatternId first = rejoin(grammar, step, pattern.first, kind, other, order);
        return derive_choice(grammar, first,
                             rejoin(grammar, step, pattern.second, kind, other, order));
    }
    assert(!is_open || pattern.kind == PATTERN_AFTER);
    const PatternId own = is_open ? pattern.second : derived;
    const PatternId joined = order == OTHER_LEADS ? pattern_make(grammar, kind, other, own)
                                                  : pattern_make(grammar, kind, own, other);
    return is_open ? pattern_make(grammar, PATTERN_AFTER, pattern.first, joined) : joined;
}

static bool list_accepts(Grammar *grammar, PatternId items, const Step *step)
{
    size_t at = 0;
    for (Slice item; items && (item = xml_next_token(*step->text, &at)).size;)
        items = derive_text(grammar, items, &item, step->bindings);
    return pattern_at(grammar, items).is_nullable;
}

static PatternId open_leaf(Grammar *grammar, Pattern leaf, const Step *step)
{
    const PatternKind wanted =
        step->kind == STEP_OPEN_ELEMENT ? PATTERN_ELEMENT : PATTERN_ATTRIBUTE;
    if (leaf.kind != wanted ||
        (step->name != SOME_NAME && !pattern_has_name(grammar, leaf.second, step->name)))
        return PATTERN_NOT_ALLOWED;
    return pattern_make(grammar, PATTERN_AFTER, leaf.first, PATTERN_EMPTY);
}

static bool data_accepts(Grammar *grammar, PatternId id, const Step *step)
{
    const Pattern data = pattern_at(grammar, id);
    if (data.kind == PATTERN_LIST)
        return list_accepts(grammar, data.first, step);
    if (!datatype_accepts(grammar, id, *step->text, step->bindings))
        return false;
    const bool is_excepted = data.kind == PATTERN_DATA &&
                             pattern_at(grammar, derive(grammar, data.first, step)).is_nullable;
    return !is_excepted;
}

static PatternId consume_leaf(Grammar *grammar, PatternId id, const Step *step)
{
    const Pattern leaf = pattern_at(grammar, id);
    if (opens(step))
        return open_leaf(grammar, leaf, step);
    if (!leaf.has_data || !step->text)
        return id == PATTERN_TEXT ? id : PATTERN_NOT_ALLOWED;
    return data_accepts(grammar, id, step) ? PATTERN_EMPTY : PATTERN_NOT_ALLOWED;
}

/* For the steps that use up an element, an attribute or text. */
static PatternId consume(Grammar *grammar, PatternId id, const Step *step)
{
    const Pattern pattern = pattern_at(grammar, id);
    assert(pattern.kind != PATTERN_CHOICE && pattern.kind != PATTERN_REFERENCE);
    if (!pattern_is_composite(pattern.kind))
        return consume_leaf(grammar, id, step);
    const PatternId first = derive(grammar, pattern.first, step);
    if (pattern.kind == PATTERN_ONE_OR_MORE)
        return first ? rejoin(grammar, step, first, PATTERN_GROUP,
                              pattern_counted(grammar, id, true, false), OTHER_FOLLOWS)
                     : first;
    const PatternId in_first =
        rejoin(grammar, step, first, pattern.kind, pattern.second, OTHER_FOLLOWS);
    if (pattern.kind == PATTERN_AFTER)
        return in_first;
    /* Attributes come in any order. */
    if (pattern.kind == PATTERN_INTERLEAVE || step->kind == STEP_OPEN_ATTRIBUTE)
        return derive_choice(grammar, in_first,
                             rejoin(grammar, step, derive(grammar, pattern.second, step),
                                    pattern.kind, pattern.first, OTHER_LEADS));
    return step->rigour == LENIENT || pattern_at(grammar, pattern.first).is_nullable
               ? derive_choice(grammar, in_first, derive(grammar, pattern.second, step))
               : in_first;
}

/* An attribute that is still wanted when the start tag ends is missing. */
static PatternId close_tag(Grammar *grammar, PatternId id, const Step *step)
{
    const Pattern pattern = pattern_at(grammar, id);
    if (pattern.kind == PATTERN_ATTRIBUTE)
        return step->rigour == LENIENT ? PATTERN_EMPTY : PATTERN_NOT_ALLOWED;
    if (!pattern_is_composite(pattern.kind))
        return id;
    const PatternId first = derive(grammar, pattern.first, step);
    return pattern_make(grammar, pattern.kind, first,
                        pattern_is_connective(pattern.kind) ? derive(grammar, pattern.second, step)
                                                            : pattern.second);
}

static PatternId take_step(Grammar *grammar, PatternId id, const Step *step)
{
    const Pattern pattern = pattern_at(grammar, id);
    if (step->kind == STEP_CLOSE)
        return close_tag(grammar, id, step);
    if (pattern.kind == PATTERN_CHOICE) {
        const PatternId first = derive(grammar, pattern.first, step);
        return derive_choice(grammar, first, derive(grammar, pattern.second, step));
    }
    if (opens(step) || step->kind == STEP_TEXT)
        return consume(grammar, id, step);
    if (pattern.kind != PATTERN_AFTER)
        return PATTERN_NOT_ALLOWED;
    if (step->kind == STEP_CONTENT)
        return pattern.first;
    return step->rigour == LENIENT || pattern_at(grammar, pattern.first).is_nullable
               ? pattern.second
               : PATTERN_NOT_ALLOWED;
}

static PatternId derive(Grammar *grammar, PatternId id, const Step *step)
{
    if (!grammar_is_usable(grammar))
        return PATTERN_NOT_ALLOWED;
    assert(id < grammar->patterns.count);
    const Pattern *pattern = &grammar->patterns.items[id];
    const bool depends_on_text = step->kind == STEP_TEXT && pattern->has_data;
    if (!pattern_is_composite(pattern->kind) || depends_on_text)
        return take_step(grammar, id, step);
    const uint64_t how = (uint64_t)step->kind << 1 | (step->rigour == LENIENT);
    const uint64_t key = hash_mix(hash_mix(id, step->name), how);
    const size_t known = table_get(&grammar->derived, key);
    if (known)
        return known - 1;
    const PatternId derived = take_step(grammar, id, step);
    grammar->failed |= !table_set(&grammar->derived, key, derived + 1);
    return derived;
}

PatternId derive_open(Grammar *grammar, PatternId state, PatternKind kind, PatternId name,
                      Rigour rigour)
{
    assert(kind == PATTERN_ELEMENT || kind == PATTERN_ATTRIBUTE);
    return derive(grammar, state,
                  &(Step){.kind = kind == PATTERN_ELEMENT ? STEP_OPEN_ELEMENT : STEP_OPEN_ATTRIBUTE,
                          .rigour = rigour,
                          .name = name});
}

PatternId derive_close(Grammar *grammar, PatternId state, Rigour rigour)
{
    return derive(grammar, state, &(Step){.kind = STEP_CLOSE, .rigour = rigour});
}

PatternId derive_text(Grammar *grammar, PatternId state, const Slice *text,
                      const Bindings *bindings)
{
    return derive(grammar, state, &(Step){.kind = STEP_TEXT, .text = text, .bindings = bindings});
}

PatternId derive_value(Grammar *grammar, PatternId state, Slice text, const Bindings *bindings)
{
    const PatternId derived = derive_text(grammar, state, &text, bindings);
    return is_blank(text) ? derive_choice(grammar, state, derived) : derived;
}

PatternId derive_end(Grammar *grammar, PatternId state, Rigour rigour)
{
    return derive(grammar, state, &(Step){.kind = STEP_END, .rigour = rigour});
}

PatternId derive_skip(Grammar *grammar, PatternId state, PatternKind kind, PatternId name,
                      Rigour rigour)
{
    return derive_end(grammar, derive_open(grammar, state, kind, name, rigour), LENIENT);
}

PatternId derive_inside(Grammar *grammar, PatternId state)
{
    return derive(grammar, state, &(Step){.kind = STEP_CONTENT});
}

PatternId derive_content(Grammar *grammar, PatternId state, PatternKind kind, PatternId name)
{
    return derive_inside(grammar, derive_open(grammar, state, kind, name, LENIENT));
}
