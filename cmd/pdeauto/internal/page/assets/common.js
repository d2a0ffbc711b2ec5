// What the other scripts share: the data, elements, numbers, ticks and the tooltip.
'use strict';

const $ = (id) => document.getElementById(id);
const data = JSON.parse($('data').textContent);
const INK = '#1a1a1a';
const FONT = 'system-ui, "Liberation Sans", Arial, sans-serif';

const clamp = (v, lo, hi) => Math.max(lo, Math.min(hi, v));
const mix = ([lo, hi], t) => lo + (hi - lo) * t;
const fraction = ([lo, hi], v) => (v - lo) / (hi - lo);

// fill gives a node attributes and children. Strings become text, never markup.
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}
const element = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const shape = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS($('diagram').namespaceURI, tag), attributes, children);

function markerShape(kind, x, y) {
  const marker = data.markers[kind];
  const points = marker.outline.map(([a, b]) => `${a},${-b}`).join(' ');
  return shape('polygon', { class: 'marker', points, fill: marker.fill, transform: `translate(${x} ${y}) scale(1.5)` });
}
const markerIcon = (kind) => shape('svg', { width: 14, height: 14 }, markerShape(kind, 7, 7));

// titleOf tells a curve from all others; in a sweep, those of one study share a title.
const titleOf = ({ title, name }) => (title === name ? title : `${title}, ${name}`);
const columnOf = (curve, name) => curve.columns.find((column) => column.name === name);
const valueAt = (column, row) => column.values[Math.min(row, column.values.length - 1)] ?? NaN;

function format(v, digits = 10) {
  if (!Number.isFinite(v)) return '–';
  const rounded = Number(v.toPrecision(digits));
  const extreme = v !== 0 && (Math.abs(v) < 1e-4 || Math.abs(v) >= 1e7);
  return (extreme ? rounded.toExponential() : String(rounded)).replaceAll('-', '−');
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is not below the given step.
function roundStep(least) {
  const unit = 10 ** Math.floor(Math.log10(least));
  return unit * [1, 2, 5, 10].find((m) => m * unit >= least * (1 - 1e-9));
}

// ticksOf returns round values in a span, which holds logarithms if log is set.
function ticksOf([lo, hi], intervals, log = false) {
  if (log && hi - lo < 2) {
    return ticksOf([10 ** lo, 10 ** hi], 0.7 * intervals).filter(({ at }) => at > 0).map(({ at, text }) => ({ at: Math.log10(at), text }));
  }
  const step = Math.max(log ? 1 : 0, roundStep((hi - lo) / Math.max(2, intervals)));
  const first = Math.ceil(lo / step - 1e-6);
  return Array.from({ length: Math.floor(hi / step + 1e-6) - first + 1 }, (_, i) => {
    const at = (first + i) * step;
    return { at, text: format(log ? 10 ** at : at, 14) };
  });
}

// padded widens a span by a fraction at each end, and gives a size to one that has none.
function padded([lo, hi], pad) {
  if (!(lo <= hi)) return [-1, 1];
  const room = hi - lo > 1e-10 * Math.abs(lo) + 1e-290 ? pad * (hi - lo) : 0.1 * Math.abs(lo) || 1;
  return [lo - room, hi + room];
}

function spanOf(values) {
  const span = [Infinity, -Infinity];
  for (const v of values) {
    if (!Number.isFinite(v)) continue;
    span[0] = Math.min(span[0], v);
    span[1] = Math.max(span[1], v);
  }
  return span;
}

// pointerOn returns where an event happened, relative to a node.
function pointerOn(node, event) {
  const box = node.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

// showTip puts lines of text beside the pointer, or hides them if there are none.
function showTip(event, lines) {
  const tip = $('tip');
  tip.hidden = !lines;
  if (!lines) return;
  tip.textContent = lines.join('\n');
  tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 4)}px`;
  tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
}

// clearCanvas sizes a canvas for the screen, and returns its context in CSS pixels.
function clearCanvas(canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const context = canvas.getContext('2d');
  context.scale(devicePixelRatio, devicePixelRatio);
  return { context, width, height };
}

function write(context, text, x, y, align = 'center', size = 12) {
  Object.assign(context, { font: `${size}px ${FONT}`, fillStyle: INK, textAlign: align, textBaseline: 'middle' });
  context.fillText(text, x, y);
}

function strokeLine(context, colour, ...points) {
  context.beginPath();
  for (const point of points) context.lineTo(point[0], point[1]);
  Object.assign(context, { strokeStyle: colour, lineWidth: 1 });
  context.stroke();
}
