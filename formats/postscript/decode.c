#include "postscript/decode.h"

#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

#include "postscript/value.h"
#include "print/filter.h"
#include "type1/container.h"

enum { INFLATE_CHUNK = 1 << 15 };

size_t pare_ps_find(const unsigned char *bytes, size_t size, const void *wanted, size_t wanted_size)
{
    for (size_t at = 0; wanted_size && size - at >= wanted_size; at++) {
        const unsigned char *found = memchr(bytes + at, *(const unsigned char *)wanted, size - at - wanted_size + 1);
        if (!found)
            break;
        at = (size_t)(found - bytes);
        if (!memcmp(found, wanted, wanted_size))
            return at;
    }
    return wanted_size ? size : 0;
}

static ps_decode_result measure_hex(ps_decoder *decoder, const unsigned char *bytes, size_t size)
{
    size_t at = 0;
    while (at < size && ps_hex_digit(bytes[at]) != PS_NOT_HEX)
        at++;
    decoder->taken = at + 1;
    return at == size ? PS_CUT_SHORT : bytes[at] == '>' ? PS_DECODED : PS_CORRUPT;
}

static ps_decode_result measure_ascii85(ps_decoder *decoder, const unsigned char *bytes, size_t size)
{
    size_t at = pare_ps_find(bytes, size, "~", 1) + 1;
    while (at < size && ps_is_space(bytes[at]))
        at++;
    decoder->taken = at + 1;
    return at >= size ? PS_CUT_SHORT : bytes[at] == '>' ? PS_DECODED : PS_CORRUPT;
}

static ps_decode_result measure_run_length(ps_decoder *decoder, const unsigned char *bytes, size_t size)
{
    const unsigned char end_mark = 128;
    size_t at = 0;
    while (at < size && bytes[at] != end_mark)
        at += 2 + (bytes[at] < end_mark ? bytes[at] : 0);
    decoder->taken = at + 1;
    return at < size ? PS_DECODED : PS_CUT_SHORT;
}

/* The width of a code depends only on how many have gone before. */
static ps_decode_result measure_lzw(ps_decoder *decoder, const unsigned char *bytes, size_t size)
{
    for (unsigned newest = PS_LZW_END, bits = 0, held = 0;;) {
        unsigned width = pare_ps_lzw_width(newest + !decoder->late_change);
        for (; held < width && decoder->taken < size; held += 8)
            bits = bits << 8 | bytes[decoder->taken++];
        if (held < width)
            return PS_CUT_SHORT;
        held -= width;
        unsigned code = bits >> held & ((1U << width) - 1);
        if (code == PS_LZW_END || code > newest)
            return code == PS_LZW_END ? PS_DECODED : PS_CORRUPT;
        newest = code == PS_LZW_CLEAR ? PS_LZW_END : newest + (newest < PS_LZW_CODES);
    }
}

static ps_decode_result measure_flate(ps_decoder *decoder, const unsigned char *bytes, size_t size)
{
    unsigned char chunk[INFLATE_CHUNK];
    z_stream stream = { .next_in = bytes, .avail_in = (uInt)size };
    int code = inflateInit(&stream);
    while (code == Z_OK && decoder->made <= decoder->limit) {
        stream.next_out = chunk;
        stream.avail_out = sizeof chunk;
        code = inflate(&stream, Z_NO_FLUSH);
        decoder->made += sizeof chunk - stream.avail_out;
    }
    decoder->taken = size - stream.avail_in;
    inflateEnd(&stream);
    if (decoder->made > decoder->limit)
        return PS_OVER_LIMIT;
    return code == Z_STREAM_END ? PS_DECODED : code == Z_BUF_ERROR ? PS_CUT_SHORT : PS_CORRUPT;
}

static ps_decode_result measure_subfile(ps_decoder *decoder, const unsigned char *bytes, size_t size)
{
    size_t at = 0, mark = decoder->end_mark_size;
    if (!mark) {
        bool ends = decoder->end_count && decoder->end_count <= size;
        decoder->made = decoder->taken = ends ? decoder->end_count : size;
        return ends ? PS_DECODED : PS_CUT_SHORT;
    }
    for (size_t seen = 0; !seen || seen < decoder->end_count; seen++) {
        at += pare_ps_find(bytes + at, size - at, decoder->end_mark, mark);
        if (at == size) {
            decoder->made = size;
            return PS_CUT_SHORT;
        }
        at += mark;
    }
    decoder->taken = at;
    decoder->made = decoder->end_count ? at : at - mark;
    return PS_DECODED;
}

static ps_decode_result measure_jpeg(ps_decoder *decoder, const unsigned char *bytes, size_t size)
{
    const unsigned char end_of_image = 0xd9, first_restart = 0xd0;
    for (size_t at = 0; at < size;) {
        at += pare_ps_find(bytes + at, size - at, "\xff", 1) + 1;
        if (at >= size)
            break;
        if (bytes[at] == end_of_image) {
            decoder->taken = at + 1;
            return PS_DECODED;
        }
        bool has_length = bytes[at] > 1 && bytes[at] != 0xff && (bytes[at] < first_restart || bytes[at] > end_of_image);
        if (has_length && size - at > 2)
            at += 1 + (bytes[at + 1] << 8 | bytes[at + 2]);
    }
    return PS_CUT_SHORT;
}

static size_t eexec_start(const unsigned char *bytes, size_t size, bool *is_hex)
{
    size_t start = 0;
    while (start < size && pare_type1_is_space(bytes[start]))
        start++;
    *is_hex = true;
    for (size_t at = start; at < size && at < start + PARE_TYPE1_EEXEC_LEAD; at++)
        *is_hex &= ps_digit(bytes[at]) < 16;
    return start;
}

size_t pare_ps_eexec_extent(const unsigned char *bytes, size_t size, size_t plain_size)
{
    bool is_hex;
    size_t at = eexec_start(bytes, size, &is_hex);
    if (!is_hex)
        return plain_size < size - at ? at + plain_size : size;
    for (size_t digits = 0; at < size && digits < 2 * plain_size; at++)
        digits += ps_digit(bytes[at]) < 16;
    return at;
}

static ps_decode_result expand(ps_decoder *decoder, pare_print_filter filter, const unsigned char *bytes, size_t size)
{
    size_t used;
    pare_status status = pare_print_decode(filter, bytes, size, decoder->limit, decoder->out, &used);
    decoder->made = decoder->out->size;
    return status == PARE_OK ? PS_DECODED : status == PARE_TOO_LARGE ? PS_OVER_LIMIT : PS_CORRUPT;
}

/* The data has no end mark: it closes itself, at the latest before the usual trailer. */
static ps_decode_result decode_eexec(ps_decoder *decoder, const unsigned char *bytes, size_t size)
{
    bool is_hex;
    size_t start = eexec_start(bytes, size, &is_hex), end = start;
    size = start + pare_ps_find(bytes + start, size - start, "cleartomark", strlen("cleartomark"));
    while (end < size && (!is_hex || ps_hex_digit(bytes[end]) != PS_NOT_HEX))
        end++;
    decoder->taken = end;
    if (!decoder->out || end - start > decoder->limit)
        return decoder->out ? PS_OVER_LIMIT : PS_CORRUPT;
    if (is_hex)
        (void)expand(decoder, PARE_FILTER_HEX, bytes + start, end - start);
    else
        pare_buffer_append(decoder->out, bytes + start, end - start);
    decoder->made = decoder->out->size;
    pare_type1_decipher(decoder->out->bytes, decoder->out->size, PARE_TYPE1_EEXEC_KEY);
    return PS_DECODED;
}

static const struct {
    ps_decode_result (*measure)(ps_decoder *decoder, const unsigned char *bytes, size_t size);
    pare_print_filter filter;
} codings[] = {
    [PS_PLAIN] = { measure_subfile, PARE_FILTER_OTHER },
    [PS_HEX] = { measure_hex, PARE_FILTER_HEX },
    [PS_ASCII85] = { measure_ascii85, PARE_FILTER_ASCII85 },
    [PS_RUN_LENGTH] = { measure_run_length, PARE_FILTER_RUN_LENGTH },
    [PS_LZW] = { measure_lzw, PARE_FILTER_LZW },
    [PS_FLATE] = { measure_flate, PARE_FILTER_FLATE },
    [PS_SUBFILE] = { measure_subfile, PARE_FILTER_OTHER },
    [PS_EEXEC] = { decode_eexec, PARE_FILTER_OTHER },
    [PS_JPEG] = { measure_jpeg, PARE_FILTER_OTHER },
};

ps_decode_result pare_ps_decode(ps_decoder *decoder, const unsigned char *bytes, size_t size)
{
    decoder->made = decoder->taken = 0;
    if (decoder->coding == PS_OPAQUE)
        return PS_CORRUPT;
    ps_decode_result result = codings[decoder->coding].measure(decoder, bytes, size);
    if (result == PS_CUT_SHORT)
        decoder->taken = size;
    if (result > PS_CUT_SHORT || !decoder->out || codings[decoder->coding].filter == PARE_FILTER_OTHER)
        return result;
    ps_decode_result expanded = expand(decoder, codings[decoder->coding].filter, bytes, decoder->taken);
    return expanded == PS_DECODED ? result : expanded;
}
