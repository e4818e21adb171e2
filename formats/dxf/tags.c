#include "dxf/tags.h"

#include <stdio.h>
#include <string.h>

#include "base/decimal.h"

/* Codes are three columns wide and lines end as on Windows, since simple readers expect what AutoCAD writes. */
static void add_tag(pare_buffer *out, int code, const char *value, size_t length)
{
    const char line[] = { (char)(code < 100 ? ' ' : '0' + code / 100), (char)(code < 10 ? ' ' : '0' + code / 10 % 10),
                          (char)('0' + code % 10), '\r', '\n' };
    pare_buffer_append(out, line, sizeof line);
    pare_buffer_append(out, value, length);
    pare_buffer_append_text(out, "\r\n");
}

void pare_dxf_add(pare_buffer *out, const char *tags)
{
    while (*tags) {
        int code = 0;
        for (; *tags != ' '; tags++)
            code = 10 * code + (*tags - '0');
        size_t length = strcspn(++tags, "|");
        add_tag(out, code, tags, length);
        tags += length + (tags[length] == '|');
    }
}

void pare_dxf_add_text(pare_buffer *out, int code, const char *text)
{
    add_tag(out, code, text, strlen(text));
}

void pare_dxf_add_handle(pare_buffer *out, int code, size_t handle)
{
    char text[2 * sizeof handle + 1];
    add_tag(out, code, text, (size_t)snprintf(text, sizeof text, "%zX", handle));
}

void pare_dxf_add_number(pare_buffer *out, int code, double value, int decimals)
{
    char text[PARE_DECIMAL_MAX_LENGTH];
    int64_t scaled = pare_decimal_scaled(value, pare_power_of_ten(decimals));
    add_tag(out, code, text, pare_decimal_write(text, scaled, decimals, PARE_DECIMAL_PLAIN));
}

void pare_dxf_add_point(pare_buffer *out, int code, pare_point point, int decimals)
{
    pare_dxf_add_number(out, code, point.x, decimals);
    pare_dxf_add_number(out, code + 10, point.y, decimals);
}
