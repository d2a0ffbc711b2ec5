// Graphs and colour maps of a field, with their frames and colour bars.

const BAR_ROOM = 96; // for the colour bar

function drawFrame(context, frame, spans, names) {
  const [[left, right], [bottom, top]] = frame;
  for (const { at, text } of ticksOf(spans[0], (right - left) / 60)) {
    const x = mix(frame[0], fraction(spans[0], at));
    strokeLine(context, INK, [x, bottom], [x, bottom + 5]);
    write(context, text, x, bottom + 14);
  }
  const room = drawUpright(context, spans[1], left, frame[1], -1);
  strokeLine(context, INK, [left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]);
  write(context, names[0], (left + right) / 2, bottom + 31, 'center', 14);
  writeUpwards(context, names[1], Math.max(8, left - room - 12), (top + bottom) / 2);
}

// drawUpright draws ticks on one side of x, and returns how wide they are.
function drawUpright(context, span, x, up, side) {
  let width = 0;
  for (const { at, text } of ticksOf(span, (up[0] - up[1]) / 36)) {
    const y = mix(up, fraction(span, at));
    strokeLine(context, INK, [x, y], [x + 5 * side, y]);
    write(context, text, x + 8 * side, y, side < 0 ? 'right' : 'left');
    width = Math.max(width, context.measureText(text).width);
  }
  return width + 8;
}

// writeUpwards leaves a single letter upright: on its side, u looks like n.
function writeUpwards(context, text, x, y) {
  context.save();
  context.translate(x, y);
  if (text.length > 1) context.rotate(-Math.PI / 2);
  write(context, text, 0, 0, 'center', 14);
  context.restore();
}

function drawBar(context, scale, name, x, up) {
  const [left, right] = [x + 14, x + 28];
  const image = new ImageData(1, 256);
  for (let k = 0; k < 256; k++) scale.paint(image.data, k, scale.flat ? 0.5 : 1 - k / 255, 1);
  context.drawImage(canvasOf(image), left, up[1], right - left, up[0] - up[1]);
  strokeLine(context, INK, [left, up[0]], [right, up[0]], [right, up[1]], [left, up[1]], [left, up[0]]);
  const room = scale.flat ? 0 : drawUpright(context, scale.range, right, up, 1);
  writeUpwards(context, scale.flat ? `${name} = ${format(scale.value, 8)}` : name, Math.min(right + room + 12, x + BAR_ROOM - 7), mix(up, 0.5));
}

// drawGraph draws a field on an interval, and returns a function that describes a place on it.
function drawGraph(context, { view, field, scale, mesh, graph }, width, height) {
  const frame = [[76.5, width - 16.5], [height - 42.5, 10.5]];
  const spans = [view.box[0], padded(scale.range, 0.05)];
  context.strokeStyle = '#d9dde3';
  context.stroke(pathOf(mesh, frame));
  Object.assign(context, { strokeStyle: '#1f5fa8', lineWidth: 2.2, lineJoin: 'round' });
  context.stroke(pathOf([graph], [frame[0], field.span.map((v) => mix(frame[1], fraction(spans[1], v)))]));
  drawFrame(context, frame, spans, ['x', field.name]);
  return ([x]) => {
    const s = fraction(frame[0], x);
    const i = graph.findIndex((point) => point[0] > s);
    if (i < 1) return null;
    const t = mix([graph[i - 1][1], graph[i][1]], fraction([graph[i - 1][0], graph[i][0]], s));
    return [`x = ${format(mix(spans[0], s), 3)}`, `${field.name} ≈ ${format(mix(field.span, t), 3)}`];
  };
}

// drawMap draws a sheet in colours with faint contours, and returns a function that describes a place on it.
function drawMap(context, { sheet, scale, field }, width, height) {
  const w = Math.round(Math.min(width - 62 - BAR_ROOM, (height - 52) / sheet.ratio));
  const h = Math.round(w * sheet.ratio);
  const [left, top] = [Math.round(62 + (width - 62 - BAR_ROOM - w) / 2), Math.round(10 + (height - 52 - h) / 2)];
  const frame = [[left, left + w], [top + h, top]];
  const [nx, ny] = [w, h].map((n) => Math.max(2, Math.round(n * devicePixelRatio)));
  const values = sheet.resample(nx, ny);
  const step = roundStep((scale.range[1] - scale.range[0]) / 14);
  const image = new ImageData(nx, ny);
  values.forEach((v, k) => {
    const [i, j] = [k % nx, Math.floor(k / nx)];
    const slope = Math.hypot(values[i ? k - 1 : k + 1] - v, values[j ? k - nx : k + nx] - v);
    const distance = Math.abs(v - step * Math.round(v / step)) / slope; // in pixels, to a contour
    const contour = slope > 1e-3 * step && distance < 1 ? 1 - distance : 0;
    scale.paint(image.data, (ny - 1 - j) * nx + i, scale.level(v), 1 - 0.22 * contour);
  });
  const outline = pathOf(sheet.outline, frame);
  context.save();
  context.clip(outline);
  context.drawImage(canvasOf(image), left, top, w, h);
  Object.assign(context, { strokeStyle: '#000a', lineWidth: 0.6 });
  context.stroke(pathOf(sheet.mesh, frame));
  context.restore();
  Object.assign(context, { strokeStyle: INK, lineWidth: 1 });
  context.stroke(outline);
  drawFrame(context, frame, sheet.box, sheet.names);
  const spare = Math.max(0, 120 - h) / 2;
  drawBar(context, scale, field.name, left + w, [top + h + spare, top - spare]);
  return (place) => {
    if (!context.isPointInPath(outline, ...place.map((v) => v * devicePixelRatio))) return null;
    const [s, t] = place.map((v, a) => fraction(frame[a], v));
    const value = values[Math.round(t * (ny - 1)) * nx + Math.round(s * (nx - 1))];
    return [[s, t].map((f, a) => `${sheet.names[a]} = ${format(mix(sheet.box[a], f), 3)}`).join(', '), `${field.name} ≈ ${format(value, 3)}`];
  };
}
