// A field on a plane grid, unpacked from the data, and the colours of its values.

const FULL = 65534; // a blob's number for the upper end of a span
const GAP = 65535; // and for the end of a line

// unpack undoes pack in blob.go.
async function unpack(index) {
  const { strides, zlib } = data.blobs[index];
  const bytes = Uint8Array.from(atob(zlib), (c) => c.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate'));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const numbers = new Uint16Array(planes.length / 2).map((_, i) => planes[i] + 256 * planes[planes.length / 2 + i] - 128);
  for (const stride of strides) {
    for (let i = stride; i < numbers.length; i++) numbers[i] += numbers[i - stride];
  }
  return numbers;
}

// unpackLines returns lines whose coordinates are fractions of their box.
async function unpackLines(index) {
  const numbers = await unpack(index);
  const lines = [[]];
  for (let i = 0; i < numbers.length; i += 2) {
    if (numbers[i] === GAP) lines.push([]);
    else lines.at(-1).push([numbers[i] / FULL, numbers[i + 1] / FULL]);
  }
  return lines.slice(0, -1);
}

// pathOf lays such lines over a frame: [[left, right], [bottom, top]].
function pathOf(lines, [across, up]) {
  const path = new Path2D();
  for (const line of lines) line.forEach(([s, t], i) => path[i ? 'lineTo' : 'moveTo'](mix(across, s), mix(up, t)));
  return path;
}

// A Sheet is a field in the plane, or on slice number index across the axis normal of a solid.
class Sheet {
  constructor(view, field, numbers, normal, index) {
    const [a, b] = [0, 1, 2].filter((axis) => axis !== normal);
    const strides = [1, view.n[0], view.n[0] * view.n[1]];
    [this.nx, this.ny] = [view.n[a], view.n[b]];
    this.box = [view.box[a], view.box[b]];
    this.names = ['xyz'[a], 'xyz'[b]];
    this.values = new Float64Array(this.nx * this.ny).map((_, k) =>
      mix(field.span, numbers[(k % this.nx) * strides[a] + Math.floor(k / this.nx) * strides[b] + index * strides[normal]] / FULL));
    this.outline = [[[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]];
    this.mesh = [];
  }

  // ratio is the height over the width: the true one, unless one side is time or nothing could be seen.
  get ratio() {
    if (this.names[1] === 't') return 0.8;
    const ratio = (this.box[1][1] - this.box[1][0]) / (this.box[0][1] - this.box[0][0]);
    return ratio < 1 / 20 || ratio > 20 ? clamp(ratio, 1 / 4, 4) : ratio;
  }

  // resample returns the values at nx by ny points from edge to edge, by cubic interpolation.
  resample(nx, ny) {
    const rows = stretch(this.values, this.nx, this.ny, nx);
    return stretch(rows, this.ny, nx, ny);
  }
}

// stretch interpolates each of the rows from n to m points, and returns them as
// columns. It keeps between the neighbours, except by an extremum, so a layer makes no ripples.
function stretch(values, n, rows, m) {
  const out = new Float64Array(m * rows);
  for (let k = 0; k < m; k++) {
    const x = (k * (n - 1)) / (m - 1);
    const i = Math.min(Math.floor(x), n - 2);
    const t = x - i;
    for (let row = 0, at = i; row < rows; row++, at += n) {
      const step = values[at + 1] - values[at];
      const before = i > 0 ? values[at] - values[at - 1] : step;
      const after = i < n - 2 ? values[at + 2] - values[at + 1] : step;
      const limit = 4 * Math.abs(step);
      const bend = (1 - t) * clamp(before - step, -limit, limit) - t * clamp(after - step, -limit, limit);
      const v = values[at] + t * step + 0.5 * t * (1 - t) * bend;
      out[k * rows + row] = before * after < 0 ? v : clamp(v, Math.min(values[at], values[at + 1]), Math.max(values[at], values[at + 1]));
    }
  }
  return out;
}

// A Scale colours a range as palette.ForRange does.
class Scale {
  constructor(range, flat) {
    Object.assign(this, { flat, value: range[0], range: flat ? padded([range[0], range[0]], 0) : range });
    const [lo, hi] = this.range;
    const reach = Math.max(-lo, hi);
    const signed = !flat && Math.min(-lo, hi) > data.balance * reach;
    const stops = (signed ? data.diverging : data.sequential).map((hex) => [1, 3, 5].map((i) => parseInt(hex.slice(i, i + 2), 16)));
    this.table = Uint8ClampedArray.from({ length: 3 * 256 }, (_, k) => {
      const v = mix(this.range, Math.floor(k / 3) / 255);
      const t = fraction(signed ? [-reach, reach] : this.range, v) * (stops.length - 1);
      const i = clamp(Math.floor(t), 0, stops.length - 2);
      return mix([stops[i][k % 3], stops[i + 1][k % 3]], t - i);
    });
  }

  level(v) {
    return (v - this.range[0]) / (this.range[1] - this.range[0]);
  }

  // paint sets pixel k to the colour of a level from 0 to 1, times a brightness.
  paint(pixels, k, level, brightness) {
    const c = 3 * Math.round(255 * clamp(level, 0, 1));
    pixels[4 * k] = this.table[c] * brightness;
    pixels[4 * k + 1] = this.table[c + 1] * brightness;
    pixels[4 * k + 2] = this.table[c + 2] * brightness;
    pixels[4 * k + 3] = 255;
  }
}

function canvasOf(image) {
  const canvas = new OffscreenCanvas(image.width, image.height);
  canvas.getContext('2d').putImageData(image, 0, 0);
  return canvas;
}
