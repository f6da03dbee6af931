/* The text is scanned tag by tag, and each tag, attribute and run of text takes a derivative of the
 * state. After a fault the state becomes a choice of the likely repairs: the stray piece is not
 * there, or stands for one that is allowed, or what should have come before it has. What follows is
 * then wrong only if it is wrong after all of them, so one fault may hide a second. Ids are kept as
 * 64-bit hashes, and links to them are checked at the end. */
#include "model/grammar/validation.h"

#include "model/grammar/datatypes.h"
#include "model/grammar/derive.h"
#include "model/grammar/messages.h"
#include "model/support/unicode.h"
#include "model/tree/scan.h"

#include <assert.h>

/* For Error.rule. */
typedef enum {
    FAULT_ELEMENT = FIRST_GRAMMAR_RULE,
    FAULT_ATTRIBUTE,
    FAULT_VALUE,
    FAULT_MISSING_ATTRIBUTE,
    FAULT_TEXT,
    FAULT_END,
    FAULT_ID,
    FAULT_LINK
} Fault;

typedef struct {
    Slice name;
    size_t bindings; /* how many there are outside it */
    bool is_unknown; /* the grammar has no element of this name */
    bool has_children;
    bool has_gap; /* some of its content is not known, so nothing counts as missing */
} OpenElement;

typedef struct {
    Slice name, value;
    size_t offset;
} GivenAttribute;

typedef struct {
    Grammar *grammar;
    const Instance *instance;
    Reporter reporter;
    PatternId state;
    Bindings bindings;
    ARRAY(OpenElement) open; /* the document first */
    ARRAY(GivenAttribute) attributes;
    Buffer text;     /* since the last tag, if the state has data */
    size_t words_at; /* where that text is first more than white space, or NO_OFFSET */
    Buffer value, message;
    Table ids;                   /* each with its offset plus 1 */
    ARRAY(GivenAttribute) links; /* one for each id that was named before it was seen */
    Arena kept;
    bool has_gaps, is_over;
} Validation;

static OpenElement *innermost(Validation *validation)
{
    assert(validation->open.count > 0);
    return &ARRAY_LAST(&validation->open);
}

static FaultSite site_of(Validation *validation, PatternId state)
{
    return (FaultSite){validation->grammar, &validation->bindings, state,
                       innermost(validation)->name};
}

static void report(Validation *validation, Fault fault, size_t offset, size_t earlier)
{
    Error problem;
    error_set_at(&problem, offset, "%s", buffer_string(&validation->message));
    problem.rule = (int)fault;
    validation->grammar->failed |= validation->message.failed;
    validation->is_over = validation->is_over || !grammar_is_usable(validation->grammar) ||
                          !validation->reporter.report(validation->reporter.context, SEVERITY_ERROR,
                                                       &problem, earlier);
    buffer_clear(&validation->message);
}

static void note_id(Validation *validation, GivenAttribute given)
{
    size_t *first = table_at(&validation->ids, slice_hash(given.value));
    validation->grammar->failed |= !first;
    if (first && !*first) {
        *first = given.offset + 1;
    } else if (first) {
        buffer_printf(&validation->message, "the id \"%.*s\" is used twice",
                      SLICE_ARGS(given.value));
        report(validation, FAULT_ID, given.offset, *first - 1);
    }
}

static void note_link(Validation *validation, GivenAttribute given)
{
    if (!table_get(&validation->ids, slice_hash(given.value)))
        validation->grammar->failed |=
            !arena_keep(&validation->kept, &given.value) || !ARRAY_PUSH(&validation->links, given);
}

static void check_entity(Validation *validation, GivenAttribute given)
{
    const Instance *instance = validation->instance;
    const xmlEntity *entity = doctype_entity(instance->doctype, given.value);
    if (instance->is_fragment || !doctype_is_complete(instance->doctype) ||
        (entity && entity->etype == XML_EXTERNAL_GENERAL_UNPARSED_ENTITY))
        return;
    buffer_printf(&validation->message,
                  "%.*s names \"%.*s\", which is not declared as an unparsed entity",
                  SLICE_ARGS(given.name), SLICE_ARGS(given.value));
    report(validation, FAULT_LINK, given.offset, NO_OFFSET);
}

static void note_names(Validation *validation, ValueRole role, GivenAttribute given)
{
    const Slice all = given.value;
    for (size_t at = 0, end = 0; role && (at = skip_space(all, end)) < all.size;) {
        given.value = slice_cut(all, at, end = slice_find_byte(all, at, ' '));
        if (role == ROLE_ID)
            note_id(validation, given);
        else if (role == ROLE_IDREF)
            note_link(validation, given);
        else
            check_entity(validation, given);
    }
}

static void check_links(Validation *validation)
{
    const Table *others = validation->instance->other_ids;
    EACH (link, &validation->links) {
        const uint64_t hash = slice_hash(link->value);
        if (validation->has_gaps || validation->instance->trusts_links ||
            table_get(&validation->ids, hash) || (others && table_get(others, hash)))
            continue;
        buffer_printf(&validation->message, "%.*s links to \"%.*s\", and no element has that id",
                      SLICE_ARGS(link->name), SLICE_ARGS(link->value));
        report(validation, FAULT_LINK, link->offset, NO_OFFSET);
    }
}

/* Returns false if the value rests on an entity that is not at hand. */
static bool read_value(Validation *validation, Slice *value)
{
    buffer_clear(&validation->value);
    const bool is_complete = scan_decode(*value, DECODE_VALUE, &validation->value);
    validation->grammar->failed |= validation->value.failed;
    *value = buffer_slice(&validation->value);
    return is_complete;
}

static void check_attribute(Validation *validation, GivenAttribute given)
{
    Grammar *grammar = validation->grammar;
    const PatternId before = validation->state;
    PatternId name = name_read(grammar, &validation->bindings, PATTERN_ATTRIBUTE, given.name);
    PatternId inside = derive_open(grammar, before, PATTERN_ATTRIBUTE, name, STRICT);
    const bool is_allowed = inside, is_complete = read_value(validation, &given.value);
    FaultSite site = site_of(validation, before);
    if (!is_allowed) {
        name = message_unexpected(&site, PATTERN_ATTRIBUTE, name, given.name, &validation->message);
        report(validation, FAULT_ATTRIBUTE, given.offset, NO_OFFSET);
        /* As the one that was meant, or with none, as SOME_NAME. */
        inside = derive_open(grammar, before, PATTERN_ATTRIBUTE, name, STRICT);
    }
    PatternId after = derive_end(
        grammar, derive_value(grammar, inside, given.value, &validation->bindings), STRICT);
    if (!after && is_allowed && is_complete) {
        site.state = inside;
        message_wrong_value(&site, given.name, given.value, &validation->message);
        report(validation, FAULT_VALUE, given.offset, NO_OFFSET);
    }
    const ValueRole role =
        name ? datatype_role(grammar, derive_inside(grammar, inside)) : ROLE_NONE;
    /* Links to an unknown element would be more of the same fault. */
    const bool looks_like_id =
        !role && innermost(validation)->is_unknown && slice_among(given.name, "xml:id id");
    if (is_complete && (after || role == ROLE_ID))
        note_names(validation, looks_like_id ? ROLE_ID : role, given);
    after = after && is_allowed ? after : derive_end(grammar, inside, LENIENT);
    validation->state = is_allowed ? after : derive_choice(grammar, before, after);
}

/* Appends the attributes that the DTD gives the tag by default. */
static void add_defaults(Validation *validation, Slice tag, size_t offset)
{
    const size_t own = validation->attributes.count;
    Buffer *joined = &validation->value;
    for (Subset subset = 0; subset < SUBSET_COUNT; subset++) {
        for (const xmlAttribute *declared =
                 doctype_attributes(validation->instance->doctype, subset, scan_markup_name(tag));
             declared; declared = declared->nexth) {
            buffer_clear(joined);
            buffer_printf(joined, "%s%s%s", xml_string(declared->prefix),
                          declared->prefix ? ":" : "", xml_string(declared->name));
            GivenAttribute given = {buffer_slice(joined),
                                    slice_of(xml_string(declared->defaultValue)), offset};
            bool is_wanted = declared->defaultValue != NULL;
            for (size_t i = 0; i < own; i++)
                is_wanted =
                    is_wanted && !slice_equal(validation->attributes.items[i].name, given.name);
            validation->grammar->failed |=
                is_wanted && !(arena_keep(&validation->kept, &given.name) &&
                               ARRAY_PUSH(&validation->attributes, given));
        }
    }
}

/* Lists the tag's attributes, and takes namespace declarations out of them. To a DTD those are
 * attributes like any other, but for the ones that including brings about. */
static void read_attributes(Validation *validation, Slice tag, size_t offset)
{
    Grammar *grammar = validation->grammar;
    const Doctype *doctype = validation->instance->doctype;
    size_t kept = validation->attributes.count = 0;
    for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);)
        grammar->failed |=
            !ARRAY_PUSH(&validation->attributes, (GivenAttribute){slice_span(tag, attribute.name),
                                                                  slice_span(tag, attribute.value),
                                                                  offset + attribute.whole.start});
    if (grammar->naming == NAMES_QUALIFIED && doctype && doctype->has_defaults)
        add_defaults(validation, tag, offset);
    EACH (given, &validation->attributes) {
        Slice uri = given->value;
        if (slice_has_at(given->name, 0, "xmlns"))
            (void)read_value(validation, &uri);
        if (!bindings_declare(grammar, &validation->bindings, given->name, uri) ||
            (grammar->naming == NAMES_LITERAL && uri.size &&
             !slice_among(uri, XINCLUDE_NAMESPACE " " XML_NAMESPACE)))
            validation->attributes.items[kept++] = *given;
    }
    validation->attributes.count = kept;
}

/* The state inside an element that is not allowed. Sets whether nothing is known of its content. */
static PatternId enter_stray(Validation *validation, PatternId name, Slice written, size_t offset,
                             bool *is_unknown)
{
    Grammar *grammar = validation->grammar;
    const PatternId state = validation->state,
                    early = derive_open(grammar, state, PATTERN_ELEMENT, name, LENIENT);
    const FaultSite site = site_of(validation, state);
    if (early && innermost(validation)->has_gap)
        return early;
    PatternId content =
        derive_content(grammar, early ? state : grammar->anywhere, PATTERN_ELEMENT, name);
    /* The content of an unknown element is more of the same fault. */
    if (content || !innermost(validation)->is_unknown) {
        (void)message_unexpected(&site, PATTERN_ELEMENT, name, written, &validation->message);
        report(validation, FAULT_ELEMENT, offset, NO_OFFSET);
    }
    *is_unknown = !content;
    /* A DTD may ask for an element that it does not declare, and then nothing can satisfy it. */
    innermost(validation)->has_gap |=
        !content && grammar->naming == NAMES_LITERAL && !derive_end(grammar, state, STRICT) &&
        !derive_skip(grammar, state, PATTERN_ELEMENT, SOME_NAME, STRICT);
    const PatternId instead = early
                                  ? derive_end(grammar, early, LENIENT)
                                  : derive_skip(grammar, state, PATTERN_ELEMENT, SOME_NAME, STRICT);
    return pattern_make(grammar, PATTERN_AFTER, content ? content : grammar->anywhere,
                        derive_choice(grammar, state, instead));
}

static void start_element(Validation *validation, Slice tag, size_t offset)
{
    Grammar *grammar = validation->grammar;
    OpenElement element = {.name = scan_markup_name(tag), .bindings = validation->bindings.count};
    read_attributes(validation, tag, offset);
    const PatternId name = name_read(grammar, &validation->bindings, PATTERN_ELEMENT, element.name),
                    inside = derive_open(grammar, validation->state, PATTERN_ELEMENT, name, STRICT);
    validation->state =
        inside ? inside : enter_stray(validation, name, element.name, offset, &element.is_unknown);
    innermost(validation)->has_children = true;
    grammar->failed |= !ARRAY_PUSH(&validation->open, element);
    if (!grammar_is_usable(grammar))
        return;
    EACH (given, &validation->attributes)
        check_attribute(validation, *given);
    const PatternId closed = derive_close(grammar, validation->state, STRICT);
    if (!closed) {
        const FaultSite site = site_of(validation, validation->state);
        message_lacks_attribute(&site, &validation->message);
        report(validation, FAULT_MISSING_ATTRIBUTE, offset, NO_OFFSET);
    }
    validation->state = closed ? closed : derive_close(grammar, validation->state, LENIENT);
}

static void note_gap(Validation *validation)
{
    innermost(validation)->has_gap = validation->has_gaps = true;
}

/* Text is only decoded where a data type will see it, or a reference may stand for white space. */
static void take_text(Validation *validation, Span span, Decoding decoding)
{
    const Slice text = slice_span(validation->instance->text, span);
    const size_t start = skip_space(text, 0), size = validation->text.size;
    const bool is_wanted = validation->grammar->patterns.items[validation->state].has_data;
    /* To a DTD, a CDATA section is text even if it is blank. */
    bool has_words = start < text.size ||
                     (decoding == DECODE_CDATA && validation->grammar->naming == NAMES_LITERAL);
    if (is_wanted ||
        (has_words && validation->words_at == NO_OFFSET && slice_has_at(text, start, "&"))) {
        if (!scan_decode(text, decoding, &validation->text))
            note_gap(validation);
        has_words = !is_blank(slice_from(buffer_slice(&validation->text), size));
    }
    if (has_words && validation->words_at == NO_OFFSET)
        validation->words_at = span.start + start;
}

typedef enum { BEFORE_START_TAG, BEFORE_END_TAG } TextEnd;

/* Takes the derivative by all the text since the last tag. */
static void check_text(Validation *validation, TextEnd end, size_t offset)
{
    Grammar *grammar = validation->grammar;
    const Slice text = buffer_slice(&validation->text);
    const PatternId state = validation->state;
    const size_t words_at = validation->words_at;
    const bool is_value = end == BEFORE_END_TAG && !innermost(validation)->has_children &&
                          pattern_at(grammar, state).has_data;
    PatternId after = state;
    if (is_value)
        after = derive_value(grammar, state, text, &validation->bindings);
    else if (words_at != NO_OFFSET)
        after = derive_text(grammar, state, &text, &validation->bindings);
    const FaultSite site = site_of(validation, state);
    if (is_value && !derive_end(grammar, after, STRICT)) {
        message_wrong_value(&site, slice_of(""), text, &validation->message);
        if (!innermost(validation)->has_gap)
            report(validation, FAULT_VALUE, words_at == NO_OFFSET ? offset : words_at, NO_OFFSET);
        after = pattern_make(grammar, PATTERN_AFTER, PATTERN_EMPTY,
                             derive_end(grammar, state, LENIENT));
    } else if (!after) {
        const Slice all = validation->instance->text;
        const Slice shown = slice_cut(all, words_at, slice_find_byte(all, words_at, '<'));
        message_unexpected_text(&site,
                                slice_has_at(shown, 0, "]]>") ? slice_of("<![CDATA[ ]]>") : shown,
                                &validation->message);
        report(validation, FAULT_TEXT, words_at, NO_OFFSET);
        after = derive_choice(grammar, state,
                              derive_skip(grammar, state, PATTERN_ELEMENT, SOME_NAME, STRICT));
    }
    validation->state = after;
    validation->words_at = NO_OFFSET;
    grammar->failed |= validation->text.failed;
    buffer_clear(&validation->text);
    buffer_clear(&validation->message);
}

static void end_element(Validation *validation, size_t offset)
{
    Grammar *grammar = validation->grammar;
    check_text(validation, BEFORE_END_TAG, offset);
    const PatternId after = derive_end(grammar, validation->state, STRICT);
    if (!after && !innermost(validation)->has_gap) {
        const FaultSite site = site_of(validation, validation->state);
        message_incomplete(&site, &validation->message);
        report(validation, FAULT_END, offset, NO_OFFSET);
    }
    validation->state = after ? after : derive_end(grammar, validation->state, LENIENT);
    assert(validation->bindings.count >= innermost(validation)->bindings);
    validation->bindings.count = innermost(validation)->bindings;
    validation->open.count--;
}

static void take_markup(Validation *validation, size_t at, Markup markup)
{
    const Slice piece = slice_cut(validation->instance->text, at, markup.end);
    if (markup.tag == TAG_START || markup.tag == TAG_EMPTY) {
        check_text(validation, BEFORE_START_TAG, at);
        start_element(validation, piece, at);
    } else if (markup.kind == NODE_CDATA) {
        const Span body = scan_markup_body(piece, NODE_CDATA);
        take_text(validation, (Span){at + body.start, at + body.end}, DECODE_CDATA);
    } else if (markup.kind == NODE_INSTRUCTION && slice_is(piece, GAP_MARK)) {
        note_gap(validation);
    } else if (!markup.tag && validation->grammar->naming == NAMES_LITERAL &&
               pattern_at(validation->grammar, validation->state).has_data) {
        /* What a DTD calls empty cannot even hold a comment. */
        take_text(validation, (Span){at, markup.end}, DECODE_CDATA);
    }
    if ((markup.tag == TAG_END || markup.tag == TAG_EMPTY) && validation->open.count > 1)
        end_element(validation, at);
}

bool grammar_validate(Grammar *grammar, const Instance *instance, Reporter reporter, Error *error)
{
    const Slice text = instance->text;
    Validation validation = {.grammar = grammar,
                             .instance = instance,
                             .reporter = reporter,
                             .state = instance->is_fragment ? grammar->anywhere : grammar->start,
                             .words_at = NO_OFFSET};
    bindings_enter(grammar, &validation.bindings, instance->outer_tag);
    grammar->failed |= !ARRAY_PUSH(&validation.open, (OpenElement){.name = slice_of("")});
    for (size_t at = bom_size(text);
         at < text.size && !validation.is_over && grammar_is_usable(grammar);) {
        const size_t start = slice_find_byte(text, at, '<');
        if (start > at)
            take_text(&validation, (Span){at, start}, DECODE_TEXT);
        if (start == text.size)
            break;
        const Markup markup = scan_markup(text, start);
        take_markup(&validation, start, markup);
        at = markup.end;
    }
    if (grammar_is_usable(grammar) && !instance->is_fragment && !validation.has_gaps &&
        !validation.open.items->has_children) {
        buffer_add_string(&validation.message, "the document has no root element");
        report(&validation, FAULT_END, text.size, NO_OFFSET);
    }
    if (grammar_is_usable(grammar))
        check_links(&validation);
    ARRAY_FREE(&validation.bindings);
    ARRAY_FREE(&validation.open);
    ARRAY_FREE(&validation.attributes);
    ARRAY_FREE(&validation.links);
    buffer_free(&validation.text);
    buffer_free(&validation.value);
    buffer_free(&validation.message);
    table_free(&validation.ids);
    arena_free(&validation.kept);
    return grammar_ok(grammar, error);
}
