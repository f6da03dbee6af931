/* A sketch is a bottom-k MinHash: of all of a node's words it keeps the SKETCH_SIZE lowest
 * hashes. That is a fair sample, and the same one in every node, so two sketches estimate the
 * Dice coefficient of the two sets of words. With fewer distinct words it is exact, but for
 * collisions of hashes.
 *
 * The shortcut is that a sketch knows nothing of the order of words, of how often they occur, or
 * of the names of tags, and that only the start of a large node is read. */
#include "merge/diff/likeness.h"

#include "merge/diff/tuning.h"
#include "model/support/bytes.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

#include <assert.h>

Slice likeness_attribute_value(const Node *attribute)
{
    const Slice text = node_text(attribute);
    const size_t quote = slice_find_byte(text, 0, text.data[text.size - 1]);
    return slice_cut(text, quote + 1, text.size - 1);
}

static uint64_t mix_words(uint64_t hash, Slice text)
{
    for (size_t at = 0; (at = skip_space(text, at)) < text.size;) {
        const size_t end = scan_word(text, at, false);
        hash = hash_mix(hash, slice_hash(slice_cut(text, at, end)));
        at = end;
    }
    return hash;
}

uint64_t likeness_value_meaning(Slice value)
{
    const bool has_lines = slice_has_byte(value, '\n') || slice_has_byte(value, '\r');
    uint64_t hash = mix_words(1, value);
    if (has_lines)
        return hash;
    /* On one line, any spacing but single blanks between words was put there on purpose. */
    const bool is_spaced_out = slice_contains(value, "  ") || slice_has_byte(value, '\t') ||
                               text_trim_space(value).size != value.size;
    return is_spaced_out ? hash_mix(hash, slice_hash(value)) : hash;
}

uint64_t likeness_tag_meaning(Slice tag)
{
    /* A sum, so that the order of attributes does not count. */
    uint64_t sum = slice_hash(scan_markup_name(tag));
    for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);)
        sum += hash_mix(slice_hash(slice_span(tag, attribute.name)),
                        likeness_value_meaning(slice_span(tag, attribute.value)));
    return sum;
}

static bool opens_verbatim(Slice tag, const Vocabulary *vocabulary)
{
    Slice space;
    return scan_find_attribute(tag, "xml:space", &space)
               ? slice_is(space, "preserve")
               : vocabulary_find(vocabulary, TERM_VERBATIM,
                                 (Subject){.name = scan_markup_name(tag)}) != NULL;
}

static uint64_t markup_meaning(Slice text, bool preserves_space, const Vocabulary *vocabulary)
{
    uint64_t hash = 0;
    size_t depth = 0;
    size_t preserved_from = preserves_space ? 0 : NO_OFFSET; /* the depth from which space counts */
    for (size_t at = 0; at < text.size;) {
        const size_t start = slice_find_byte(text, at, '<');
        const Slice words = slice_cut(text, at, start);
        hash = depth >= preserved_from ? hash_mix(hash, slice_hash(words)) : mix_words(hash, words);
        if (start == text.size)
            break;
        const Markup markup = scan_markup(text, start);
        const Slice written = slice_cut(text, start, markup.end);
        if (markup.tag == TAG_START || markup.tag == TAG_EMPTY)
            hash = hash_mix(hash, likeness_tag_meaning(written));
        if (markup.tag == TAG_START) {
            depth++;
            if (depth < preserved_from && opens_verbatim(written, vocabulary))
                preserved_from = depth;
        } else if (markup.tag == TAG_END) {
            if (depth == preserved_from)
                preserved_from = NO_OFFSET;
            depth--;
        }
        if (markup.tag == TAG_END || markup.tag == TAG_EMPTY)
            hash = hash_mix(hash, TAG_END);
        else if (markup.kind == NODE_CDATA)
            hash = hash_mix(hash, slice_hash(written));
        else if (markup.kind == NODE_COMMENT)
            hash = mix_words(hash_mix(hash, NODE_COMMENT),
                             slice_span(written, scan_markup_body(written, NODE_COMMENT)));
        else if (!markup.tag)
            hash = mix_words(hash, written);
        at = markup.end;
    }
    return hash;
}

uint64_t likeness_meaning(const Node *node)
{
    const Slice text = node_text(node);
    const Node *parent = node_parent(node);
    uint64_t hash = 0;
    if (node->kind == NODE_ATTRIBUTE)
        hash = hash_mix(slice_hash(node_name(node)),
                        likeness_value_meaning(likeness_attribute_value(node)));
    else if ((node_is_leaf(node) && node->kind != NODE_DECLARATION) ||
             node->list->tree->is_verbatim)
        hash = slice_hash(text);
    else if (node->list->tree->format == FORMAT_XML)
        hash = markup_meaning(text, parent && parent->inner->preserves_space,
                              node->list->tree->vocabulary);
    else
        hash = mix_words(0, text);
    return hash_mix(hash, node->kind) | 1;
}

uint64_t likeness_content_meaning(const Node *element)
{
    const Slice text = node_text(element);
    const size_t start = scan_markup(text, 0).end;
    const char *end_tag = bytes_find_last(text.data + start, '<', text.size - start);
    return markup_meaning(slice_cut(text, start, end_tag ? (size_t)(end_tag - text.data) : start),
                          false, element->list->tree->vocabulary);
}

uint64_t likeness_wording(const Node *node, size_t fewest_words)
{
    const Slice text = node_text(node);
    const bool is_xml = node->list->tree->format == FORMAT_XML;
    uint64_t hash = 0;
    size_t count = 0;
    for (size_t at = 0, end = 0; (at = skip_space(text, end)) < text.size;) {
        if (is_xml && text.data[at] == '<') {
            const Markup markup = scan_markup(text, at);
            end = markup.end;
            if (markup.kind != NODE_CDATA)
                continue;
        } else {
            end = scan_word(text, at, is_xml);
        }
        hash = hash_mix(hash, slice_hash(slice_cut(text, at, end)));
        count++;
    }
    return count >= fewest_words ? hash | 1 : 0;
}

bool likeness_value_is_serial(Slice value)
{
    size_t at = 0;
    while (at < value.size && !is_digit(value.data[at]) && !is_space(value.data[at]))
        at++;
    if (at == value.size || !is_digit(value.data[at]))
        return false;
    while (at < value.size && (is_digit(value.data[at]) || strchr(".-_", value.data[at])))
        at++;
    /* One letter may follow, as in 12a. */
    return at + 1 >= value.size;
}

bool likeness_value_is_boolean(Slice value)
{
    return value.size <= strlen("disabled") &&
           slice_among(value, "true false True False TRUE FALSE yes no Yes No YES NO on off enable "
                              "disable enabled disabled");
}

bool likeness_text_is_numbers(Slice text)
{
    bool has_digit = false;
    for (size_t at = 0; at < text.size; at++) {
        const char byte = text.data[at];
        const bool is_exponent = (byte == 'e' || byte == 'E') && at && is_digit(text.data[at - 1]);
        if (!is_digit(byte) && !is_space(byte) && !is_exponent && !strchr("+-.,;:|/()[]%", byte))
            return false;
        has_digit |= is_digit(byte);
    }
    return has_digit;
}

static void sample(Sketch *sketch, Slice token)
{
    const uint32_t hash = (uint32_t)slice_hash(token);
    sketch->weight++;
    size_t place = sketch->count;
    while (place && sketch->hashes[place - 1] > hash)
        place--;
    if (place == SKETCH_SIZE || (place && sketch->hashes[place - 1] == hash))
        return;
    sketch->count = min_size(sketch->count + 1, SKETCH_SIZE);
    memmove(&sketch->hashes[place + 1], &sketch->hashes[place],
            (sketch->count - place - 1) * sizeof hash);
    sketch->hashes[place] = hash;
    assert(place + 1 == sketch->count || hash < sketch->hashes[place + 1]);
}

static bool is_token_byte(char byte)
{
    const unsigned char value = (unsigned char)byte;
    const unsigned lower_case = value | 0x20U;
    return value >= 0x80 || is_digit(byte) || (lower_case >= 'a' && lower_case <= 'z');
}

/* Tokens are finer than words, so that paths and sentences that share parts are found alike. */
static void sample_text(Sketch *sketch, Slice text)
{
    for (size_t at = 0; at < text.size;) {
        size_t end = at;
        unsigned bits = 0;
        for (; end < text.size && is_token_byte(text.data[end]); end++)
            bits |= (unsigned char)text.data[end];
        const bool is_ascii = bits < 0x80; /* otherwise each character may be a word */
        for (const Slice run = slice_cut(text, 0, end); at < end;) {
            const size_t start = at;
            at = is_ascii ? end : scan_word(run, start, false);
            sample(sketch, slice_cut(run, start, at));
        }
        at = end + 1;
    }
}

typedef enum { WITH_SERIALS, WITHOUT_SERIALS } Sampling;

/* Stops at the first tag after the weight has reached `enough`. */
static void sample_node(const Node *node, Sampling sampling, size_t enough, Sketch *sketch)
{
    const Slice text =
        slice_cut(node_text(node), 0, min_size(span_size(node->span), SKETCH_MOST_BYTES));
    sketch->count = sketch->weight = 0;
    if (!node_is_block(node)) {
        sample_text(sketch, text);
        return;
    }
    for (size_t at = 0; at < text.size && sketch->weight < enough;) {
        const Markup markup = scan_markup(text, at);
        const Slice written = slice_cut(text, at, markup.end);
        if (!markup.tag)
            sample_text(sketch, slice_span(written, scan_markup_body(written, markup.kind)));
        if (markup.tag == TAG_START || markup.tag == TAG_EMPTY) {
            sketch->weight++;
            for (Attribute attribute = {0}; scan_next_attribute(written, &attribute);)
                if (sampling == WITH_SERIALS ||
                    !likeness_value_is_serial(slice_span(written, attribute.value)))
                    sample_text(sketch, slice_span(written, attribute.value));
        }
        at = slice_find_byte(text, markup.end, '<');
        sample_text(sketch, slice_cut(text, markup.end, at));
    }
}

void sketch_of_node(const Node *node, Sketch *sketch)
{
    sample_node(node, WITH_SERIALS, SIZE_MAX, sketch);
}

void sketch_of_traits(const Node *node, Sketch *sketch)
{
    sample_node(node, WITHOUT_SERIALS, SIZE_MAX, sketch);
}

void sketch_of_landmarks(const Node *node, Sketch *sketch)
{
    const Slice text =
        slice_cut(node_text(node), 0, min_size(span_size(node->span), SKETCH_MOST_BYTES));
    sketch->count = sketch->weight = 0;
    for (size_t at = 0; node_is_block(node) && at < text.size;) {
        const Markup markup = scan_markup(text, at);
        const Slice tag = slice_cut(text, at, markup.end);
        for (Attribute attribute = {0};
             markup.tag != TAG_END && scan_next_attribute(tag, &attribute);)
            sample(sketch, slice_span(tag, attribute.whole));
        at = slice_find_byte(text, markup.end, '<');
        if (!is_blank(slice_cut(text, markup.end, at)))
            sample(sketch, text_trim_space(slice_cut(text, markup.end, at)));
    }
}

bool sketch_has(const Sketch *sketch, uint32_t hash)
{
    for (size_t i = 0; i < sketch->count && sketch->hashes[i] <= hash; i++)
        if (sketch->hashes[i] == hash)
            return true;
    return false;
}

bool likeness_has_weight(const Node *node, size_t weight)
{
    Sketch sketch;
    sample_node(node, WITH_SERIALS, weight, &sketch);
    return sketch.weight >= weight;
}

bool likeness_is_distinctive(const Node *node)
{
    return span_size(node->span) >= DISTINCTIVE_SIZE ||
           likeness_has_weight(node, DISTINCTIVE_WEIGHT);
}

float sketch_likeness(const Sketch *a, const Sketch *b)
{
    size_t i = 0, j = 0, shared = 0;
    while (i < a->count && j < b->count) {
        const uint32_t left = a->hashes[i], right = b->hashes[j];
        shared += left == right;
        i += left <= right;
        j += right <= left;
    }
    /* A full sketch says nothing about hashes above its last, so those are left out. */
    if (i < a->count && b->count < SKETCH_SIZE)
        i = a->count;
    if (j < b->count && a->count < SKETCH_SIZE)
        j = b->count;
    return shared ? 2.0F * (float)shared / (float)(i + j) : 0.0F;
}

float likeness_of_nodes(const Node *a, const Node *b)
{
    Sketch left, right;
    sketch_of_node(a, &left);
    sketch_of_node(b, &right);
    return sketch_likeness(&left, &right);
}

float likeness_of_words(Slice a, Slice b)
{
    const size_t head = slice_common_prefix(a, b);
    const size_t tail = slice_common_suffix(slice_from(a, head), slice_from(b, head));
    return (float)(head + tail) / (float)max_size(max_size(a.size, b.size), 1);
}

bool likeness_has_namesake_beside(const Node *node)
{
    const size_t index = node_index(node);
    return (index && likeness_are_namesakes(node, node - 1)) ||
           (index + 1 < node->list->count && likeness_are_namesakes(node, node + 1));
}
