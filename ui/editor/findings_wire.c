#include "ui/editor/findings_wire.h"

void findings_put_fault(Buffer *out, const Error *fault)
{
    wire_put_number(out, fault->offset);
    wire_put_bytes(out, slice_of(fault->kind == ERROR_CONTENT ? fault->message : ""));
}

Error findings_take_fault(WireReader *reader)
{
    Error fault = {0};
    const size_t offset = wire_size(reader, SIZE_MAX);
    const Slice message = wire_bytes(reader);
    if (message.size)
        error_set_at(&fault, offset, "%.*s", (int)message.size, message.data);
    return fault;
}

static void put_strings(Buffer *out, const Strings *strings)
{
    wire_put_number(out, strings->count);
    EACH (string, strings)
        wire_put_bytes(out, slice_of(*string));
}

static bool take_strings(WireReader *reader, Strings *strings)
{
    for (size_t left = wire_size(reader, reader->rest.size); left; left--)
        if (!strings_add(strings, wire_bytes(reader)))
            return false;
    return true;
}

void findings_put(const Findings *findings, Buffer *out)
{
    wire_put_number(out, findings->survey.pins.count);
    EACH (pin, &findings->survey.pins) {
        wire_put_number(out, pin->kind);
        wire_put_number(out, pin->offset);
    }
    /* Both ends are one program, so these cross as they are. */
    wire_put_bytes(out, (Slice){(const char *)findings->survey.claims.items,
                                findings->survey.claims.count * sizeof(ClaimedNode)});
    wire_put_number(out, findings->survey.changes.count);
    EACH (change, &findings->survey.changes) {
        wire_put_number(out, change->start);
        wire_put_number(out, change->end);
    }
    wire_put_number(out, findings->survey.operations.count);
    EACH (start, &findings->survey.operations)
        wire_put_number(out, *start);
    wire_put_number(out, findings->problems.count);
    EACH (problem, &findings->problems)
        findings_put_fault(out, problem);
    wire_put_number(out, findings->coverage);
    wire_put_bytes(out, buffer_slice(&findings->caveat));
    wire_put_bytes(out, buffer_slice(&findings->targets.id_attributes));
    put_strings(out, &findings->targets.ids);
    put_strings(out, &findings->targets.addresses);
    put_strings(out, &findings->targets.keys);
    wire_put_number(out, findings->shared_conflicts);
}

bool findings_take(WireReader *reader, Findings *findings)
{
    bool ok = true;
    for (size_t left = wire_size(reader, reader->rest.size); ok && left; left--) {
        const PinKind kind = (PinKind)wire_size(reader, PIN_MARK);
        ok = ARRAY_PUSH(&findings->survey.pins,
                        (Pin){kind, VERSION_LOCAL, wire_size(reader, SIZE_MAX)});
    }
    const Slice claims = wire_bytes(reader);
    for (size_t at = 0; ok && at + sizeof(ClaimedNode) <= claims.size; at += sizeof(ClaimedNode)) {
        ClaimedNode claim;
        memcpy(&claim, claims.data + at, sizeof claim);
        ok = ARRAY_PUSH(&findings->survey.claims, claim);
    }
    for (size_t left = wire_size(reader, reader->rest.size); ok && left; left--) {
        const size_t start = wire_size(reader, SIZE_MAX);
        ok = ARRAY_PUSH(&findings->survey.changes, (Span){start, wire_size(reader, SIZE_MAX)});
    }
    for (size_t left = wire_size(reader, reader->rest.size); ok && left; left--)
        ok = ARRAY_PUSH(&findings->survey.operations, wire_size(reader, SIZE_MAX));
    for (size_t left = wire_size(reader, reader->rest.size); ok && left; left--)
        ok = ARRAY_PUSH(&findings->problems, findings_take_fault(reader));
    findings->coverage = (Coverage)wire_size(reader, CHECKED_IN_FULL);
    buffer_add(&findings->caveat, wire_bytes(reader));
    buffer_add(&findings->targets.id_attributes, wire_bytes(reader));
    ok = ok && take_strings(reader, &findings->targets.ids) &&
         take_strings(reader, &findings->targets.addresses) &&
         take_strings(reader, &findings->targets.keys);
    findings->shared_conflicts = wire_size(reader, SIZE_MAX);
    return ok && !findings->caveat.failed && !findings->targets.id_attributes.failed;
}

void findings_put_surroundings(Buffer *out, const Surroundings *surroundings)
{
    wire_put_number(out, surroundings->is_fragment);
    wire_put_number(out, surroundings->allows_any_entity);
    wire_put_bytes(out, buffer_slice(&surroundings->entities));
    wire_put_bytes(out, buffer_slice(&surroundings->tag));
}

void findings_take_surroundings(WireReader *reader, Surroundings *surroundings)
{
    surroundings->is_fragment = wire_size(reader, 1);
    surroundings->allows_any_entity = wire_size(reader, 1);
    buffer_add(&surroundings->entities, wire_bytes(reader));
    buffer_add(&surroundings->tag, wire_bytes(reader));
}
