/* An item is known by its name if it has one, and else by its text. The result starts as the list
 * of one side, the one that changed the order if either did, and takes the other's changes.
 *
 * The shortcut: items are searched one by one, and a list that repeats a name or is very long is
 * not merged. */
#include "merge/reconcile/lists.h"

#include "model/support/text.h"
#include "model/tree/scan.h"

/* The work grows with the square of their number. */
enum { MOST_ITEMS = 1024 };

typedef struct {
    Slice name, text;
    Slice glue; /* what stands between it and the item before */
} Item;

typedef struct {
    ARRAY(Item) items;
    Slice head, tail; /* before the first item and after the last */
    bool failed;
} Value;

const Statement *lists_rule_of(const Node *node)
{
    if (node->kind == NODE_WORD)
        return node->list->count == 1 ? node_rule(node_parent(node), TERM_LIST) : NULL;
    return node->kind == NODE_ATTRIBUTE ? node_rule(node, TERM_LIST) : NULL;
}

static bool separates(char byte, char separator)
{
    return separator == ' ' ? is_space(byte) : byte == separator;
}

static size_t item_end(Slice text, size_t at, char separator)
{
    size_t depth = 0;
    while (at < text.size && (depth || !separates(text.data[at], separator))) {
        const char byte = text.data[at];
        if (byte == '(' || byte == '{')
            depth++;
        else if (depth && (byte == ')' || byte == '}'))
            depth--;
        at = byte == '&' ? scan_reference(text, at) : at + 1;
    }
    return at;
}

static const Item *find_item(const Value *value, const Item *like)
{
    EACH (item, &value->items)
        if (slice_equal(item->name, like->name))
            return item;
    return NULL;
}

/* False if a name is repeated, and its order is then all that tells what it means. */
static bool read_value(const Statement *rule, Slice text, Value *value)
{
    char separator = 0, assigner = 0;
    size_t done = 0;
    statement_list_signs(rule, &separator, &assigner);
    for (size_t at = 0; (at = skip_space(text, at)) < text.size; at++) {
        const size_t start = at;
        at = item_end(text, at, separator);
        Item item = {.text = text_trim_space(slice_cut(text, start, at)),
                     .glue = slice_cut(text, done, start)};
        if (!item.text.size)
            continue;
        item.name = text_trim_space(slice_cut(
            item.text, 0, assigner ? slice_find_byte(item.text, 0, assigner) : item.text.size));
        if (!value->items.count) {
            value->head = item.glue;
            item.glue.size = 0;
        }
        if (find_item(value, &item) || value->items.count == MOST_ITEMS)
            return false;
        value->failed |= !ARRAY_PUSH(&value->items, item);
        done = start + item.text.size;
    }
    value->tail = slice_from(text, done);
    return true;
}

static bool is_in_order_of(const Value *value, const Value *model)
{
    const Item *last = NULL;
    EACH (item, &value->items) {
        const Item *found = find_item(model, item);
        if (found && last && found < last)
            return false;
        last = found ? found : last;
    }
    return true;
}

static bool adds_alone(const Value *base, const Value *own, const Value *other)
{
    EACH (item, &own->items)
        if (!find_item(base, item) && !find_item(other, item))
            return true;
    return false;
}

static bool items_meet(const Value *base, const Value *own, const Value *other)
{
    EACH (item, &own->items) {
        const Item *old = find_item(base, item), *rival = find_item(other, item);
        const bool is_changed = !old || !slice_equal(old->text, item->text);
        const bool other_deleted = old && !rival;
        const bool other_changed = rival && (!old || !slice_equal(old->text, rival->text));
        if (is_changed &&
            (other_deleted || (other_changed && !slice_equal(rival->text, item->text))))
            return true;
    }
    /* "small" as "large" and as "medium" must not give both. */
    EACH (item, &base->items)
        if (!find_item(own, item) && !find_item(other, item) && adds_alone(base, own, other))
            return true;
    return false;
}

typedef struct {
    Buffer *out;
    Slice glue; /* for an item that has none */
    bool has_items;
} Writer;

static void write_item(Writer *writer, const Item *item, Slice text)
{
    if (writer->has_items)
        buffer_add(writer->out, item->glue.size ? item->glue : writer->glue);
    buffer_add(writer->out, text);
    writer->has_items = true;
}

/* Writes what `other` has added after one of the items that all have, or with NULL before them. */
static void write_additions(Writer *writer, const Value *base, const Value *own, const Value *other,
                            const Item *after)
{
    const Item *end = other->items.items + other->items.count;
    for (const Item *item = after ? after + 1 : other->items.items; item && item < end; item++) {
        if (find_item(own, item) && find_item(base, item))
            break;
        if (!find_item(own, item) && !find_item(base, item))
            write_item(writer, item, item->text);
    }
}

static Slice changed_one(Slice base, Slice own, Slice other)
{
    return slice_equal(own, base) ? other : own;
}

static void write_merged(Writer *writer, const Value *base, const Value *own, const Value *other)
{
    const Item *last_shared = NULL; /* as `other` has it */
    buffer_add(writer->out, changed_one(base->head, own->head, other->head));
    EACH (item, &own->items) {
        const Item *old = find_item(base, item), *rival = find_item(other, item);
        if (old && rival) {
            write_additions(writer, base, own, other, last_shared);
            write_item(writer, item, changed_one(old->text, item->text, rival->text));
            last_shared = rival;
        } else if (!old) {
            write_item(writer, item, item->text);
        }
    }
    write_additions(writer, base, own, other, last_shared);
    buffer_add(writer->out, changed_one(base->tail, own->tail, other->tail));
}

bool lists_merge(const Statement *rule, Slice base, Slice first, Slice second, Buffer *out)
{
    enum { OLD, FIRST, SECOND, COUNT };
    const Slice texts[COUNT] = {base, first, second};
    Value values[COUNT] = {0};
    char separator = 0, assigner = 0;
    statement_list_signs(rule, &separator, &assigner);
    Writer writer = {out, {&separator, 1}, false};
    bool can = true;
    /* Backwards, so that the base's glue is taken if it has any. */
    for (size_t i = COUNT; i-- > 0;) {
        can = can && read_value(rule, texts[i], &values[i]);
        out->failed |= values[i].failed;
        if (values[i].items.count > 1)
            writer.glue = values[i].items.items[1].glue;
    }
    const Value *old = &values[OLD];
    const bool second_reorders = can && !is_in_order_of(&values[SECOND], old);
    const Value *own = &values[second_reorders ? SECOND : FIRST],
                *other = &values[second_reorders ? FIRST : SECOND];
    can = can && !out->failed && (is_in_order_of(other, old) || is_in_order_of(other, own)) &&
          !items_meet(old, own, other) && !items_meet(old, other, own);
    if (can)
        write_merged(&writer, old, own, other);
    for (size_t i = 0; i < COUNT; i++)
        ARRAY_FREE(&values[i].items);
    return can;
}
