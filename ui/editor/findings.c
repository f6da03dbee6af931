#include "ui/editor/findings.h"

#include "model/edit/document.h"

void findings_free(Findings *findings)
{
    survey_free(&findings->survey);
    ARRAY_FREE(&findings->problems);
    buffer_free(&findings->caveat);
    link_targets_free(&findings->targets);
    *findings = (Findings){0};
}

/* A node's start moves on when something is inserted right before it. */
static size_t start_after(const Operation *operation, size_t start)
{
    return operation->at == start && !operation->removed.size
               ? start + operation->inserted.size
               : document_position_after(operation, start);
}

void findings_follow(Findings *findings, const Operation *operation)
{
    EACH (pin, &findings->survey.pins)
        pin->offset = start_after(operation, pin->offset);
    EACH (claim, &findings->survey.claims) {
        const size_t start = start_after(operation, claim->span.start);
        const size_t end = operation->at >= claim->span.end
                               ? claim->span.end
                               : document_position_after(operation, claim->span.end);
        claim->span = (Span){start, max_size(start, end)};
    }
    EACH (start, &findings->survey.operations)
        *start = start_after(operation, *start);
    EACH (problem, &findings->problems)
        problem->offset = start_after(operation, problem->offset);
    EACH (change, &findings->survey.changes)
        *change = (Span){document_position_after(operation, change->start),
                         document_position_after(operation, change->end)};
}

void findings_forget_places(Findings *findings)
{
    Survey *survey = &findings->survey;
    survey->changes.count = survey->operations.count = 0;
    survey->pins.count = survey->claims.count = 0;
    findings->problems.count = 0;
}
