/* Values in JSON that stay text wherever they go: in a terminal, or in a page's script element. */
#ifndef PARE_REPORT_JSON_TEXT_H
#define PARE_REPORT_JSON_TEXT_H

#include "base/buffer.h"

/* NULL gives null, and a stray byte the replacement character. */
void pare_json_text(pare_buffer *out, const char *text);

/* In the fewest digits, from `least_digits` on, that read back as the same number, but no more than `most_digits`. A
 * number that is not finite gives null. */
void pare_json_number(pare_buffer *out, double value, int least_digits, int most_digits);

/* These append a comma, the name and the value. */
void pare_json_text_field(pare_buffer *out, const char *name, const char *text);
void pare_json_number_field(pare_buffer *out, const char *name, double value);
void pare_json_texts_field(pare_buffer *out, const char *name, const char *const *texts, size_t count);

/* Appends a comma, the name and its colon. */
void pare_json_name(pare_buffer *out, const char *name);

#endif
