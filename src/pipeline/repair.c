#include "pipeline/repair.h"

#include <string.h>

#include "base/error.h"
#include "geometry/box_tree.h"
#include "pipeline/contours.h"
#include "pipeline/offers.h"
#include "pipeline/split.h"
#include "placement.h"

static const double REFIT_SHARE = 1 - PARE_SPLIT_SHARE; /* of the tolerance, so that a refitted path can still be cut */

enum { PAIRS_PER_SHAPE = 200 /* keeps the search for partners linear */ };

typedef struct {
    const char *name, *name_when_split;
    bool flattens, with_lines;
} refit;

static const refit refits[] = { { "refitted", "refitted and split", false, false },
                                { "flattened", "flattened and split", true, false },
                                { "flattened", "flattened and split", false, true } };

/* A path that cannot be split may share a border with one that can. It is refitted only if that partner is too. */
typedef struct {
    size_t open, partner;
} partnership;

typedef struct {
    const pare_edit *edit;
    const pare_device *device;
    pare_shape *shapes;
    size_t count;
    pare_repair *repairs;
    bool *is_open;    /* over the limit, with no remedy yet */
    bool *is_split;   /* that is its remedy so far, though a trial may have taken the pieces back */
    bool *has_border; /* as a refit found */
    bool *chosen;
    bool *is_needed; /* as a partner of a chosen shape */
    PARE_ARRAY(partnership) partnerships;
    bool lacks_memory;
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
        w->is_split[i] = outcome == PARE_FITTED && !is_last_resort;
        w->repairs[i].remedy = outcome == PARE_FITTED ? "split" : NULL;
    }
    return PARE_OK;
}

/* For the partners that were not refitted after all. */
static pare_status restore_splits(const workshop *w)
{
    for (size_t i = 0; i < w->count; i++)
        w->is_open[i] = w->is_split[i] && !w->shapes[i].changed;
    return split_open_shapes(w, false);
}

static bool add_partnership(size_t first, size_t second, void *context)
{
    workshop *w = context;
    partnership pair = w->is_open[first] ? (partnership){ first, second } : (partnership){ second, first };
    w->lacks_memory = w->is_open[pair.open] && w->is_split[pair.partner] &&
                      w->shapes[first].page == w->shapes[second].page && !pare_array_push(&w->partnerships, pair);
    return !w->lacks_memory;
}

/* Takes the split shapes that lie near enough. A refit tells which of them have a border. */
static pare_status find_partners(workshop *w)
{
    pare_box_tree tree;
    if (!pare_box_tree_init(&tree, w->count))
        return pare_fail_memory(w->error);
    for (size_t i = 0; i < w->count; i++)
        tree.boxes[tree.leaves + i] =
            w->is_split[i] || (w->is_open[i] && w->has_border[i])
                ? pare_box_grown(pare_placed_box(w->shapes[i].placement, pare_path_box(&w->shapes[i].path)),
                                 w->edit->tolerance)
                : pare_box_empty();
    pare_box_tree_link(&tree);
    pare_box_tree_pairs(&tree, PAIRS_PER_SHAPE * (w->count + w->device->limit), add_partnership, w);
    free(tree.boxes);
    return w->lacks_memory ? pare_fail_memory(w->error) : PARE_OK;
}

static void mark_needed_partners(const workshop *w)
{
    memset(w->is_needed, false, w->count);
    for (size_t i = 0; i < w->partnerships.count; i++) {
        partnership pair = w->partnerships.items[i];
        w->is_needed[pair.partner] |= w->chosen[pair.open] && w->is_split[pair.partner];
    }
}

static pare_outcome judge(const workshop *w, pare_shape *shape, bool may_split)
{
    if (!shape->changed)
        return PARE_NO_FIT;
    return pare_device_points_after(w->device, shape) <= w->device->limit ? PARE_FITTED
           : may_split ? pare_split_shape(w->device, shape, !may_be_cut_line(w, shape, false), w->edit->tolerance)
                       : PARE_NO_FIT;
}

/* Returns whether it had a border. */
static bool drop_out(const workshop *w, size_t index)
{
    bool had_border = w->shapes[index].result.shares_border;
    w->has_border[index] |= had_border;
    w->chosen[index] = false;
    pare_edit_undo(&w->shapes[index]);
    return had_border;
}

/* Drops the chosen shapes that are still over the limit, and the partners that are of no use. */
static pare_status judge_chosen(const workshop *w, bool may_split, bool *lost_border, bool *kept_border)
{
    for (size_t i = 0; i < w->count; i++) {
        if (!w->chosen[i])
            continue;
        pare_shape *shape = &w->shapes[i];
        pare_outcome outcome =
            w->is_split[i] && !shape->result.shares_border ? PARE_NO_FIT : judge(w, shape, may_split);
        if (outcome == PARE_OUT_OF_MEMORY)
            return pare_fail_memory(w->error);
        *lost_border |= outcome != PARE_FITTED && drop_out(w, i);
    }
    mark_needed_partners(w);
    for (size_t i = 0; i < w->count; i++) {
        *lost_border |= w->chosen[i] && w->is_split[i] && !w->is_needed[i] && drop_out(w, i);
        *kept_border |= w->chosen[i] && w->shapes[i].result.shares_border;
    }
    return PARE_OK;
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
        if (status == PARE_OK)
            status = judge_chosen(w, may_split, &lost_border, &kept_border);
        if (status != PARE_OK || !lost_border || !kept_border)
            return status;
        for (size_t i = 0; i < w->count && round == most_rounds; i++)
            if (w->chosen[i] && w->shapes[i].result.shares_border)
                drop_out(w, i);
    }
}

/* A device makes more points of curves than lines need, unless dashes bind their length. Fitting them is slow, so the
 * many trials of a search give a polyline lines alone. */
static bool is_worth_a_trial(const pare_shape *shape, const refit *way)
{
    return way->with_lines || shape->constraints.stroke.is_dashed || !pare_has_only_lines(&shape->path);
}

/* With another edit than the workshop's own it is only a trial, and the caller takes back the open shapes' results. */
static pare_status refit_open_shapes(const workshop *w, const pare_edit *edit, bool may_split)
{
    bool is_trial = edit != w->edit;
    pare_status status = PARE_OK;
    for (const refit *way = refits; way < refits + PARE_COUNT(refits) && status == PARE_OK; way++) {
        pare_options options = *edit->options;
        options.method = way->flattens ? PARE_METHOD_DEFAULT : options.method;
        options.keep = way->with_lines && options.keep == PARE_KEEP_DEFAULT ? PARE_KEEP_NONE : options.keep;
        pare_edit own = *edit;
        own.options = &options;
        own.flattens = way->flattens;
        own.tolerance *= REFIT_SHARE;
        for (size_t i = 0; i < w->count; i++)
            w->chosen[i] = w->is_open[i] && (is_trial ? is_worth_a_trial(&w->shapes[i], way)
                                                      : !may_split || w->shapes[i].paint.is_replaceable ||
                                                            (w->has_border[i] && w->partnerships.count));
        mark_needed_partners(w);
        for (size_t i = 0; i < w->count; i++)
            w->chosen[i] |= w->is_needed[i];
        status = try_on_chosen(w, &own, way->with_lines, may_split);
        for (size_t i = 0; i < w->count; i++)
            if (w->chosen[i] && w->is_split[i] && is_trial) {
                drop_out(w, i);
            } else if (w->chosen[i]) {
                w->is_open[i] = w->is_split[i] = false;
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
        double cap = REFIT_SHARE * offer / own->magnification - own->read_error;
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
    bool *flags = calloc(5 * count + 1, sizeof *flags);
    if (!flags)
        return pare_fail_memory(error);
    workshop w = { edit,
                   &device,
                   edit->document->shapes.items,
                   count,
                   repairs,
                   .is_open = flags,
                   .is_split = flags + count,
                   .has_border = flags + 2 * count,
                   .chosen = flags + 3 * count,
                   .is_needed = flags + 4 * count,
                   .error = error };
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
        status = find_partners(&w);
    if (status == PARE_OK && w.partnerships.count)
        status = refit_open_shapes(&w, edit, true);
    if (status == PARE_OK)
        status = split_open_shapes(&w, true);
    if (status == PARE_OK)
        status = find_fitting_tolerances(&w);
    if (status == PARE_OK)
        status = restore_splits(&w);
    free(w.partnerships.items);
    free(flags);
    return status;
}
