/* Images and shadings matter only for the data that they take from the file. */
#include "postscript/stream.h"

enum { MAX_SOURCES = 32, ROW_BY_ROW = 2, MASK_APART = 3 };

typedef struct {
    double width, height, bits, components;
    ps_value sources[MAX_SOURCES];
    size_t source_count;
    double more_bytes; /* of a mask that is woven in */
} raster;

static double bytes_per_source(const raster *image)
{
    double samples = image->width * (image->source_count > 1 ? 1 : image->components);
    return ceil(samples * image->bits / 8) * image->height + image->more_bytes;
}

static ps_outcome take_from_file(ps_machine *ps, ps_stream *stream, double size)
{
    if (stream->bytes) {
        stream->at += (size_t)pare_min(size, (double)(stream->size - stream->at));
        return PS_OK;
    }
    stream->passed_over = true;
    return pare_ps_pass_over(ps, stream);
}

/* Procedures are called in turn, as a device would, since they may share the file. */
static ps_outcome take_data(ps_machine *ps, const raster *image)
{
    double size = bytes_per_source(image), left[MAX_SOURCES];
    if (!(size >= 0))
        return isnan(size) ? pare_ps_unknown(ps) : ps_error(ps, "rangecheck");
    ps_outcome outcome = PS_OK;
    for (size_t i = 0; i < image->source_count && outcome == PS_OK; i++) {
        left[i] = ps_is_procedure(&image->sources[i]) ? size : 0;
        if (image->sources[i].type == PS_FILE && size > 0)
            outcome = take_from_file(ps, ps_stream_of(&image->sources[i]), size);
    }
    for (bool wants_more = true; wants_more && outcome == PS_OK;) {
        wants_more = false;
        for (size_t i = 0; i < image->source_count && outcome == PS_OK; i++) {
            ps_value string = { 0 };
            if (left[i] <= 0)
                continue;
            outcome = pare_ps_next_string(ps, &image->sources[i], &string);
            if (!string.length)
                return outcome;
            left[i] -= string.length;
            wants_more |= left[i] > 0;
        }
    }
    return outcome;
}

static const ps_value *entry(const ps_machine *ps, const ps_value *dict, const char *key)
{
    return dict && dict->type == PS_DICT ? pare_ps_get_named(&ps->memory, ps_dict_of(dict), key) : NULL;
}

static double number_in(const ps_machine *ps, const ps_value *dict, const char *key)
{
    const ps_value *value = entry(ps, dict, key);
    return value && value->type <= PS_BOOLEAN ? value->number : 0;
}

static bool describe(const ps_machine *ps, const ps_value *dict, raster *image)
{
    const ps_value *source = entry(ps, dict, "DataSource"), *decode = entry(ps, dict, "Decode");
    bool several = source && source->type == PS_ARRAY && number_in(ps, dict, "MultipleDataSources") != 0;
    *image = (raster){ .width = number_in(ps, dict, "Width"),
                       .height = number_in(ps, dict, "Height"),
                       .bits = number_in(ps, dict, "BitsPerComponent"),
                       .components = decode ? decode->length / 2.0 : ps->graphics.components,
                       .source_count = several ? source->length : source != NULL };
    for (size_t i = 0; i < image->source_count && i < MAX_SOURCES; i++)
        image->sources[i] = several ? ps_items(source)[i] : *source;
    return image->source_count <= MAX_SOURCES;
}

static ps_outcome image_from_dict(ps_machine *ps, const ps_value *dict)
{
    raster image, mask;
    const ps_value *data = entry(ps, dict, "DataDict");
    if (!describe(ps, data ? data : dict, &image) || !describe(ps, entry(ps, dict, "MaskDict"), &mask))
        return ps_error(ps, "rangecheck");
    mask.components = 1;
    double weaving = data ? number_in(ps, dict, "InterleaveType") : 0;
    ps_outcome outcome = weaving == MASK_APART ? take_data(ps, &mask) : PS_OK;
    image.components += weaving == 1;
    image.more_bytes = weaving == ROW_BY_ROW ? bytes_per_source(&mask) : 0;
    return outcome == PS_OK ? take_data(ps, &image) : outcome;
}

/* Takes the size, depth, matrix and sources off the stack. */
static ps_outcome image_from_operands(ps_machine *ps, size_t source_count, double components)
{
    if (ps->count < source_count + 4)
        return ps_error(ps, "stackunderflow");
    const ps_value *in = ps_peek(ps, source_count + 3);
    if (!ps_is_number(&in[0]) || !ps_is_number(&in[1]) || (!ps_is_number(&in[2]) && in[2].type != PS_BOOLEAN))
        return ps_error(ps, "typecheck");
    raster image = { .width = in[0].number,
                     .height = in[1].number,
                     .bits = in[2].type == PS_BOOLEAN ? 1 : in[2].number,
                     .components = components,
                     .source_count = source_count };
    for (size_t i = 0; i < source_count; i++)
        image.sources[i] = in[4 + i];
    ps->count -= source_count + 4;
    return take_data(ps, &image);
}

static ps_outcome image(ps_machine *ps, const ps_call *call)
{
    if (call->in[0].type == PS_DICT)
        return image_from_dict(ps, &call->in[0]);
    ps_push(ps, call->in[0]);
    return image_from_operands(ps, 1, 1);
}

static ps_outcome colour_image(ps_machine *ps, const ps_call *call)
{
    double components = call->in[1].number;
    if (components < 1 || components > 4)
        return ps_error(ps, "rangecheck");
    return image_from_operands(ps, call->in[0].number != 0 ? (size_t)components : 1, components);
}

static ps_outcome shade(ps_machine *ps, const ps_call *call)
{
    const ps_value *source = entry(ps, &call->in[0], "DataSource");
    if (!source || source->type != PS_FILE || ps_stream_of(source)->reusable)
        return PS_OK;
    if (ps_stream_of(source)->bytes)
        return pare_ps_halt(ps, "the end of a shading's data cannot be found");
    return take_from_file(ps, ps_stream_of(source), 0);
}

const ps_operator pare_ps_image_operators[] = {
    { "image", ".", image, 0 },
    { "imagemask", ".", image, 0 },
    { "colorimage", "bi", colour_image, 0 },
    { ".skipshading", "d", shade, 0 },
    { 0 },
};
