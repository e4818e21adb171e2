#include "pipeline/repair.h"

#include <string.h>

#include "base/error.h"
#include "pipeline/offers.h"
#include "pipeline/split.h"

typedef struct {
    const char *name, *name_when_split;
    bool flattens, with_lines;
} refit;

static const refit refits[] = { { "refitted", "refitted and split", false, false },
                                { "flattened", "flattened and split", true, false },
                                { "flattened", "flattened and split", false, true } };

typedef struct {
    const pare_edit *edit;
    const pare_device *device;
    pare_shape *shapes;
    size_t count;
    pare_repair *repairs;
    bool *is_open; /* over the limit, with no remedy yet */
    bool *chosen;
    pare_error *error;
} workshop;

/* A cutter would lift its knife at each cut, and then go over the overlap again. */
static bool may_be_cut_line(const workshop *w, const pare_shape *shape, bool is_last_resort)
{
    const pare_options *options = w->edit->options;
    return shape->constraints.stroke.half_width > 0 &&
           (options->spot || options->layer || (shape->spot && !is_last_resort));
}

static pare_status split_open_shapes(const workshop *w, bool is_last_resort)
{
    for (size_t i = 0; i < w->count; i++) {
        pare_shape *shape = &w->shapes[i];
        if (!w->is_open[i] || (is_last_resort && !shape->spot))
            continue;
        pare_outcome outcome =
            pare_split_shape(w->device, shape, !may_be_cut_line(w, shape, is_last_resort), w->edit->tolerance);
        if (outcome == PARE_OUT_OF_MEMORY)
            return pare_fail_memory(w->error);
        w->is_open[i] = outcome != PARE_FITTED;
        w->repairs[i].remedy = outcome == PARE_FITTED ? "split" : NULL;
    }
    return PARE_OK;
}

/* Contours are not cut here: the refit has left no room to round new points. */
static pare_outcome judge(const workshop *w, pare_shape *shape, bool may_split)
{
    if (!shape->changed)
        return PARE_NO_FIT;
    return pare_device_points_after(w->device, shape) <= w->device->limit ? PARE_FITTED
           : may_split ? pare_split_shape(w->device, shape, false, w->edit->tolerance)
                       : PARE_NO_FIT;
}

/* Leaves in `chosen` the shapes that it brings under the limit. When one with a border drops out, the border must stay
 * as it was, so the others are done again; after a few such rounds they all drop out. */
static pare_status try_on_chosen(const workshop *w, const pare_edit *edit, bool with_lines, bool may_split)
{
    const int most_rounds = 3;
    for (int round = 1;; round++) {
        pare_status status = memchr(w->chosen, true, w->count)
                                 ? pare_edit_again(edit, w->chosen, with_lines ? w->chosen : NULL, w->error)
                                 : PARE_OK;
        bool lost_border = false, kept_border = false;
        for (size_t i = 0; i < w->count && status == PARE_OK; i++) {
            if (!w->chosen[i])
                continue;
            pare_outcome outcome = judge(w, &w->shapes[i], may_split);
            status = outcome == PARE_OUT_OF_MEMORY ? pare_fail_memory(w->error) : PARE_OK;
            w->chosen[i] = outcome == PARE_FITTED;
            *(w->chosen[i] ? &kept_border : &lost_border) |= w->shapes[i].result.shares_border;
            if (!w->chosen[i])
                pare_edit_undo(&w->shapes[i]);
        }
        if (status != PARE_OK || !lost_border || !kept_border)
            return status;
        for (size_t i = 0; i < w->count && round == most_rounds; i++)
            if (w->chosen[i] && w->shapes[i].result.shares_border) {
                w->chosen[i] = false;
                pare_edit_undo(&w->shapes[i]);
            }
    }
}

static pare_status refit_open_shapes(const workshop *w, const pare_edit *edit, bool may_split)
{
    pare_status status = PARE_OK;
    for (const refit *way = refits; way < refits + PARE_COUNT(refits) && status == PARE_OK; way++) {
        pare_options options = *edit->options;
        options.method = way->flattens ? PARE_METHOD_DEFAULT : options.method;
        options.keep = way->with_lines && options.keep == PARE_KEEP_DEFAULT ? PARE_KEEP_NONE : options.keep;
        pare_edit own = *edit;
        own.options = &options;
        own.flattens = way->flattens;
        for (size_t i = 0; i < w->count; i++)
            w->chosen[i] = w->is_open[i] && (!may_split || w->shapes[i].paint.is_replaceable || edit != w->edit);
        status = try_on_chosen(w, &own, way->with_lines, may_split);
        for (size_t i = 0; i < w->count; i++)
            if (w->chosen[i]) {
                w->is_open[i] = false;
                w->repairs[i].remedy = w->shapes[i].result.pieces.count ? way->name_when_split : way->name;
            }
    }
    return status;
}

typedef struct {
    bool is_searched;
    pare_offer_search search;
    double own_limit;
} quest;

/* Tries one tolerance on each shape at once, as a cap on a larger one. Sets `*is_done` if none is left to try. */
static pare_status try_offers(const workshop *w, quest *quests, bool *is_done)
{
    pare_options options = *w->edit->options;
    pare_edit edit = *w->edit;
    edit.options = &options;
    edit.tolerance = 0;
    for (size_t i = 0; i < w->count; i++) {
        pare_constraints *own = &w->shapes[i].constraints;
        double offer = quests[i].is_searched ? pare_next_offer(&quests[i].search) : 0;
        double cap = offer / own->magnification - own->read_error;
        w->is_open[i] = offer > 0;
        options.tolerance = edit.tolerance = pare_max(edit.tolerance, offer);
        if (w->is_open[i])
            own->tolerance_limit = quests[i].own_limit > 0 ? pare_min(cap, quests[i].own_limit) : cap;
    }
    *is_done = edit.tolerance == 0;
    pare_status status = refit_open_shapes(w, &edit, true);
    for (size_t i = 0; i < w->count; i++) {
        double offer = quests[i].is_searched ? pare_next_offer(&quests[i].search) : 0;
        if (offer == 0)
            continue;
        pare_answer_offer(&quests[i].search, !w->is_open[i]);
        w->repairs[i] = (pare_repair){ .fitting_tolerance = w->is_open[i] ? w->repairs[i].fitting_tolerance : offer };
        w->shapes[i].constraints.tolerance_limit = quests[i].own_limit;
        pare_edit_undo(&w->shapes[i]);
    }
    return status;
}

static pare_status find_fitting_tolerances(const workshop *w)
{
    quest *quests = calloc(w->count + 1, sizeof *quests);
    if (!quests)
        return pare_fail_memory(w->error);
    for (size_t i = 0; i < w->count; i++) {
        const pare_shape *shape = &w->shapes[i];
        if (w->is_open[i])
            quests[i] =
                (quest){ true,
                         pare_offer_search_for(w->edit->tolerance, pare_box_longer_side(pare_path_box(&shape->path)) *
                                                                       shape->constraints.magnification),
                         shape->constraints.tolerance_limit };
    }
    pare_status status = PARE_OK;
    for (bool is_done = false; !is_done && status == PARE_OK;)
        status = try_offers(w, quests, &is_done);
    free(quests);
    return status;
}

pare_status pare_repair_shapes(const pare_edit *edit, pare_repair *repairs, pare_error *error)
{
    const pare_device device = pare_device_for(edit->options, edit->format, edit->document);
    size_t count = edit->document->shapes.count;
    bool *flags = calloc(2 * count + 1, sizeof *flags);
    if (!flags)
        return pare_fail_memory(error);
    workshop w = { edit, &device, edit->document->shapes.items, count, repairs, flags, flags + count, error };
    for (size_t i = 0; i < count; i++) {
        pare_shape *shape = &w.shapes[i];
        pare_edit_undo(shape);
        w.is_open[i] =
            device.limit && !shape->skip_reason && pare_device_points(&device, shape, &shape->path) > device.limit;
    }
    pare_status status = split_open_shapes(&w, false);
    if (status == PARE_OK)
        status = refit_open_shapes(&w, edit, false);
    if (status == PARE_OK)
        status = refit_open_shapes(&w, edit, true);
    if (status == PARE_OK)
        status = split_open_shapes(&w, true);
    if (status == PARE_OK)
        status = find_fitting_tolerances(&w);
    free(flags);
    return status;
}
