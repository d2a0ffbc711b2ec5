// A sheet as a lit surface. It is rasterized here, with a depth buffer, since
// WebGL is missing on many remote desktops.

const STENCIL = 1024; // pixels across the image of the domain and its mesh
const HEIGHT = 0.62; // of the surface, where the longer side of the domain is 1

// stencilOf returns an image that is clear outside the domain, and dark on the mesh.
function stencilOf(sheet) {
  const context = new OffscreenCanvas(STENCIL, STENCIL).getContext('2d', { willReadFrequently: true });
  const frame = [[0, STENCIL], [0, STENCIL]];
  const outline = pathOf(sheet.outline, frame);
  Object.assign(context, { fillStyle: '#fff', strokeStyle: '#888', lineWidth: 2.5 });
  context.fill(outline);
  context.stroke(pathOf(sheet.mesh, frame));
  context.lineWidth = 4;
  context.stroke(outline);
  return context.getImageData(0, 0, STENCIL, STENCIL).data;
}

// cameraOf returns the projection of fractions of the box, and a level, to x, y and nearness.
function cameraOf(sides, { azimuth, elevation, zoom }, width, height) {
  const [ca, sa, ce, se] = [Math.cos(azimuth), Math.sin(azimuth), Math.cos(elevation), Math.sin(elevation)];
  const diagonal = Math.hypot(...sides);
  const size = zoom * Math.min((width - 90) / diagonal, (height - 36) / (diagonal * Math.abs(se) + HEIGHT * ce));
  return (s, t, level) => {
    const [x, y, z] = [(s - 0.5) * sides[0], (t - 0.5) * sides[1], (level - 0.5) * HEIGHT];
    const away = x * sa + y * ca;
    return [width / 2 + size * (x * ca - y * sa), height / 2 - 8 - size * (z * ce + away * se), z * se - away * ce];
  };
}

// drawSurface fills width by height pixels; quality is the samples across each.
function drawSurface(context, sheet, scale, turn, width, height, quality) {
  const sides = [Math.min(1, 1 / sheet.ratio), Math.min(1, sheet.ratio)];
  const project = cameraOf(sides, turn, width, height);
  const [nx, ny] = [sheet.nx, sheet.ny].map((n) => (n - 1) * Math.ceil(100 / n) + 1);
  const levels = sheet.resample(nx, ny).map((v) => scale.level(v));
  const light = [-Math.cos(turn.azimuth) * 0.45 - Math.sin(turn.azimuth) * 0.5, Math.sin(turn.azimuth) * 0.45 - Math.cos(turn.azimuth) * 0.5, 0.74];
  const vertices = Array.from(levels, (level, k) => {
    const [i, j] = [k % nx, Math.floor(k / nx)];
    const slope = (at, n, stride, side) => {
      const [back, on] = [Math.min(at, 1), Math.min(n - 1 - at, 1)];
      return (HEIGHT * (levels[k + on * stride] - levels[k - back * stride]) * (n - 1)) / ((back + on) * side);
    };
    const [dx, dy] = [slope(i, nx, 1, sides[0]), slope(j, ny, nx, sides[1])];
    const lit = (light[2] - dx * light[0] - dy * light[1]) / Math.hypot(dx, dy, 1);
    const [s, t] = [i / (nx - 1), j / (ny - 1)];
    const [x, y, near] = project(s, t, level);
    return { x: x * quality, y: y * quality, near, s, t, level, brightness: 0.74 + 0.32 * lit };
  });
  const image = new ImageData(Math.ceil(width * quality), Math.ceil(height * quality));
  sheet.stencil ??= stencilOf(sheet);
  const target = { image, depth: new Float32Array(image.width * image.height).fill(-Infinity), stencil: sheet.stencil, scale };
  for (let k = 0; k < nx * (ny - 1); k++) {
    if (k % nx === nx - 1) continue;
    rasterize(target, vertices[k], vertices[k + 1], vertices[k + nx + 1]);
    rasterize(target, vertices[k], vertices[k + nx + 1], vertices[k + nx]);
  }
  drawFloor(context, sheet, project);
  context.drawImage(canvasOf(image), 0, 0, image.width / quality, image.height / quality);
  labelFloor(context, sheet, project);
}

function rasterize({ image: { width, height, data: pixels }, depth, stencil, scale }, a, b, c) {
  const area = (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
  const left = Math.max(0, Math.ceil(Math.min(a.x, b.x, c.x)));
  const right = Math.min(width - 1, Math.max(a.x, b.x, c.x));
  const bottom = Math.min(height - 1, Math.max(a.y, b.y, c.y));
  for (let y = Math.max(0, Math.ceil(Math.min(a.y, b.y, c.y))); y <= bottom; y++) {
    for (let x = left; x <= right; x++) {
      const q = ((x - a.x) * (c.y - a.y) - (c.x - a.x) * (y - a.y)) / area;
      const r = ((b.x - a.x) * (y - a.y) - (x - a.x) * (b.y - a.y)) / area;
      const p = 1 - q - r;
      if (!(p >= -1e-9 && q >= -1e-9 && r >= -1e-9)) continue;
      const k = y * width + x;
      const near = p * a.near + q * b.near + r * c.near;
      if (near <= depth[k]) continue;
      const texel = 4 * (Math.round((STENCIL - 1) * (p * a.t + q * b.t + r * c.t)) * STENCIL + Math.round((STENCIL - 1) * (p * a.s + q * b.s + r * c.s)));
      if (stencil[texel + 3] < 128) continue;
      depth[k] = near;
      const brightness = ((p * a.brightness + q * b.brightness + r * c.brightness) * stencil[texel]) / 255;
      scale.paint(pixels, k, p * a.level + q * b.level + r * c.level, brightness);
    }
  }
}

// drawFloor draws the bottom of the box with the domain on it, and the two walls that are behind.
function drawFloor(context, sheet, project) {
  const rule = '#c9ced6';
  const [s, t] = [project(1, 0, 0)[2] < project(0, 0, 0)[2], project(0, 1, 0)[2] < project(0, 0, 0)[2]].map(Number);
  for (const level of [0, 0.25, 0.5, 0.75, 1]) {
    strokeLine(context, level % 1 ? '#e9ecf0' : rule, project(1 - s, t, level), project(s, t, level), project(s, 1 - t, level));
  }
  for (const [a, b] of [[1 - s, t], [s, t], [s, 1 - t]]) strokeLine(context, rule, project(a, b, 0), project(a, b, 1));
  strokeLine(context, rule, project(1 - s, t, 0), project(1 - s, 1 - t, 0), project(s, 1 - t, 0));
  for (const loop of sheet.outline) strokeLine(context, '#9aa2ae', ...loop.map(([a, b]) => project(a, b, 0)));
}

// labelFloor names the two edges of the floor that are in front, and their ends.
function labelFloor(context, sheet, project) {
  [(along, out) => project(along, out, 0), (along, out) => project(out, along, 0)].forEach((at, a) => {
    const edge = Number(at(0, 1)[2] > at(0, 0)[2]);
    const [near, far] = [at(0.5, edge), at(0.5, 1 - edge)];
    const length = Math.hypot(near[0] - far[0], near[1] - far[1]) || 1;
    const put = (text, along, gap, size) => {
      const [x, y] = at(along, edge).map((v, i) => v + (gap * (near[i] - far[i])) / length);
      write(context, text, x, y + 3, 'center', size);
    };
    put(sheet.names[a], 0.5, 24, 14);
    sheet.box[a].forEach((end, i) => put(format(end, 3), i, 16, 11));
  });
}
