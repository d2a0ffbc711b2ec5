// The panel for what is stored at one label: a graph, a colour map or a surface, with its controls.

const PERIOD = 3000; // milliseconds in which an orbit is played

class SolutionView {
  constructor() {
    Object.assign(this, { canvas: $('solution'), surface: false, turn: { azimuth: 0.6, elevation: 0.5, zoom: 1 }, request: 0, slices: [], moving: true });
    $('subject').onchange = () => this.useSubject($('subject').value);
    $('phase').oninput = () => this.animate(false);
    $('animate').onclick = () => this.animate(!this.moving);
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

  animate(moving) {
    this.moving = moving;
    $('animate').setAttribute('aria-pressed', moving);
    return this.load();
  }

  // show keeps the subject, the field and the view, so that stepping through labels makes a film.
  show(label) {
    const timed = (l) => l && data.curves[l.curve].time;
    if (timed(label) !== timed(this.label)) $('one-scale').checked = timed(label);
    this.label = label;
    const { picture } = label;
    $('note').hidden = Boolean(picture);
    $('note').textContent = label.note ?? '';
    $('solution-controls').hidden = !picture;
    if (!picture) return this.load();
    const subjects = [
      new Option(picture.frames ? 'orbit' : 'solution', 'solution'),
      picture.history && new Option('space and time', 'history'),
      ...(picture.modes ?? []).map(({ value }, i) => new Option(`mode ${i + 1}: ${complexText(value, 4, Math.hypot(...value))}`, i)),
    ].filter(Boolean);
    const wanted = $('subject').value;
    $('subject').replaceChildren(...subjects);
    $('subject').hidden = subjects.length === 1;
    $('phase').max = (picture.frames?.length ?? 1) - 1;
    return this.useSubject(subjects.some(({ value }) => value === wanted) ? wanted : 'solution');
  }

  // useSubject shows the solution, its history, or the mode with an index.
  useSubject(subject) {
    const { picture } = this.label;
    $('subject').value = subject;
    const { fields } = this.viewsOf(picture)[0];
    const bare = (name) => name.replace(/^(Re|Im) /, '');
    const name = $('field').value;
    const same = fields.find((field) => field.name === name) ?? fields.find((field) => bare(field.name) === bare(name));
    $('field').replaceChildren(...fields.map((field) => new Option(field.name, field.name, false, field === same)));
    $('field').hidden = fields.length === 1;
    $('modes').hidden = picture.dim === 1 && subject !== 'history';
    $('slicing').hidden = picture.dim !== 3;
    $('mesh-control').hidden = picture.mesh < 0;
    $('scale-control').hidden = subject !== 'solution';
    $('phasing').hidden = !picture.frames || subject !== 'solution';
    return this.load();
  }

  // viewsOf returns the views of the chosen subject: one, or the frames of an orbit.
  viewsOf(picture) {
    const subject = $('subject').value;
    if (subject === 'solution') return picture.frames ?? [picture.solution];
    return [subject === 'history' ? picture.history : picture.modes[subject].view];
  }

  // load unpacks what the controls ask for, and draws it unless they have changed meanwhile.
  async load() {
    const [request, started] = [++this.request, performance.now()];
    const { label } = this;
    clearTimeout(this.timer);
    const scene = label.picture && (await this.sceneOf(label));
    if (request !== this.request) return;
    this.scene = scene;
    this.draw();
    this.canvas.dataset.label = label.label;
    if (!this.moving || !(scene?.frames > 1)) return;
    this.timer = setTimeout(() => {
      $('phase').value = (Number($('phase').value) + 1) % scene.frames;
      this.load();
    }, Math.max(10, PERIOD / scene.frames - (performance.now() - started)));
  }

  async sceneOf({ picture, curve }) {
    const [index, subject, views] = [$('field').selectedIndex, $('subject').value, this.viewsOf(picture)];
    const frame = Number($('phase').value) % views.length;
    $('phase-value').textContent = (frame / views.length).toFixed(2);
    const view = views[frame];
    const field = view.fields[index];
    const together = $('one-scale').checked && subject === 'solution';
    const peers = together ? data.labels.filter((l) => l.curve === curve && l.picture).flatMap((l) => this.viewsOf(l.picture)) : views;
    const range = spanOf(peers.flatMap((peer) => peer.fields[index].range));
    const scene = { view, field, frames: views.length, scale: new Scale(range, !(range[1] - range[0] > 1e-10 * Math.abs(range[0]) + 1e-290)) };
    const [normal, slice] = picture.dim === 3 ? this.slice(view, views[0].focus) : [2, 0];
    const mesh = $('mesh').checked && picture.mesh >= 0 ? await unpackLines(picture.mesh) : [];
    if (picture.dim === 1 && subject !== 'history') return { ...scene, mesh, graph: (await unpackLines(field.blob))[0] };
    const sheet = Object.assign(new Sheet(view, field, await unpack(field.blob), normal, slice), { mesh });
    if (picture.dim === 1) sheet.names = ['x', 't'];
    if (picture.dim === 2) sheet.outline = await unpackLines(picture.outline);
    return { ...scene, sheet };
  }

  slice({ box, n }, focus) {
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
