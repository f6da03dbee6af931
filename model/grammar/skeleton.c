/* Of the alternatives in a choice, the one that takes the least writing is chosen. If two take the
 * same and differ, neither is. A paragraph or a title counts for less than other elements, so that
 * it wins among the many that could open a section. */
#include "model/grammar/skeleton.h"

#include "model/grammar/derive.h"

enum {
    DEEPEST = 6,       /* levels of elements; it also ends a schema's recursion */
    TOO_MUCH = 100000, /* the cost of what cannot be written: it is too deep, or has no one name */
    COST_OF_A_USUAL_ELEMENT = 2,
    COST_OF_OTHERS = 3, /* attributes too */
};

typedef struct {
    Grammar *grammar;
    Bindings *bindings;
    SkeletonLayout layout;
    Table costs; /* by pattern and depth, each plus 1 */
} Builder;

/* Where in the skeleton a pattern stands. */
typedef struct {
    size_t depth;
    bool has_lines; /* elements here start lines; not where text may stand */
} Level;

/* Of the least that must be written to match a pattern; text is left to the author, and is free. */
static size_t cost_of(Builder *builder, PatternId id, size_t depth)
{
    const Pattern pattern = pattern_at(builder->grammar, id),
                  name = pattern_at(builder->grammar, pattern.second);
    const uint64_t key = hash_mix(id, depth);
    if (pattern.is_nullable || pattern.kind == PATTERN_LIST || pattern.kind >= PATTERN_DATA)
        return 0;
    const bool needs_name = pattern.kind == PATTERN_ELEMENT || pattern.kind == PATTERN_ATTRIBUTE;
    if (!id || depth > DEEPEST || (needs_name && name.kind != PATTERN_NAME))
        return TOO_MUCH;
    if (table_get(&builder->costs, key))
        return table_get(&builder->costs, key) - 1;
    size_t cost = pattern.kind == PATTERN_ATTRIBUTE
                      ? COST_OF_OTHERS
                      : cost_of(builder, pattern.first, depth + (pattern.kind == PATTERN_ELEMENT));
    if (pattern.kind == PATTERN_ELEMENT)
        cost += slice_among(name.text, "p para title") ? COST_OF_A_USUAL_ELEMENT : COST_OF_OTHERS;
    else if (pattern.kind == PATTERN_CHOICE)
        cost = min_size(cost, cost_of(builder, pattern.second, depth));
    else if (pattern_is_connective(pattern.kind))
        cost += cost_of(builder, pattern.second, depth);
    cost = min_size(cost, TOO_MUCH);
    builder->grammar->failed |= !table_set(&builder->costs, key, cost + 1);
    return cost;
}

static void add_required(Builder *builder, PatternId id, Level level, Skeleton *out);

void skeleton_free(Skeleton *skeleton)
{
    buffer_free(&skeleton->attributes);
    buffer_free(&skeleton->content);
}

static void add_line_start(const Builder *builder, size_t depth, Buffer *out)
{
    buffer_add(out, builder->layout.line_start);
    for (size_t i = 0; i < depth; i++)
        buffer_add(out, builder->layout.step);
}

static void add_value(Slice text, Buffer *out)
{
    buffer_add_string(out, "=\"");
    for (size_t i = 0; i < text.size; i++)
        buffer_printf(out, strchr("<&\"", text.data[i]) ? "&#%d;" : "%c", text.data[i]);
    buffer_add_byte(out, '"');
}

static void add_attribute(Builder *builder, Pattern attribute, Buffer *out)
{
    Grammar *grammar = builder->grammar;
    const Pattern value = pattern_at(grammar, attribute.first);
    const PatternId space = pattern_at(grammar, attribute.second).second;
    buffer_add_byte(out, ' ');
    const bool is_bound =
        name_write(grammar, builder->bindings, PATTERN_ATTRIBUTE, attribute.second, out);
    const Slice prefix = pattern_at(grammar, table_get(&grammar->prefixes, space)).text;
    add_value(value.kind == PATTERN_VALUE ? value.text : (Slice){(const char[]){SKELETON_HOLE}, 1},
              out);
    if (!is_bound && prefix.size) {
        buffer_printf(out, " xmlns:%.*s", SLICE_ARGS(prefix));
        add_value(pattern_at(grammar, space).text, out);
    }
}

/* `level` is that of the element itself. */
static void fill_element(Builder *builder, PatternId name, PatternId content, Level level,
                         Skeleton *out)
{
    Grammar *grammar = builder->grammar;
    const size_t outer = builder->bindings->count;
    const PatternId space = pattern_at(grammar, name).second,
                    open = derive_close(grammar, content, LENIENT);
    Buffer written = {0};
    if (!name_write(grammar, builder->bindings, PATTERN_ELEMENT, name, &written)) {
        buffer_add_string(&out->attributes, " xmlns");
        add_value(pattern_at(grammar, space).text, &out->attributes);
        grammar->failed |= !ARRAY_PUSH(builder->bindings, (NamespaceBinding){slice_of(""), space});
    }
    const Level inner = {level.depth + 1,
                         level.has_lines && !derive_text(grammar, open, NULL, NULL)};
    add_required(builder, content, inner, out);
    if (out->content.size && inner.has_lines)
        add_line_start(builder, level.depth, &out->content);
    builder->bindings->count = outer;
    buffer_free(&written);
}

static void add_element(Builder *builder, Pattern element, Level level, Buffer *out)
{
    Grammar *grammar = builder->grammar;
    Skeleton inner = {0};
    Buffer name = {0};
    const PatternId open = derive_close(grammar, element.first, LENIENT);
    const bool is_empty =
        open == PATTERN_EMPTY ||
        (pattern_at(grammar, open).kind == PATTERN_VALUE && !pattern_at(grammar, open).text.size);
    (void)name_write(grammar, builder->bindings, PATTERN_ELEMENT, element.second, &name);
    fill_element(builder, element.second, element.first, level, &inner);
    if (!inner.content.size)
        buffer_add_byte(&inner.content, SKELETON_HOLE);
    if (level.has_lines)
        add_line_start(builder, level.depth, out);
    buffer_printf(out, "<%s%s", buffer_string(&name), buffer_string(&inner.attributes));
    if (is_empty)
        buffer_add_string(out, "/>");
    else
        buffer_printf(out, ">%s</%s>", buffer_string(&inner.content), buffer_string(&name));
    out->failed |= name.failed || inner.attributes.failed || inner.content.failed;
    skeleton_free(&inner);
    buffer_free(&name);
}

static void add_if_alike(const Buffer *one, const Buffer *other, Buffer *out)
{
    out->failed |= one->failed || other->failed;
    if (slice_equal(buffer_slice(one), buffer_slice(other)))
        buffer_add(out, buffer_slice(one));
}

static void add_cheaper(Builder *builder, Pattern choice, Level level, Skeleton *out)
{
    const size_t first = cost_of(builder, choice.first, level.depth),
                 second = cost_of(builder, choice.second, level.depth);
    if (first != second) {
        add_required(builder, first < second ? choice.first : choice.second, level, out);
        return;
    }
    Skeleton one = {0}, other = {0};
    add_required(builder, choice.first, level, &one);
    add_required(builder, choice.second, level, &other);
    add_if_alike(&one.attributes, &other.attributes, &out->attributes);
    add_if_alike(&one.content, &other.content, &out->content);
    skeleton_free(&one);
    skeleton_free(&other);
}

static void add_required(Builder *builder, PatternId id, Level level, Skeleton *out)
{
    const Pattern pattern = pattern_at(builder->grammar, id);
    const size_t cost = cost_of(builder, id, level.depth);
    const bool is_series = pattern.kind == PATTERN_GROUP || pattern.kind == PATTERN_INTERLEAVE;
    if (!cost || (cost == TOO_MUCH && !is_series))
        return;
    if (pattern.kind == PATTERN_ATTRIBUTE)
        add_attribute(builder, pattern, &out->attributes);
    else if (pattern.kind == PATTERN_ELEMENT)
        add_element(builder, pattern, level, &out->content);
    else if (pattern.kind == PATTERN_CHOICE)
        add_cheaper(builder, pattern, level, out);
    else
        add_required(builder, pattern.first, level, out);
    if (is_series)
        add_required(builder, pattern.second, level, out);
}

void skeleton_make(Grammar *grammar, Bindings *bindings, PatternId name, PatternId content,
                   SkeletonLayout layout, Skeleton *skeleton)
{
    Builder builder = {grammar, bindings, layout, {0}};
    fill_element(&builder, name, content, (Level){0, layout.line_start.size > 0}, skeleton);
    grammar->failed |= skeleton->attributes.failed || skeleton->content.failed;
    table_free(&builder.costs);
}
