#include "postscript/encode.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { LINE_LENGTH = 78, LZW_SLOT_BITS = 13, LZW_SLOTS = 1 << LZW_SLOT_BITS };

typedef struct {
    pare_buffer *out;
    const char *line_end;
    size_t column;
} ascii_writer;

static void add_character(ascii_writer *w, char c)
{
    if (w->column == LINE_LENGTH) {
        pare_buffer_append_text(w->out, w->line_end);
        w->column = 0;
    }
    if (!w->column++ && c == '%')
        pare_buffer_append_byte(w->out, ' ');
    pare_buffer_append_byte(w->out, (unsigned char)c);
}

static void encode_hex(const pare_buffer *plain, ascii_writer w)
{
    for (size_t i = 0; i < 2 * plain->size; i++)
        add_character(&w, "0123456789abcdef"[plain->bytes[i / 2] >> (i % 2 ? 0 : 4) & 15]);
    pare_buffer_append_byte(w.out, '>');
}

static void encode_ascii85(const pare_buffer *plain, ascii_writer w)
{
    for (size_t at = 0; at < plain->size; at += 4) {
        size_t count = plain->size - at < 4 ? plain->size - at : 4;
        uint32_t group = 0;
        for (size_t i = 0; i < 4; i++)
            group = group << 8 | (i < count ? plain->bytes[at + i] : 0);
        char digits[5];
        for (size_t i = sizeof digits; i--; group /= 85)
            digits[i] = (char)('!' + group % 85);
        for (size_t i = 0; i <= count; i++)
            add_character(&w, digits[i]);
    }
    pare_buffer_append_text(w.out, "~>");
}

typedef struct {
    pare_buffer *out;
    unsigned bits, held;
    unsigned newest;           /* the last code in the table */
    uint32_t slots[LZW_SLOTS]; /* a hash table of a prefix's code, a byte, and the code for the two */
} lzw_writer;

static void add_code(lzw_writer *w, unsigned code)
{
    unsigned width = pare_ps_lzw_width(w->newest + 1);
    w->bits = w->bits << width | code;
    for (w->held += width; w->held >= 8; w->held -= 8)
        pare_buffer_append_byte(w->out, (unsigned char)(w->bits >> (w->held - 8)));
    w->newest = code == PS_LZW_CLEAR ? PS_LZW_END : w->newest + 1;
}

static void encode_lzw(const pare_buffer *plain, pare_buffer *out)
{
    lzw_writer w = { .out = out, .newest = PS_LZW_END };
    add_code(&w, PS_LZW_CLEAR);
    unsigned prefix = plain->size ? plain->bytes[0] : 0;
    for (size_t i = 1; i < plain->size; i++) {
        uint32_t key = prefix << 8 | plain->bytes[i], at = key * 2654435761U >> (32 - LZW_SLOT_BITS);
        while (w.slots[at] && w.slots[at] / PS_LZW_CODES != key)
            at = (at + 1) % LZW_SLOTS;
        if (w.slots[at]) {
            prefix = w.slots[at] % PS_LZW_CODES;
            continue;
        }
        add_code(&w, prefix);
        w.slots[at] = key * PS_LZW_CODES + w.newest;
        prefix = plain->bytes[i];
        if (w.newest == PS_LZW_CODES - 3) { /* before any decoder would widen its codes past 12 bits */
            add_code(&w, PS_LZW_CLEAR);
            memset(w.slots, 0, sizeof w.slots);
        }
    }
    if (plain->size)
        add_code(&w, prefix);
    add_code(&w, PS_LZW_END);
    if (w.held)
        pare_buffer_append_byte(out, (unsigned char)(w.bits << (8 - w.held)));
}

static void encode_flate(const pare_buffer *plain, pare_buffer *out)
{
    uLongf size = compressBound(plain->size);
    unsigned char *deflated = malloc(size);
    if (deflated && compress2(deflated, &size, plain->bytes, plain->size, Z_BEST_COMPRESSION) == Z_OK)
        pare_buffer_append(out, deflated, size);
    else
        out->failed = true;
    free(deflated);
}

void pare_ps_encode(ps_coding coding, const pare_buffer *plain, const char *line_end, pare_buffer *out)
{
    out->failed |= plain->failed;
    if (coding == PS_HEX)
        encode_hex(plain, (ascii_writer){ out, line_end, 0 });
    else if (coding == PS_ASCII85)
        encode_ascii85(plain, (ascii_writer){ out, line_end, 0 });
    else if (coding == PS_LZW)
        encode_lzw(plain, out);
    else
        encode_flate(plain, out);
}
