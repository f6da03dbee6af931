#include "model/grammar/schematron_xpath.h"

#include "model/support/text.h"
#include "model/tree/scan.h"

void schematron_add_as_search(Slice context, Buffer *out)
{
    size_t depth = 0, start = 0;
    for (size_t at = 0; at <= context.size; at++) {
        const char byte = at < context.size ? context.data[at] : '|';
        if (byte == '"' || byte == '\'')
            at = min_size(slice_find_byte(context, at + 1, byte), context.size - 1);
        depth += (size_t)(byte == '[' || byte == '(') - (byte == ']' || byte == ')');
        if (at < context.size && (byte != '|' || depth))
            continue;
        const Slice one = text_trim_space(slice_cut(context, start, at));
        buffer_printf(out, "%s%s", start ? "|" : "",
                      slice_has_at(one, 0, "/") || slice_has_at(one, 0, "id(") ? "" : "//");
        buffer_add(out, one);
        start = at + 1;
    }
}

#define NUMERIC_FUNCTIONS "count number sum string-length position last floor ceiling round"

/* With a literal number, or with a call of a function that gives one. */
static bool ends_with_number(Slice operand)
{
    size_t at = operand.size;
    if (slice_ends_with(operand, ")")) {
        size_t depth = 0;
        do {
            at--;
            depth += (size_t)(operand.data[at] == ')') - (operand.data[at] == '(');
        } while (at && depth);
    }
    const size_t end = at;
    while (at && unicode_is_name_character((unsigned char)operand.data[at - 1]))
        at--;
    return at < end &&
           (end < operand.size ? slice_among(slice_cut(operand, at, end), NUMERIC_FUNCTIONS)
                               : is_digit(operand.data[at]));
}

static bool starts_with_number(Slice operand)
{
    const Slice function = slice_cut(operand, 0, scan_name(operand, 0));
    return (operand.size && (is_digit(operand.data[0]) || operand.data[0] == '-')) ||
           (slice_among(function, NUMERIC_FUNCTIONS) && slice_has_at(operand, function.size, "("));
}

bool schematron_orders_numbers_only(Slice expression)
{
    for (size_t at = 0; at < expression.size; at++) {
        const char byte = expression.data[at];
        if (byte == '"' || byte == '\'')
            at = slice_find_byte(expression, at + 1, byte);
        if (byte != '<' && byte != '>')
            continue;
        const Slice left = text_trim_space(slice_cut(expression, 0, at)),
                    right = text_trim_space(
                        slice_from(expression, at + 1 + slice_has_at(expression, at + 1, "=")));
        if (!ends_with_number(left) && !starts_with_number(right))
            return false;
    }
    return true;
}
