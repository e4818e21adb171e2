// Draws outlines on a canvas, with their nodes and handles, for the report and the playground.

/** @typedef {[number, number]} Point */
/** @typedef {{ verb: number, points: Point[] }} Command */
/** @typedef {{ before: Command[], after: Command[], worst?: Point | null, findings?: Point[] }} Geometry */
/** @typedef {{ x: number, y: number, scale: number }} View */
/** @typedef {{ before: boolean, after: boolean, comb?: boolean }} Layers */

export const MARGIN = 14;
export const POINTS_BY_VERB = [1, 1, 2, 3, 0, 0];
const DRAW_BY_VERB = /** @type {const} */ (["moveTo", "lineTo", "quadraticCurveTo", "bezierCurveTo", "lineTo", "closePath"]);
const COMB_TEETH = 16; // on each segment
const COMB_LENGTH = 0.025; // of the shape's size, where the radius of curvature is half that size

/** @param {string} name */
export const colour = name => getComputedStyle(document.documentElement).getPropertyValue("--" + name);

/** @param {Geometry} geometry */
function boxOf({ before, after }) {
  const low = [Infinity, Infinity], high = [-Infinity, -Infinity];
  for (const { points } of before.concat(after))
    for (const point of points)
      for (const axis of [0, 1]) {
        low[axis] = Math.min(low[axis], point[axis]);
        high[axis] = Math.max(high[axis], point[axis]);
      }
  return { low, high };
}

/** @param {Geometry} geometry @param {HTMLCanvasElement} canvas @returns {View} */
export function wholeView(geometry, canvas) {
  const { low, high } = boxOf(geometry);
  const scale = Math.min((canvas.clientWidth - 2 * MARGIN) / (high[0] - low[0]), (canvas.clientHeight - 2 * MARGIN) / (high[1] - low[1]));
  return { x: (low[0] + high[0]) / 2, y: (low[1] + high[1]) / 2, scale: Number.isFinite(scale) ? scale : 1 };
}

/** The point at an offset from the middle of the canvas stays where it is.
 * @param {View} view @param {number} factor @returns {View} */
export function zoomed(view, factor, dx = 0, dy = 0) {
  const shift = (1 - 1 / factor) / view.scale;
  return { x: view.x + dx * shift, y: view.y + dy * shift, scale: view.scale * factor };
}

/** Lets the wheel zoom and a drag pan.
 * @param {HTMLCanvasElement} canvas @param {(change: (view: View) => View) => void} move */
export function makeMovable(canvas, move) {
  canvas.onwheel = event => {
    event.preventDefault();
    move(view => zoomed(view, event.deltaY < 0 ? 1.25 : 0.8, event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2));
  };
  canvas.onpointermove = event => {
    if (event.buttons)
      move(({ x, y, scale }) => ({ x: x - event.movementX / scale, y: y - event.movementY / scale, scale }));
  };
}

/** @param {HTMLCanvasElement} canvas */
export function clearedPen(canvas) {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  return pen;
}

/** @param {CanvasRenderingContext2D} pen @param {Command[]} commands @param {(point: Point) => Point} place
 * @param {string} ink @param {number} size of a node @param {boolean} square */
function drawOutline(pen, commands, place, ink, size, square) {
  const line = new Path2D(), handles = new Path2D(), nodes = [], tips = [];
  const arm = (/** @type {Point} */ node, /** @type {Point} */ tip) => { handles.moveTo(...node); handles.lineTo(...tip); };
  for (const { verb, points } of commands) {
    const placed = points.map(place), end = placed[placed.length - 1];
    Reflect.apply(line[DRAW_BY_VERB[verb]], line, placed.flat());
    if (placed.length > 1) {
      arm(nodes[nodes.length - 1], placed[0]);
      arm(end, placed[placed.length - 2]);
      tips.push(...placed.slice(0, -1));
    }
    if (end)
      nodes.push(end);
  }
  pen.strokeStyle = pen.fillStyle = ink;
  pen.lineWidth = square ? 1.2 : 1.6;
  pen.stroke(line);
  pen.globalAlpha = 0.45;
  pen.lineWidth = 0.8;
  pen.stroke(handles);
  for (const [x, y] of tips)
    pen.fillRect(x - size / 2, y - size / 2, size, size);
  pen.globalAlpha = 1;
  for (const [x, y] of nodes) {
    pen.beginPath();
    if (square)
      pen.rect(x - size, y - size, 2 * size, 2 * size);
    else
      pen.arc(x, y, 1.15 * size, 0, 2 * Math.PI);
    pen.fill();
  }
}

/** @param {Point[]} points of a Bézier curve @param {number} t @returns {Point} */
const pointAt = (points, t) => points.length === 1 ? points[0]
  : pointAt(points.slice(1).map(([x, y], i) => [points[i][0] * (1 - t) + x * t, points[i][1] * (1 - t) + y * t]), t);

/** @param {Point[]} points @returns {Point[]} */
const derivative = points => points.slice(1).map(([x, y], i) => [(points.length - 1) * (x - points[i][0]), (points.length - 1) * (y - points[i][1])]);

/** A tooth grows with the square root of the curvature, so that tight bends do not hide gentle ones.
 * @param {CanvasRenderingContext2D} pen @param {Command[]} commands @param {(point: Point) => Point} place @param {number} size of the shape */
function drawComb(pen, commands, place, size) {
  const teeth = new Path2D(), rim = new Path2D();
  commands.forEach(({ points }, index) => {
    if (points.length < 2)
      return;
    const curve = [...commands[index - 1].points.slice(-1), ...points], velocity = derivative(curve), bend = derivative(velocity);
    for (let i = 0; i <= COMB_TEETH; i++) {
      const [[x, y], [vx, vy], [ax, ay]] = [curve, velocity, bend].map(each => pointAt(each, i / COMB_TEETH));
      const speed = Math.hypot(vx, vy), curvature = (vx * ay - vy * ax) / speed ** 3;
      const length = Math.sign(curvature) * COMB_LENGTH * size * Math.min(Math.sqrt(Math.abs(curvature) * size / 2), 4) / speed;
      const tip = place([x + vy * length, y - vx * length]);
      teeth.moveTo(...place([x, y]));
      teeth.lineTo(...tip);
      rim[i ? "lineTo" : "moveTo"](...tip);
    }
  });
  pen.strokeStyle = colour("comb");
  pen.lineWidth = 0.6;
  pen.stroke(teeth);
  pen.lineWidth = 1.4;
  pen.stroke(rim);
}

/** @param {HTMLCanvasElement} canvas @param {Geometry} geometry @param {View} view @param {number} size of a node @param {Layers} layers */
export function drawShape(canvas, geometry, view, size, layers = { before: true, after: true }) {
  const pen = clearedPen(canvas), width = canvas.clientWidth, height = canvas.clientHeight;
  /** @type {(point: Point) => Point} */
  const place = ([x, y]) => [(x - view.x) * view.scale + width / 2, (y - view.y) * view.scale + height / 2];
  if (layers.comb) {
    const { low, high } = boxOf(geometry);
    drawComb(pen, layers.after && geometry.after.length ? geometry.after : geometry.before, place, Math.max(high[0] - low[0], high[1] - low[1]));
  }
  if (layers.before)
    drawOutline(pen, geometry.before, place, colour("before"), size, false);
  if (layers.after)
    drawOutline(pen, geometry.after, place, colour("after"), size, true);
  const ring = (/** @type {Point} */ at, /** @type {string} */ ink) => {
    pen.beginPath();
    pen.arc(...place(at), 4 * size, 0, 2 * Math.PI);
    pen.strokeStyle = colour(ink);
    pen.lineWidth = 1.8;
    pen.stroke();
  };
  geometry.findings?.forEach(at => ring(at, "fault"));
  if (geometry.worst)
    ring(geometry.worst, "worst");
}
