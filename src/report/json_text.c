#include "report/json_text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/decimal.h"
#include "base/utf8.h"

void pare_json_text(pare_buffer *out, const char *text)
{
    pare_buffer_append_text(out, text ? "\"" : "null");
    if (!text)
        return;
    while (*text) {
        uint32_t character;
        size_t length = pare_utf8_read(text, &character);
        char escape[16];
        if (length && (character == '"' || character == '\\'))
            pare_buffer_append_byte(out, '\\');
        if (length && !pare_is_control(character) && character != '<')
            pare_buffer_append(out, text, length);
        else
            pare_buffer_append(out, escape,
                               (size_t)snprintf(escape, sizeof escape, "\\u%04x", length ? character : 0xfffd));
        text += length ? length : 1;
    }
    pare_buffer_append_byte(out, '"');
}

/* printf() writes the locale's decimal point. */
static size_t write_digits(char *text, size_t size, double value, int digits)
{
    (void)snprintf(text, size, "%.*g", digits, value);
    char *point = text + strspn(text, "-0123456789");
    if (*point && *point != 'e') {
        const char *fraction = point + strcspn(point, "0123456789");
        *point = '.';
        memmove(point + 1, fraction, strlen(fraction) + 1);
    }
    return strlen(text);
}

void pare_json_number(pare_buffer *out, double value, int least_digits, int most_digits)
{
    char text[48] = "null";
    double read_back = NAN;
    for (int digits = least_digits; digits <= most_digits && isfinite(value) && read_back != value; digits++)
        pare_decimal_parse(text, text + write_digits(text, sizeof text, value, digits), &read_back);
    pare_buffer_append_text(out, text);
}

void pare_json_name(pare_buffer *out, const char *name)
{
    pare_buffer_append_text(out, ", ");
    pare_json_text(out, name);
    pare_buffer_append_text(out, ": ");
}

void pare_json_text_field(pare_buffer *out, const char *name, const char *text)
{
    pare_json_name(out, name);
    pare_json_text(out, text);
}

void pare_json_number_field(pare_buffer *out, const char *name, double value)
{
    pare_json_name(out, name);
    pare_json_number(out, value, 15, 17);
}

void pare_json_texts_field(pare_buffer *out, const char *name, const char *const *texts, size_t count)
{
    pare_json_name(out, name);
    pare_buffer_append_byte(out, '[');
    for (size_t i = 0; i < count; i++) {
        pare_buffer_append_text(out, i ? ", " : "");
        pare_json_text(out, texts[i]);
    }
    pare_buffer_append_byte(out, ']');
}
