// The diagram: curves and labels in a pair of columns, with zoom, pan and hover.

const STABILITY = ['unknown', 'stable', 'unstable'];

class Diagram {
  constructor(onChoose, onAxes) {
    Object.assign(this, { onChoose, onAxes, node: $('diagram'), chosen: null, drag: null });
    const names = [...new Set(data.curves.flatMap((curve) => curve.columns.map((column) => column.name)))];
    this.controls = ['x', 'y'].map((a) => ({ select: $(`${a}-axis`), log: $(`${a}-log`) }));
    for (const { select, log } of this.controls) {
      select.append(...names.map((name) => new Option(name, name)));
      select.onchange = log.onchange = () => this.load();
    }
    $('reset').onclick = this.node.ondblclick = () => this.fit();
    this.node.addEventListener('wheel', (event) => this.wheel(event), { passive: false });
    this.node.onpointerdown = (event) => this.press(event);
    this.node.onpointermove = (event) => (this.drag ? this.pull(event) : this.hover(event));
    this.node.onpointerup = (event) => this.release(event);
    this.node.onpointercancel = () => (this.drag = null);
    this.node.onpointerleave = () => showTip(null);
    new ResizeObserver(() => this.draw()).observe(this.node.parentNode);
  }

  get names() {
    return this.controls.map(({ select }) => select.value);
  }

  useAxesOf(curve) {
    [curve.x, curve.y].forEach((name, a) => {
      this.controls[a].select.value = name;
      this.controls[a].log.checked = false;
    });
    this.load();
  }

  // load takes the chosen columns of the curves that vary both or, failing any, that have both.
  load() {
    const having = data.curves
      .map((curve) => ({ curve, columns: this.names.map((name) => columnOf(curve, name)) }))
      .filter(({ columns }) => columns.every(Boolean));
    const varying = having.filter(({ columns }) => !columns.some((column) => column.fixed));
    this.tracks = (varying.length ? varying : having).map(({ curve, columns }) => {
      const scaled = (column, a, row) => (this.controls[a].log.checked ? Math.log10 : Number)(valueAt(column, row));
      const points = Array.from({ length: curve.steps.length + 1 }, (_, row) => columns.map((column, a) => scaled(column, a, row)));
      return { curve, columns, points };
    });
    this.marks = data.labels.flatMap((label) => {
      const track = this.tracks.find(({ curve }) => curve === data.curves[label.curve]);
      return track ? [{ label, track, point: track.points[label.row], rank: data.markers[label.kind].rank }] : [];
    });
    this.marks.sort((a, b) => b.rank - a.rank);
    this.explain();
    this.fit();
    this.onAxes();
  }

  // fit shows all of the curves to which these axes belong or, failing any, of all.
  fit() {
    const own = this.tracks.filter(({ curve }) => this.names.includes(curve.x) && this.names.includes(curve.y));
    this.view = [0, 1].map((a) => padded(spanOf((own.length ? own : this.tracks).flatMap(({ points }) => points.map((p) => p[a]))), 0.05));
    this.draw();
  }

  // choose marks a label and brings it into view, on its own axes if these cannot show it.
  choose(label) {
    this.chosen = label;
    const mark = () => this.marks.find((m) => m.label === label);
    if (!mark()) this.useAxesOf(data.curves[label.curve]);
    const shift = (span, v) => (v < span[0] || v > span[1] ? v - mix(span, 0.5) : 0);
    this.show(this.view.map((span, a) => span.map((end) => end + shift(span, mark().point[a]))));
  }

  explain() {
    const line = (style, stroke) => shape('svg', { width: 26, height: 10 }, shape('path', { class: `curve ${style}`, d: 'M0 5H26', stroke }));
    const entries = new Map();
    for (const s of [1, 2]) {
      if (this.tracks.some(({ curve }) => curve.steps.includes(s))) entries.set(STABILITY[s], line(STABILITY[s], INK));
    }
    if (this.tracks.some(({ curve }) => curve.steps.includes(0) && curve.steps.some(Boolean))) entries.set('stability unknown', line('unknown', INK));
    for (const { label, rank } of this.marks) {
      if (rank > 0) entries.set(data.markers[label.kind].meaning, markerIcon(label.kind));
    }
    const branches = new Map(this.tracks.map(({ curve }) => [curve.title, line('stable', curve.colour)]));
    // The colours of a large sweep follow a scale, which some of its studies explain.
    const layered = data.curves[0].title !== data.curves[0].name;
    const some = [...branches].filter((_, i) => i % Math.ceil(branches.size / 12) === 0);
    const all = [...entries, ...(layered || (branches.size > 1 && branches.size <= 10) ? some : [])];
    $('legend').replaceChildren(...all.map(([name, icon]) => element('span', {}, icon, name)));
  }

  toScreen(point) {
    return point.map((v, a) => mix(this.frame[a], fraction(this.view[a], v)));
  }

  toData(place) {
    return place.map((v, a) => mix(this.view[a], fraction(this.frame[a], v)));
  }

  inFrame([x, y]) {
    const [[left, right], [bottom, top]] = this.frame;
    return x >= left && x <= right && y >= top && y <= bottom;
  }

  draw() {
    if (!this.view) return;
    const { width, height } = this.node.getBoundingClientRect();
    const ticks = (a, intervals) => ticksOf(this.view[a], intervals, this.controls[a].log.checked);
    const widest = (list) => 7 * Math.max(3, ...list.map(({ text }) => text.length));
    const yTicks = ticks(1, height / 55);
    const xTicks = ticks(0, width / Math.max(80, widest(ticks(0, width / 80)) + 40));
    this.frame = [[34.5 + widest(yTicks), Math.floor(width) - 14.5], [Math.floor(height) - 42.5, 6.5]];
    const [[left, right], [bottom, top]] = this.frame;
    if (right <= left || bottom <= top) return;
    const box = { x: left, y: top, width: right - left, height: bottom - top };
    const text = (s, x, y, anchor, more = {}) => shape('text', { x, y, 'text-anchor': anchor, ...more }, s);
    const axes = shape('g');
    for (const { at, text: s } of xTicks) {
      const [x] = this.toScreen([at, 0]);
      axes.append(shape('path', { class: 'grid', d: `M${x} ${top}V${bottom}` }), shape('path', { class: 'frame', d: `M${x} ${bottom}v5` }), text(s, x, bottom + 18, 'middle'));
    }
    for (const { at, text: s } of yTicks) {
      const [, y] = this.toScreen([0, at]);
      axes.append(shape('path', { class: 'grid', d: `M${left} ${y}H${right}` }), shape('path', { class: 'frame', d: `M${left} ${y}h-5` }), text(s, left - 8, y + 4, 'end'));
    }
    axes.append(
      text(this.names[0], (left + right) / 2, bottom + 37, 'middle', { class: 'title' }),
      text(this.names[1], -(top + bottom) / 2, 14, 'middle', { class: 'title', transform: 'rotate(-90)' }),
    );
    if (!this.tracks.length) axes.append(text('No branch has both of these columns.', (left + right) / 2, (top + bottom) / 2, 'middle'));
    this.overlay = shape('g');
    this.inked = [];
    this.node.replaceChildren(
      shape('clipPath', { id: 'inside' }, shape('rect', box)),
      axes,
      shape('g', { 'clip-path': 'url(#inside)' }, ...[2, 0, 1].flatMap((stability) => this.curves(stability))),
      shape('rect', { class: 'frame', ...box }),
      this.labels(),
      this.overlay,
    );
  }

  // curves returns the steps of one stability. A white line under the dashes
  // keeps coincident curves from filling each other's gaps.
  curves(stability) {
    return this.tracks.flatMap((track) => {
      const d = this.path(track, stability);
      if (!d) return [];
      const line = shape('path', { class: `curve ${STABILITY[stability]}`, d, stroke: track.curve.colour });
      return stability === 2 ? [shape('path', { class: 'curve casing', d }), line] : [line];
    });
  }

  path({ curve, columns, points }, stability) {
    const text = (point) => this.toScreen(point).map((v) => v.toFixed(1)).join(' ');
    let d = '';
    let joined = false;
    curve.steps.forEach((s, i) => {
      const [p, q] = [points[i], points[i + 1]];
      const visible = (a) => Number.isFinite(p[a] + q[a]) && Math.max(p[a], q[a]) >= this.view[a][0] && Math.min(p[a], q[a]) <= this.view[a][1];
      const drawn = s === stability && visible(0) && visible(1);
      if (drawn) {
        this.ink(this.toScreen(p), this.toScreen(q));
        const control = (from, to, end) => text(from.map((v, a) => mix([v, to[a]], (columns[a].eases?.[2 * i + end] ?? 33) / 100)));
        d += `${joined ? '' : `M${text(p)}`}C${control(p, q, 0)} ${control(q, p, 1)} ${text(q)}`;
      }
      joined = drawn;
    });
    return d;
  }

  // ink notes places along a step, for names to keep off.
  ink(p, q) {
    const n = Math.min(300, Math.hypot(q[0] - p[0], q[1] - p[1]) / 4);
    for (let i = 0; i < n && this.inked.length < 5000; i++) this.inked.push(p.map((v, a) => mix([v, q[a]], i / n)));
  }

  // labels returns the markers, with a name for each that finds room; zooming in makes more.
  labels() {
    const group = shape('g');
    const shown = this.marks.map((mark) => ({ ...mark, at: this.toScreen(mark.point) })).filter(({ at }) => this.inFrame(at));
    const taken = shown.filter(({ rank }) => rank > 0).map(({ at: [x, y] }) => [x - 5, y - 5, x + 5, y + 5]);
    const free = (b) => this.inFrame(b) && this.inFrame(b.slice(2)) && !taken.some((t) => b[0] < t[2] && t[0] < b[2] && b[1] < t[3] && t[1] < b[3]);
    const chosen = shown.find(({ label }) => label === this.chosen);
    if (chosen) group.append(shape('circle', { class: 'chosen', cx: chosen.at[0], cy: chosen.at[1], r: 9 }));
    for (const { label, at } of shown.toReversed()) group.append(fill(markerShape(label.kind, ...at), { 'data-label': label.label }, []));
    this.nameBoxes = [];
    const crossings = (b) => this.inked.filter(([x, y]) => x > b[0] && x < b[2] && y > b[1] && y < b[3]).length;
    for (const mark of shown.filter(({ rank }) => rank > 0)) {
      const [[x, y], w, h] = [mark.at, 7 * mark.label.name.length, 12];
      const box = [[6, -6 - h], [-6 - w, -6 - h], [6, 6], [-6 - w, 6], [9, -h / 2], [-9 - w, -h / 2]]
        .map(([dx, dy]) => [x + dx, y + dy, x + dx + w, y + dy + h])
        .filter(free)
        .sort((a, b) => crossings(a) - crossings(b))[0];
      if (!box) continue;
      taken.push(box);
      this.nameBoxes.push({ box, mark });
      group.append(shape('text', { class: 'name', x: box[0] + w / 2, y: box[3] - 2, 'text-anchor': 'middle', 'data-label': mark.label.label }, mark.label.name));
    }
    return group;
  }

  // near returns what is at a place: a name, else the nearest marker, else the nearest computed point.
  near([x, y]) {
    const closest = (items, reach, bonus) => {
      let best = null;
      for (const item of items) {
        const at = this.toScreen(item.point);
        const distance = Math.hypot(at[0] - x, at[1] - y) - bonus(item);
        if (distance < reach && this.inFrame(at)) [best, reach] = [item, distance];
      }
      return best;
    };
    const mark = closest(this.marks, 4, ({ rank }) => rank / 2)
      ?? this.nameBoxes.find(({ box }) => x >= box[0] && x <= box[2] && y >= box[1] && y <= box[3])?.mark
      ?? closest(this.marks, 9, ({ rank }) => rank);
    if (mark) return { ...mark, row: mark.label.row };
    return closest(this.tracks.flatMap((track) => track.points.map((point, row) => ({ track, point, row }))), 30, () => 0);
  }

  hover(event) {
    const hit = this.near(pointerOn(this.node, event));
    this.node.classList.toggle('over-label', Boolean(hit?.label));
    this.overlay.replaceChildren();
    if (!hit) return showTip(event);
    const { label, row, track: { curve, columns } } = hit;
    const [cx, cy] = this.toScreen(hit.point);
    this.overlay.append(shape('circle', { class: 'probe', cx, cy, r: label ? 8 : 3.5, 'pointer-events': 'none' }));
    const stability = label ? 0 : curve.steps[Math.min(row, curve.steps.length - 1)];
    const title = [label && `${label.name}, label ${label.label}`, titleOf(curve), stability && STABILITY[stability]];
    return showTip(event, [title.filter(Boolean).join(' · '), ...columns.map((column) => `${column.name} = ${format(valueAt(column, row))}`)]);
  }

  // show changes the view, short of where numbers run out of digits.
  show(view) {
    if (view.every(([lo, hi]) => hi - lo > 1e-11 * Math.abs(lo) + 1e-290 && hi - lo < 1e290)) this.view = view;
    showTip(null);
    this.draw();
  }

  // wheel zooms about the pointer; over an axis, along that axis alone.
  wheel(event) {
    event.preventDefault();
    const place = pointerOn(this.node, event);
    const factor = Math.exp(clamp(event.deltaY * (event.deltaMode ? 0.06 : 0.002), -1, 1));
    const held = [place[0] < this.frame[0][0], place[1] > this.frame[1][0]];
    this.show(this.toData(place).map((c, a) => this.view[a].map((end) => (held[a] ? end : c + (end - c) * factor))));
  }

  press(event) {
    if (event.button !== 0) return;
    this.drag = { from: pointerOn(this.node, event), view: this.view, frame: this.frame, box: event.shiftKey, moved: false };
    this.node.setPointerCapture(event.pointerId);
  }

  pull(event) {
    const { from, view, frame, box } = this.drag;
    const to = pointerOn(this.node, event);
    const [width, height] = to.map((v, a) => Math.abs(v - from[a]));
    this.drag.moved ||= width + height > 4;
    if (!this.drag.moved) return;
    if (box) {
      this.overlay.replaceChildren(shape('rect', { class: 'band', x: Math.min(from[0], to[0]), y: Math.min(from[1], to[1]), width, height }));
      return;
    }
    const shift = (a) => ((from[a] - to[a]) / (frame[a][1] - frame[a][0])) * (view[a][1] - view[a][0]);
    this.show(view.map((span, a) => span.map((end) => end + shift(a))));
  }

  release(event) {
    const { drag } = this;
    this.drag = null;
    if (!drag) return;
    const to = pointerOn(this.node, event);
    if (!drag.moved) {
      this.click(to);
    } else if (drag.box) {
      const [p, q] = [this.toData(drag.from), this.toData(to)];
      this.show([0, 1].map((a) => spanOf([p[a], q[a]])));
    }
  }

  // click chooses a label. Clicking again goes through the labels that lie on top of each other.
  click(place) {
    const hit = this.near(place);
    if (!hit?.label) return;
    const [x, y] = this.toScreen(hit.point);
    const pile = this.marks.filter(({ point }) => {
      const at = this.toScreen(point);
      return Math.hypot(at[0] - x, at[1] - y) < 1;
    });
    const again = this.clicked === hit.label ? pile.findIndex(({ label }) => label === this.chosen) : -1;
    this.clicked = hit.label;
    this.onChoose(again < 0 ? hit.label : pile[(again + 1) % pile.length].label);
  }
}
