import { MARGIN, POINTS_BY_VERB, clearedPen, colour, drawShape, makeMovable, wholeView, zoomed } from "./drawing.js";

// Text from the files goes into the page only through textContent.
const PAGE_SIZE = 60;
const FIELDS = ["name", "reason", "before", "after", "bound", "error", "errorX", "errorY", "points", "degenerate",
  "overLimit", "fitting", "beforeStep", "beforeOutline", "afterStep", "afterOutline"];
const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

const byId = id => document.getElementById(id);
const count = n => n.toLocaleString("en");
const FIGURES = 4; // enough for a thousandth of an em of 2,048
const brief = n => n === null ? "infinite" : String(Number(n.toPrecision(FIGURES)));
const lastPlace = n => 10 ** (Math.floor(Math.log10(n)) + 1 - FIGURES);
const roundedUp = n => n && Math.ceil(n / lastPlace(n) - 1e-9) * lastPlace(n);
const briefBound = n => brief(roundedUp(n));
const sum = (list, field) => list.reduce((total, item) => total + item[field], 0);

const { command, files } = JSON.parse(byId("data").textContent);
const unit = command === "reduce" ? "control points" : "segments";
for (const file of files) {
  file.shapes = file.shapes.map(values => {
    const shape = { file, findings: [], curve: values.slice(FIELDS.length) };
    FIELDS.forEach((field, i) => shape[field] = values[i]);
    shape.tooFar = command === "compare" && (shape.bound ?? Infinity) > file.tolerance;
    return shape;
  });
  for (const [message, index, ...at] of file.findings)
    if (index === null)
      file.notes.push(message);
    else
      file.shapes[index].findings.push({ message, at });
}
const shapes = files.flatMap(file => file.shapes);

// Drawing

function unpack(text, step, flip) {
  let at = 0, x = 0, y = 0;
  const number = () => {
    let value = 0;
    for (let scale = 1, digit = 32; digit >= 32; scale *= 32) {
      digit = DIGITS.indexOf(text[at++]);
      value += digit % 32 * scale;
    }
    return value % 2 ? -(value + 1) / 2 : value / 2;
  };
  const commands = [];
  while (at < text.length) {
    const verb = number();
    const points = Array.from({ length: POINTS_BY_VERB[verb] }, () => [(x += number()) * step, (y += number()) * step * flip]);
    commands.push({ verb, points });
  }
  return commands;
}

function geometryOf(shape) {
  const flip = shape.file.yIsUp ? -1 : 1;
  const before = unpack(shape.beforeOutline, shape.beforeStep, flip), after = unpack(shape.afterOutline, shape.afterStep, flip);
  const findings = shape.findings.filter(({ at }) => at.length).map(({ at }) => [at[0], at[1] * flip]);
  return { before, after, findings, worst: shape.error > 0 ? [shape.errorX, shape.errorY * flip] : null };
}

function drawErrorCurve(canvas, shape) {
  const pen = clearedPen(canvas), right = canvas.clientWidth - MARGIN, bottom = canvas.clientHeight - 2 * MARGIN;
  const top = Math.max(shape.bound, ...shape.curve) || 1, height = error => bottom - (bottom - 2 * MARGIN) * error / top;
  const polyline = (ink, points) => {
    pen.beginPath();
    points.forEach(point => pen.lineTo(...point));
    pen.strokeStyle = pen.fillStyle = colour(ink);
    pen.stroke();
  };
  pen.font = "12px system-ui, sans-serif";
  polyline("faint", [[MARGIN, MARGIN], [MARGIN, bottom], [right, bottom]]);
  pen.fillText("error along the parameter u", MARGIN, bottom + MARGIN + 2);
  polyline("worst", [[MARGIN, height(shape.bound)], [right, height(shape.bound)]]);
  pen.fillText("bound " + briefBound(shape.bound), MARGIN + 4, height(shape.bound) - 4);
  pen.lineWidth = 1.6;
  polyline("after", shape.curve.map((error, i) => [MARGIN + (right - MARGIN) * i / (shape.curve.length - 1), height(error)]));
}

// Text

function add(parent, tag, text = "", className = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  element.className = className;
  return element;
}

function change(before, after) {
  const percent = before ? Math.round(100 * (after - before) / before) : 0;
  return `${count(before)} → ${count(after)}` + (percent ? ` (${percent > 0 ? "+" : "−"}${count(Math.abs(percent))} %)` : "");
}

// Pairs of a text and its class.
function factsOf(shape) {
  const fit = shape.fitting ? `flatten -t ${shape.fitting} fits` : "flatten alone cannot fit it";
  return [
    files.length > 1 && [shape.file.name, "faint"],
    [`${unit} ${change(shape.before, shape.after)}`, ""],
    !shape.reason && [`error ${brief(shape.error)}, bound ${briefBound(shape.bound)}` + (shape.tooFar ? ": over the tolerance" : ""), shape.tooFar ? "finding" : ""],
    command === "check" && [`${count(shape.points)} points, ${count(shape.degenerate)} degenerate segments`, ""],
    shape.overLimit && ["over the limit: " + fit, "finding"],
    shape.reason && [(command === "compare" ? "" : "skipped: ") + shape.reason, "finding"],
    ...[...new Set(shape.findings.map(finding => finding.message))].map(message => [message, "fault"]),
  ].filter(Boolean);
}

const isFlagged = shape => shape.findings.length || shape.reason || shape.overLimit || shape.tooFar;

function showTotals() {
  document.title = byId("title").textContent = "pare " + command + (files.length === 1 ? ": " + files[0].name : "");
  const failed = files.filter(file => file.failure).length;
  byId("totals").textContent = [
    `${count(shapes.length)} shapes` + (files.length > 1 ? ` in ${count(files.length)} files` : ""),
    `${unit} ${change(sum(shapes, "before"), sum(shapes, "after"))}`,
    `${count(shapes.filter(isFlagged).length)} skipped, faulty or over a limit`, failed && `${count(failed)} failed`,
  ].filter(Boolean).join(" · ");
  const heading = add(document.querySelector("thead"), "tr"), body = document.querySelector("tbody");
  ["File", unit[0].toUpperCase() + unit.slice(1), "Bytes", "Error bound", "Tolerance", "Notes"].forEach(text => add(heading, "th", text));
  for (const file of files) {
    const row = add(body, "tr");
    add(row, "td", file.name);
    if (file.failure)
      add(row, "td", file.failure, "finding").colSpan = 5;
    else
      [change(sum(file.shapes, "before"), sum(file.shapes, "after")),
        command === "check" ? count(file.bytesBefore) : change(file.bytesBefore, file.bytesAfter), briefBound(file.bound),
        file.tolerance ? briefBound(file.tolerance) : "none", file.notes.join("; ")].forEach(text => add(row, "td", text));
  }
}

// The list

const SORT_KEYS = {
  error: shape => (shape.bound === null ? Number.MAX_VALUE : shape.error) / (shape.file.tolerance || 1),
  saving: shape => shape.before - shape.after,
  points: shape => shape.points,
  order: () => 0,
};
let listed = [], first = 0;

function showPage(start) {
  first = start;
  const page = listed.slice(first, first + PAGE_SIZE);
  byId("position").textContent = page.length ? `${count(first + 1)}–${count(first + page.length)} of ${count(listed.length)}` : "no shapes";
  byId("previous").disabled = !first;
  byId("next").disabled = first + PAGE_SIZE >= listed.length;
  byId("shapes").replaceChildren();
  const canvases = page.map(shape => {
    const card = add(byId("shapes"), "button", "", "card"), canvas = add(card, "canvas");
    add(card, "strong", shape.name);
    factsOf(shape).forEach(fact => add(card, "span", ...fact));
    card.onclick = () => open(shape);
    return canvas;
  });
  page.forEach((shape, i) => {
    const geometry = geometryOf(shape);
    if (shape.curve.length)
      drawErrorCurve(canvases[i], shape);
    else
      drawShape(canvases[i], geometry, wholeView(geometry, canvases[i]), 1.8);
  });
}

function showList() {
  const wanted = byId("find").value.toLowerCase(), key = SORT_KEYS[byId("sort").value], onlyFlagged = byId("flagged").checked;
  const matches = shape => shape.name.toLowerCase().includes(wanted) || (files.length > 1 && shape.file.name.toLowerCase().includes(wanted));
  listed = shapes.filter(shape => matches(shape) && (!onlyFlagged || isFlagged(shape))).sort((a, b) => key(b) - key(a));
  showPage(0);
}

// The viewer

const large = byId("large");
let opened, geometry, view;

function redraw(changes = {}) {
  Object.assign(view, changes);
  if (opened.curve.length)
    drawErrorCurve(large, opened);
  else
    drawShape(large, geometry, view, 3, { before: byId("showBefore").checked, after: byId("showAfter").checked, comb: byId("showComb").checked });
}

function open(shape) {
  opened = shape;
  geometry = geometryOf(shape);
  byId("name").textContent = shape.name;
  byId("facts").textContent = factsOf(shape).map(([text]) => text).join(" · ");
  byId("zooming").hidden = shape.curve.length > 0;
  byId("worst").disabled = !geometry.worst;
  byId("viewer").showModal();
  view = wholeView(geometry, large);
  redraw();
}

byId("in").onclick = () => redraw(zoomed(view, 2));
byId("out").onclick = () => redraw(zoomed(view, 0.5));
byId("fit").onclick = () => redraw(wholeView(geometry, large));
byId("worst").onclick = () => redraw({ x: geometry.worst[0], y: geometry.worst[1], scale: 20 / Math.max(opened.error, opened.file.tolerance) });
byId("showBefore").onchange = byId("showAfter").onchange = byId("showComb").onchange = () => redraw();
byId("close").onclick = () => byId("viewer").close();
makeMovable(large, change => redraw(change(view)));
byId("sort").onchange = byId("find").oninput = byId("flagged").onchange = showList;
byId("previous").onclick = () => showPage(first - PAGE_SIZE);
byId("next").onclick = () => showPage(first + PAGE_SIZE);
window.onresize = () => byId("viewer").open ? redraw() : showPage(first);

if (command === "check")
  byId("sort").value = "points";
else
  byId("sort").querySelector("[value=points]").remove();
byId("faultLegend").hidden = command !== "check";
byId("legend").hidden = command === "reduce";
showTotals();
showList();
