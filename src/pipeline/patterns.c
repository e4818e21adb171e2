/* Chooses shapes by name, with PCRE2. */
#include "base/error.h"
#include "pipeline/selection.h"

#ifdef PARE_WITHOUT_PCRE2

pare_status pare_leave_out_by_name(const char *pattern, bool if_matched, pare_document *document, pare_error *error)
{
    (void)if_matched, (void)document;
    return pattern ? pare_fail(error, PARE_BAD_ARGUMENT,
                               "this build of pare has no support for patterns: build it with the part 'pcre2'")
                   : PARE_OK;
}

#else

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

static pare_status fail_pattern(const char *pattern, int code, pare_error *error)
{
    if (code == PCRE2_ERROR_HEAP_FAILED || code == PCRE2_ERROR_NOMEMORY)
        return pare_fail_memory(error);
    PCRE2_UCHAR cause[256] = { 0 };
    pcre2_get_error_message(code, cause, sizeof cause);
    return pare_fail(error, PARE_BAD_ARGUMENT, "pattern '%s': %s", pattern, (const char *)cause);
}

pare_status pare_leave_out_by_name(const char *pattern, bool if_matched, pare_document *document, pare_error *error)
{
    if (!pattern)
        return PARE_OK;
    int code;
    PCRE2_SIZE offset;
    pcre2_code *compiled = pcre2_compile((PCRE2_SPTR)pattern, PCRE2_ZERO_TERMINATED,
                                         PCRE2_UTF | PCRE2_MATCH_INVALID_UTF, &code, &offset, NULL);
    if (!compiled)
        return fail_pattern(pattern, code, error);
    pcre2_match_data *match = pcre2_match_data_create(1, NULL);
    pare_status status = match ? PARE_OK : pare_fail_memory(error);
    for (size_t i = 0; i < document->shapes.count && status == PARE_OK; i++) {
        pare_shape *shape = &document->shapes.items[i];
        code = pcre2_match(compiled, (PCRE2_SPTR)(shape->name ? shape->name : ""), PCRE2_ZERO_TERMINATED, 0, 0, match,
                           NULL);
        if (code < PCRE2_ERROR_NOMATCH)
            status = fail_pattern(pattern, code, error);
        else if ((code >= 0) == if_matched)
            shape->skip_reason = pare_not_selected;
    }
    pcre2_match_data_free(match);
    pcre2_code_free(compiled);
    return status;
}

#endif
