// The panel for one solution: a graph, a colour map or a surface, with its controls.

const BAR_ROOM = 96; // for the colour bar

class SolutionView {
  constructor() {
    Object.assign(this, { canvas: $('solution'), surface: false, turn: { azimuth: 0.6, elevation: 0.5, zoom: 1 }, request: 0, slices: [] });
    for (const id of ['field', 'mesh', 'one-scale', 'slice-axis']) $(id).onchange = () => this.load();
    $('slice').oninput = () => {
      this.slices[$('slice-axis').selectedIndex] = $('slice').value / $('slice').max;
      this.load();
    };
    $('as-map').onclick = () => this.useSurface(false);
    $('as-surface').onclick = () => this.useSurface(true);
    this.canvas.onpointerdown = (event) => {
      if (!this.turnable) return;
      this.grip = [event.clientX, event.clientY];
      this.canvas.setPointerCapture(event.pointerId);
    };
    this.canvas.onpointermove = (event) => (this.grip ? this.pull(event) : showTip(event, this.probe?.(pointerOn(this.canvas, event))));
    this.canvas.onpointerup = this.canvas.onpointercancel = () => {
      this.grip = null;
      this.draw();
    };
    this.canvas.onpointerleave = () => showTip(null);
    this.canvas.addEventListener('wheel', (event) => this.wheel(event), { passive: false });
    new ResizeObserver(() => this.draw()).observe(this.canvas.parentNode);
  }

  get turnable() {
    return this.surface && Boolean(this.scene?.sheet);
  }

  useSurface(surface) {
    this.surface = surface;
    $('as-map').setAttribute('aria-pressed', !surface);
    $('as-surface').setAttribute('aria-pressed', surface);
    this.draw();
  }

  pull(event) {
    this.turn.azimuth += (event.clientX - this.grip[0]) / 120;
    this.turn.elevation = clamp(this.turn.elevation + (event.clientY - this.grip[1]) / 120, 0.02, 1.55);
    this.grip = [event.clientX, event.clientY];
    this.draw();
  }

  wheel(event) {
    if (!this.turnable) return;
    event.preventDefault();
    this.turn.zoom = clamp(this.turn.zoom * (event.deltaY < 0 ? 1.1 : 1 / 1.1), 0.5, 4);
    this.draw();
  }

  // show keeps the field and the view, so that stepping through labels makes a film.
  show(label) {
    const timed = (l) => l && data.curves[l.curve].time;
    if (timed(label) !== timed(this.label)) $('one-scale').checked = timed(label);
    this.label = label;
    const { picture } = label;
    $('note').hidden = Boolean(picture);
    $('note').textContent = label.note ?? '';
    $('solution-controls').hidden = !picture;
    if (picture) {
      const name = $('field').value;
      $('field').replaceChildren(...picture.fields.map((field) => new Option(field.name, field.name, false, field.name === name)));
      $('field').hidden = picture.fields.length === 1;
      $('modes').hidden = picture.dim === 1;
      $('slicing').hidden = picture.dim !== 3;
      $('mesh-control').hidden = picture.mesh < 0;
    }
    return this.load();
  }

  // load unpacks what the controls ask for, and draws it unless they have changed meanwhile.
  async load() {
    const request = ++this.request;
    const { label } = this;
    const scene = label.picture && (await this.sceneOf(label));
    if (request !== this.request) return;
    this.scene = scene;
    this.draw();
    this.canvas.dataset.label = label.label;
  }

  async sceneOf({ picture, curve }) {
    const index = $('field').selectedIndex;
    const field = picture.fields[index];
    const peers = $('one-scale').checked ? data.labels.filter((l) => l.curve === curve && l.picture).map((l) => l.picture.fields[index]) : [field];
    const range = spanOf(peers.flatMap((peer) => peer.range));
    const scale = new Scale(range, !(range[1] - range[0] > 1e-10 * Math.abs(range[0]) + 1e-290));
    const mesh = $('mesh').checked && picture.mesh >= 0 ? await unpackLines(picture.mesh) : [];
    if (picture.dim === 1) return { picture, field, scale, mesh, graph: (await unpackLines(field.blob))[0] };
    const [normal, slice] = picture.dim === 3 ? this.slice(picture) : [2, 0];
    const sheet = new Sheet(picture, field, await unpack(field.blob), normal, slice);
    if (picture.dim === 2) Object.assign(sheet, { mesh, outline: await unpackLines(picture.outline) });
    return { field, scale, sheet };
  }

  slice({ box, n, focus }) {
    const normal = $('slice-axis').selectedIndex;
    const last = n[normal] - 1;
    const index = Math.round(last * (this.slices[normal] ?? fraction(box[normal], focus[normal])));
    Object.assign($('slice'), { max: last, value: index });
    $('slice-place').textContent = `= ${format(mix(box[normal], index / last), 4)}`;
    return [normal, index];
  }

  draw() {
    const { context, width, height } = clearCanvas(this.canvas);
    this.probe = null;
    this.canvas.classList.toggle('turnable', this.turnable);
    if (!this.scene || width < 200 || height < 90) return;
    const { sheet, scale, field } = this.scene;
    if (!sheet) {
      this.probe = drawGraph(context, this.scene, width, height);
    } else if (this.surface) {
      drawSurface(context, sheet, scale, this.turn, width - BAR_ROOM, height, this.grip ? 1 : 2);
      drawBar(context, scale, field.name, width - BAR_ROOM, [height - 42, 12]);
    } else {
      this.probe = drawMap(context, this.scene, width, height);
    }
  }
}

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
function drawGraph(context, { picture, field, scale, mesh, graph }, width, height) {
  const frame = [[76.5, width - 16.5], [height - 42.5, 10.5]];
  const spans = [picture.box[0], padded(scale.range, 0.05)];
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
