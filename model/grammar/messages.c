#include "model/grammar/messages.h"

#include "model/grammar/datatypes.h"
#include "model/grammar/derive.h"
#include "model/support/text.h"

enum {
    MOST_NAMED = 24,       /* choices in a message; the rest are counted */
    LONGEST_EXCERPT = 40,  /* bytes of the document */
    LONGEST_COMPARED = 64, /* longer names get no "did you mean" */
};

static void add_choice(const FaultSite *site, Strings *choices, Buffer *choice)
{
    site->grammar->failed |= choice->failed || !strings_add(choices, buffer_slice(choice));
    buffer_clear(choice);
}

/* Appends "a, b or c", and frees the choices. */
static void write_choices(Strings *choices, const char *last_link, Buffer *out)
{
    strings_sort(choices);
    const size_t shown = choices->count > MOST_NAMED + 1 ? MOST_NAMED : choices->count;
    for (size_t i = 0; i < shown; i++)
        buffer_printf(out, "%s%s", i ? (i + 1 < choices->count ? ", " : last_link) : "",
                      choices->items[i]);
    if (shown < choices->count)
        buffer_printf(out, "%s%zu others", last_link, choices->count - shown);
    strings_free(choices);
}

static void list_names(const FaultSite *site, PatternKind kind, const Offsets *names,
                       Strings *choices)
{
    Buffer choice = {0};
    EACH (name, names) {
        const Pattern named = pattern_at(site->grammar, *name);
        if (named.kind == PATTERN_NAME)
            (void)name_write(site->grammar, site->bindings, kind, *name, &choice);
        else if (named.second)
            buffer_printf(&choice, "{%.*s}*",
                          SLICE_ARGS(pattern_at(site->grammar, named.second).text));
        else
            buffer_add_string(&choice, "one from another namespace");
        add_choice(site, choices, &choice);
    }
    buffer_free(&choice);
}

static void add_expected(const FaultSite *site, PatternKind kind, Buffer *out)
{
    Grammar *grammar = site->grammar;
    Offsets names = {0};
    Strings choices = {0};
    pattern_list_names(grammar, site->state, kind, kind == PATTERN_ELEMENT ? REACH_NEXT : REACH_ALL,
                       &names);
    list_names(site, kind, &names, &choices);
    const bool is_content = kind == PATTERN_ELEMENT && site->element.size;
    const bool may_end =
        is_content &&
        derive_end(grammar, derive_value(grammar, site->state, slice_of(""), site->bindings),
                   STRICT);
    const bool takes_text = is_content && (derive_text(grammar, site->state, NULL, NULL) ||
                                           (pattern_at(grammar, site->state).has_data && !may_end));
    buffer_add_string(out, choices.count || takes_text || may_end ? "; expected "
                                                                  : "; it can have no more");
    if (takes_text || may_end)
        buffer_printf(out, "%s%s", takes_text ? "text" : "the end tag",
                      choices.count ? ", or " : "");
    write_choices(&choices, " or ", out);
    ARRAY_FREE(&names);
}

/* Damerau and Levenshtein's distance, in bytes added, dropped, changed or swapped with a neighbour.
 * A change of case is none. */
static size_t edit_distance(Slice a, Slice b)
{
    enum { CASE_BIT = 0x20 };
    size_t edits[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    if (max_size(a.size, b.size) > LONGEST_COMPARED)
        return SIZE_MAX;
    for (size_t i = 0; i <= a.size; i++) {
        for (size_t j = 0; j <= b.size; j++) {
            edits[i][j] = i + j;
            if (!i || !j)
                continue;
            const bool differs = (a.data[i - 1] | CASE_BIT) != (b.data[j - 1] | CASE_BIT);
            const size_t by_adding = min_size(edits[i - 1][j], edits[i][j - 1]) + 1;
            edits[i][j] = min_size(by_adding, edits[i - 1][j - 1] + differs);
            if (i > 1 && j > 1 && a.data[i - 1] == b.data[j - 2] && a.data[i - 2] == b.data[j - 1])
                edits[i][j] = min_size(edits[i][j], edits[i - 2][j - 2] + 1);
        }
    }
    return edits[a.size][b.size];
}

/* The nearest allowed name, or 0. A name may be one edit off, a long one two, a single letter none.
 */
static PatternId find_meant(const FaultSite *site, PatternKind kind, PatternId name)
{
    enum { LONG_NAME = 6 };
    Grammar *grammar = site->grammar;
    const Slice written = pattern_at(grammar, name).text;
    Offsets names = {0};
    PatternId meant = 0;
    const size_t tolerated = (written.size > 1) + (size_t)(written.size >= LONG_NAME);
    size_t fewest = tolerated + 1;
    pattern_list_names(grammar, site->state, kind, REACH_ALL, &names);
    EACH (other, &names) {
        const size_t edits = edit_distance(written, pattern_at(grammar, *other).text);
        if (edits < fewest && *other != name && pattern_at(grammar, *other).kind == PATTERN_NAME) {
            fewest = edits;
            meant = *other;
        }
    }
    ARRAY_FREE(&names);
    return meant;
}

static void add_place(const FaultSite *site, Buffer *out)
{
    if (site->element.size)
        buffer_printf(out, " in <%.*s>", SLICE_ARGS(site->element));
    else
        buffer_add_string(out, " as the root");
}

PatternId message_unexpected(const FaultSite *site, PatternKind kind, PatternId name, Slice written,
                             Buffer *out)
{
    Grammar *grammar = site->grammar;
    const bool is_known =
        kind == PATTERN_ELEMENT && derive_content(grammar, grammar->anywhere, kind, name);
    const PatternId meant = is_known ? 0 : find_meant(site, kind, name);
    const Pattern own = pattern_at(grammar, name), other = pattern_at(grammar, meant);
    buffer_clear(out);
    if (kind == PATTERN_ATTRIBUTE) {
        buffer_printf(out, "the attribute %.*s is not allowed on <%.*s>", SLICE_ARGS(written),
                      SLICE_ARGS(site->element));
    } else {
        const bool is_early = derive_open(grammar, site->state, kind, name, LENIENT);
        buffer_printf(out, "%s<%.*s> is not allowed%s", is_known ? "" : "the unknown element ",
                      SLICE_ARGS(written),
                      is_early ? " yet" : (is_known && site->element.size ? " here" : ""));
        add_place(site, out);
    }
    if (meant && kind == PATTERN_ELEMENT && own.second != other.second &&
        slice_equal(own.text, other.text)) {
        buffer_printf(out, "; it needs xmlns=\"%.*s\"",
                      SLICE_ARGS(pattern_at(grammar, other.second).text));
        return 0;
    }
    if (meant) {
        buffer_add_string(out, " (did you mean ");
        (void)name_write(grammar, site->bindings, kind, meant, out);
        buffer_add_string(out, "?)");
    }
    add_expected(site, kind, out);
    return meant;
}

void message_wrong_value(const FaultSite *site, Slice attribute, Slice value, Buffer *out)
{
    Grammar *grammar = site->grammar;
    Offsets found = {0}, lists = {0};
    Strings choices = {0};
    Buffer choice = {0};
    pattern_list(grammar, site->state, PATTERN_VALUE, REACH_NEXT, &found);
    pattern_list(grammar, site->state, PATTERN_DATA, REACH_NEXT, &found);
    pattern_list(grammar, site->state, PATTERN_LIST, REACH_NEXT, &lists);
    EACH (id, &found) {
        const Pattern pattern = pattern_at(grammar, *id);
        if (pattern.kind == PATTERN_VALUE)
            buffer_printf(&choice, pattern.text.size ? "\"%.*s\"" : "nothing%.*s",
                          SLICE_ARGS(pattern.text));
        else
            buffer_printf(&choice, "%s%s",
                          datatype_description(grammar->datatypes.items[pattern.second]),
                          pattern.first ? ", with exceptions" : "");
        add_choice(site, &choices, &choice);
    }
    buffer_clear(out);
    buffer_add_byte(out, '"');
    /* Its spaces may be the very fault. */
    if (value.size <= LONGEST_EXCERPT && !slice_has_byte(value, '\n') &&
        !slice_has_byte(value, '\t'))
        buffer_add(out, value);
    else
        text_add_excerpt(out, value, LONGEST_EXCERPT);
    buffer_printf(out, "\" is not allowed %s%.*s%s<%.*s>; expected %s",
                  attribute.size ? "for the attribute " : "in ", SLICE_ARGS(attribute),
                  attribute.size ? " of " : "", SLICE_ARGS(site->element),
                  lists.count ? "a list of other items, starting with "
                              : (choices.count ? "" : "nothing"));
    write_choices(&choices, " or ", out);
    ARRAY_FREE(&found);
    ARRAY_FREE(&lists);
    buffer_free(&choice);
}

/* The attributes that add_choice the start tag from ending. Returns whether there is a choice of
 * them. */
static bool find_required(Grammar *grammar, PatternId id, Offsets *names)
{
    const Pattern pattern = pattern_at(grammar, id);
    if (!id || derive_close(grammar, id, STRICT))
        return false;
    if (pattern.kind == PATTERN_ATTRIBUTE) {
        pattern_list_names(grammar, id, PATTERN_ATTRIBUTE, REACH_ALL, names);
        return false;
    }
    const bool has_choice = find_required(grammar, pattern.first, names);
    return (pattern_is_connective(pattern.kind) && find_required(grammar, pattern.second, names)) ||
           has_choice || pattern.kind == PATTERN_CHOICE;
}

void message_lacks_attribute(const FaultSite *site, Buffer *out)
{
    Offsets names = {0};
    Strings choices = {0};
    const bool has_choice = find_required(site->grammar, site->state, &names);
    list_names(site, PATTERN_ATTRIBUTE, &names, &choices);
    buffer_clear(out);
    buffer_printf(out, "<%.*s> needs the attribute%s ", SLICE_ARGS(site->element),
                  choices.count > 1 && !has_choice ? "s" : "");
    write_choices(&choices, has_choice ? " or " : " and ", out);
    ARRAY_FREE(&names);
}

void message_unexpected_text(const FaultSite *site, Slice text, Buffer *out)
{
    buffer_clear(out);
    buffer_add_string(out, "the text \"");
    text_add_excerpt(out, text, LONGEST_EXCERPT);
    buffer_add_string(out, "\" is not allowed here");
    add_place(site, out);
    add_expected(site, PATTERN_ELEMENT, out);
}

void message_incomplete(const FaultSite *site, Buffer *out)
{
    buffer_clear(out);
    buffer_printf(out, "<%.*s> ends too soon", SLICE_ARGS(site->element));
    add_expected(site, PATTERN_ELEMENT, out);
}
