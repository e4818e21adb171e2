#include "pdf/names.h"

static void add_spellings(pare_pdf_file *file, const char *name, pare_buffer *spellings)
{
    if (!strchr(name, '#'))
        return;
    qpdf_oh object = qpdf_oh_new_name(file->qpdf, name);
    pare_buffer own = { 0 };
    for (const unsigned char *c = (const unsigned char *)name; *c; c++) {
        static const char digits[] = "0123456789abcdef";
        if (c == (const unsigned char *)name || (*c > ' ' && *c <= '~' && *c != '#' && pare_pdf_is_regular(*c)))
            pare_buffer_append_byte(&own, *c);
        else
            pare_buffer_append(&own, (char[]){ '#', digits[*c >> 4], digits[*c & 15] }, 3);
    }
    pare_buffer_append_text(spellings, qpdf_oh_unparse(file->qpdf, object)); /* this may overwrite `name` */
    pare_buffer_append_byte(spellings, 0);
    pare_buffer_append(spellings, own.bytes, own.size);
    pare_buffer_append_byte(spellings, 0);
    spellings->failed |= own.failed;
    pare_buffer_free(&own);
    qpdf_oh_release(file->qpdf, object);
}

/* The depth is bounded by libqpdf's parser. */
void pare_pdf_list_spellings(pare_pdf_file *file, qpdf_oh object, pare_buffer *spellings)
{
    size_t mark = file->held.count;
    if (pare_pdf_is(file, object, ot_name)) {
        add_spellings(file, qpdf_oh_get_name(file->qpdf, object), spellings);
    } else if (pare_pdf_is(file, object, ot_array)) {
        for (size_t i = 0; i < pare_pdf_count(file, object); i++)
            pare_pdf_item(file, object, i);
    } else if (pare_pdf_hold_values(file, object)) {
        for (qpdf_oh_begin_dict_key_iter(file->qpdf, object); qpdf_oh_dict_more_keys(file->qpdf);)
            add_spellings(file, qpdf_oh_dict_next_key(file->qpdf), spellings);
    }
    for (size_t i = mark; i < file->held.count; i++)
        if (!pare_pdf_id_of(file, file->held.items[i]))
            pare_pdf_list_spellings(file, file->held.items[i], spellings);
    pare_pdf_release(file, mark);
}

void pare_pdf_copy_token(pare_pdf_token token, const pare_buffer *spellings, pare_buffer *out)
{
    bool may_be_wrong = token.kind == PARE_PDF_NAME && !spellings->failed && memchr(token.start, '#', token.size);
    for (size_t at = 0; may_be_wrong && at < spellings->size;) {
        const char *given = (const char *)spellings->bytes + at, *right = given + strlen(given) + 1;
        if (pare_pdf_token_is(token, given)) {
            pare_buffer_append_text(out, right);
            return;
        }
        at += strlen(given) + strlen(right) + 2;
    }
    pare_buffer_append(out, token.start, token.size);
}
