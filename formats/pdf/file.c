#include "pdf/file.h"

#include <limits.h>
#include <stdio.h>

#include "base/decimal.h"
#include "base/error.h"
#include "pdf/stream.h"

static pare_status refuse_encrypted(pare_error *error)
{
    return pare_fail(error, PARE_UNSUPPORTED, "the file is encrypted; decrypt it first, as with qpdf --decrypt");
}

static qpdf_oh hold(pare_pdf_file *file, qpdf_oh object)
{
    if (qpdf_oh_get_type_code(file->qpdf, object) > ot_null) {
        if (pare_array_push(&file->held, object))
            return object;
        file->out_of_memory = true;
    }
    qpdf_oh_release(file->qpdf, object);
    return 0;
}

pare_status pare_pdf_open(const unsigned char *bytes, size_t size, pare_pdf_file *file, pare_error *error)
{
    *file = (pare_pdf_file){ .bytes = bytes, .size = size, .budget = pare_content_budget_for(size) };
    pare_status status = pare_pdf_survey(file);
    if (status != PARE_OK)
        return status == PARE_TOO_LARGE ? pare_fail(error, status, "%s", pare_content_excess(&file->budget))
                                        : pare_fail_memory(error);
    file->qpdf = qpdf_init();
    qpdf_silence_errors(file->qpdf);
    qpdf_set_suppress_warnings(file->qpdf, QPDF_TRUE);
    if (qpdf_read_memory(file->qpdf, "", (const char *)bytes, size, NULL) & (QPDF_ERRORS))
        return pare_pdf_status(file, error);
    if (qpdf_is_encrypted(file->qpdf))
        return refuse_encrypted(error);
    file->trailer = hold(file, qpdf_get_trailer(file->qpdf));
    file->root = pare_pdf_get(file, file->trailer, "/Root");
    return pare_pdf_status(file, error);
}

void pare_pdf_close(pare_pdf_file *file)
{
    if (file->qpdf) {
        qpdf_get_error(file->qpdf); /* one that is left would be printed */
        qpdf_cleanup(&file->qpdf);
    }
    free(file->held.items);
    free(file->packed_objects.items);
    free(file->stream_offsets.slots);
    *file = (pare_pdf_file){ 0 };
}

pare_status pare_pdf_status(pare_pdf_file *file, pare_error *error)
{
    qpdf_error cause = qpdf_get_error(file->qpdf);
    if (!cause)
        return file->out_of_memory ? pare_fail_memory(error) : PARE_OK;
    const char *detail = qpdf_get_error_message_detail(file->qpdf, cause);
    if (qpdf_get_error_code(file->qpdf, cause) == qpdf_e_password || strstr(detail, "ncrypt"))
        return refuse_encrypted(error);
    return pare_fail(error, PARE_BAD_INPUT, "the PDF is damaged: %s", qpdf_get_error_full_text(file->qpdf, cause));
}

bool pare_pdf_is_damaged(pare_pdf_file *file)
{
    while (qpdf_more_warnings(file->qpdf)) {
        const char *cause = qpdf_get_error_message_detail(file->qpdf, qpdf_next_warning(file->qpdf));
        file->gave_up |= strstr(cause, "error reading object") || strstr(cause, "giving up on reading object") ||
                         strstr(cause, "excessively deeply nested");
        if (!file->first_fault[0] || !strcmp(file->first_fault, "file is damaged"))
            (void)snprintf(file->first_fault, sizeof file->first_fault, "%s", cause);
    }
    for (char *c = file->first_fault; *c; c++)
        *c = *c >= ' ' && *c <= '~' ? *c : '?';
    return file->first_fault[0];
}

/* When libqpdf 11 rebuilds the cross-reference table, it does not look inside object streams. */
bool pare_pdf_lost_objects(pare_pdf_file *file)
{
    bool lost = pare_pdf_is_damaged(file) && file->gave_up;
    for (size_t i = 0; i < file->packed_objects.count && file->first_fault[0] && !lost; i++) {
        size_t mark = file->held.count;
        lost = !pare_pdf_object(file, pare_pdf_id_from(file->packed_objects.items[i], 0));
        pare_pdf_release(file, mark);
    }
    return lost;
}

void pare_pdf_release(pare_pdf_file *file, size_t mark)
{
    while (file->held.count > mark)
        qpdf_oh_release(file->qpdf, file->held.items[--file->held.count]);
}

qpdf_oh pare_pdf_object(pare_pdf_file *file, pare_pdf_id id)
{
    return hold(file, qpdf_get_object_by_id(file->qpdf, (int)(id & INT_MAX), (int)(id >> 32 & INT_MAX)));
}

pare_pdf_id pare_pdf_id_of(pare_pdf_file *file, qpdf_oh object)
{
    return object
               ? pare_pdf_id_from(qpdf_oh_get_object_id(file->qpdf, object), qpdf_oh_get_generation(file->qpdf, object))
               : 0;
}

bool pare_pdf_is(pare_pdf_file *file, qpdf_oh object, enum qpdf_object_type_e type)
{
    return object && qpdf_oh_get_type_code(file->qpdf, object) == type;
}

qpdf_oh pare_pdf_dictionary(pare_pdf_file *file, qpdf_oh object)
{
    if (pare_pdf_is(file, object, ot_dictionary))
        return object;
    return pare_pdf_is(file, object, ot_stream) ? hold(file, qpdf_oh_get_dict(file->qpdf, object)) : 0;
}

qpdf_oh pare_pdf_get(pare_pdf_file *file, qpdf_oh dictionary_or_stream, const char *key)
{
    qpdf_oh dictionary = pare_pdf_dictionary(file, dictionary_or_stream);
    return dictionary && qpdf_oh_has_key(file->qpdf, dictionary, key)
               ? hold(file, qpdf_oh_get_key(file->qpdf, dictionary, key))
               : 0;
}

bool pare_pdf_is_name(pare_pdf_file *file, qpdf_oh object, const char *name)
{
    return object && qpdf_oh_is_name_and_equals(file->qpdf, object, name);
}

bool pare_pdf_has_name(pare_pdf_file *file, qpdf_oh dictionary_or_stream, const char *key, const char *name)
{
    return pare_pdf_is_name(file, pare_pdf_get(file, dictionary_or_stream, key), name);
}

size_t pare_pdf_count(pare_pdf_file *file, qpdf_oh array)
{
    return pare_pdf_is(file, array, ot_array) ? (size_t)qpdf_oh_get_array_n_items(file->qpdf, array) : array != 0;
}

qpdf_oh pare_pdf_item(pare_pdf_file *file, qpdf_oh array, size_t index)
{
    if (index >= pare_pdf_count(file, array))
        return 0;
    return pare_pdf_is(file, array, ot_array) ? hold(file, qpdf_oh_get_array_item(file->qpdf, array, (int)index))
                                              : array;
}

size_t pare_pdf_hold_values(pare_pdf_file *file, qpdf_oh dictionary)
{
    size_t mark = file->held.count;
    if (!pare_pdf_is(file, dictionary, ot_dictionary))
        return 0;
    qpdf_oh_begin_dict_key_iter(file->qpdf, dictionary);
    while (qpdf_oh_dict_more_keys(file->qpdf))
        pare_pdf_get(file, dictionary, qpdf_oh_dict_next_key(file->qpdf));
    return file->held.count - mark;
}

/* libqpdf's own conversion follows the locale. */
double pare_pdf_number(pare_pdf_file *file, qpdf_oh object)
{
    if (!object || !qpdf_oh_is_number(file->qpdf, object))
        return NAN;
    const char *text = qpdf_oh_unparse_resolved(file->qpdf, object);
    double value;
    return pare_decimal_parse(text, text + strlen(text), &value) ? value : NAN;
}

static double number_at(pare_pdf_file *file, qpdf_oh array, size_t index)
{
    return pare_pdf_number(file, pare_pdf_item(file, array, index));
}

pare_matrix pare_pdf_matrix(pare_pdf_file *file, qpdf_oh array)
{
    double v[6] = { 1, 0, 0, 1, 0, 0 };
    for (size_t i = 0; array && i < PARE_COUNT(v); i++)
        v[i] = number_at(file, array, i);
    return (pare_matrix){ v[0], v[1], v[2], v[3], v[4], v[5] };
}

bool pare_pdf_box(pare_pdf_file *file, qpdf_oh array, pare_box *box)
{
    pare_point corners[2];
    for (size_t i = 0; i < 4; i++)
        *(i % 2 ? &corners[i / 2].y : &corners[i / 2].x) = number_at(file, array, i);
    if (!pare_is_finite(corners[0]) || !pare_is_finite(corners[1]) || corners[0].x == corners[1].x ||
        corners[0].y == corners[1].y)
        return false;
    *box = pare_box_with((pare_box){ corners[0], corners[0] }, corners[1]);
    return true;
}
