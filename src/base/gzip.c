#include "base/gzip.h"

#include "base/error.h"

bool pare_gzip_recognises(const unsigned char *bytes, size_t size)
{
    return size >= 2 && bytes[0] == 0x1f && bytes[1] == 0x8b;
}

#ifdef PARE_WITHOUT_ZLIB

pare_status pare_gzip_compress(const unsigned char *bytes, size_t size, pare_buffer *out, pare_error *error)
{
    (void)bytes, (void)size, (void)out;
    return pare_fail(error, PARE_UNSUPPORTED,
                     "this build of pare has no support for gzip: build it with the part 'zlib'");
}

pare_status pare_gzip_expand(const unsigned char *bytes, size_t size, size_t limit, pare_buffer *out, pare_error *error)
{
    (void)limit;
    return pare_gzip_compress(bytes, size, out, error);
}

#else

#define ZLIB_CONST
#include <zlib.h>

enum { GZIP_WINDOW = MAX_WBITS + 16, CHUNK = 1 << 16, MEMORY_LEVEL = 8, UNKNOWN_SYSTEM = 255 };

/* Runs inflate or deflate on the next chunk of the input, which stops at `end`. */
static int step(z_stream *stream, int (*run)(z_streamp, int), int last_flush, const unsigned char *end,
                pare_buffer *out)
{
    size_t left = (size_t)(end - stream->next_in);
    stream->avail_in = left < CHUNK ? (uInt)left : CHUNK;
    stream->next_out = pare_buffer_reserve(out, CHUNK);
    stream->avail_out = CHUNK;
    if (!stream->next_out)
        return Z_MEM_ERROR;
    int code = run(stream, left <= CHUNK ? last_flush : Z_NO_FLUSH);
    out->size += CHUNK - stream->avail_out;
    return code;
}

pare_status pare_gzip_expand(const unsigned char *bytes, size_t size, size_t limit, pare_buffer *out, pare_error *error)
{
    z_stream stream = { .next_in = bytes };
    if (inflateInit2(&stream, GZIP_WINDOW) != Z_OK)
        return pare_fail_memory(error);
    int code = Z_OK;
    while (code == Z_OK && out->size <= limit) {
        code = step(&stream, inflate, Z_NO_FLUSH, bytes + size, out);
        if (code == Z_STREAM_END && pare_gzip_recognises(stream.next_in, (size_t)(bytes + size - stream.next_in)))
            code = inflateReset(&stream);
    }
    pare_status status = PARE_OK;
    if (out->size > limit)
        status = pare_fail(error, PARE_TOO_LARGE, "gzip data expands past the limit of %zu MiB", limit >> 20);
    else if (code == Z_MEM_ERROR)
        status = pare_fail_memory(error);
    else if (code != Z_STREAM_END)
        status = pare_fail(error, PARE_BAD_INPUT, "byte %zu: damaged gzip data: %s", (size_t)(stream.next_in - bytes),
                           stream.msg ? stream.msg : "it ends too soon");
    inflateEnd(&stream);
    return status;
}

pare_status pare_gzip_compress(const unsigned char *bytes, size_t size, pare_buffer *out, pare_error *error)
{
    z_stream stream = { .next_in = bytes };
    gz_header header = { .os = UNKNOWN_SYSTEM };
    if (deflateInit2(&stream, Z_BEST_COMPRESSION, Z_DEFLATED, GZIP_WINDOW, MEMORY_LEVEL, Z_DEFAULT_STRATEGY) != Z_OK)
        return pare_fail_memory(error);
    int code = deflateSetHeader(&stream, &header);
    while (code == Z_OK)
        code = step(&stream, deflate, Z_FINISH, bytes + size, out);
    deflateEnd(&stream);
    return code == Z_STREAM_END ? PARE_OK : pare_fail_memory(error);
}

#endif
