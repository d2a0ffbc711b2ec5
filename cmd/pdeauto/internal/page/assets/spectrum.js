// The leading eigenvalues of a steady state, or the multipliers of an orbit: a list, and the complex plane.

// complexText gives fewer digits to a real part that is next to nothing beside the size.
function complexText([re, im], digits, size, sign = im < 0 ? '−' : '+') {
  return format(re, Math.abs(re) < 1e-7 * size ? 2 : digits) + (im ? ` ${sign} ${format(Math.abs(im), digits)} i` : '');
}

// conjugate reports whether two values are equal but for the signs of their imaginary parts.
const conjugate = ([a, b], [c, d]) => Math.hypot(a - c, Math.abs(b) - Math.abs(d)) <= 1e-6 * Math.hypot(a, b);

// showSpectrum lists a conjugate pair on one line. A click on a value shows its eigenfunction, if that is stored.
function showSpectrum(label) {
  const { periodic } = data.curves[label.curve];
  const values = (periodic ? label.multipliers : label.eigenvalues) ?? [];
  const reach = Math.max(1e-300, ...values.map((value) => Math.hypot(...value)));
  const growing = ([re, im], i) => i < label.unstable && (periodic ? Math.hypot(re, im) > 1 : re > 0);
  const items = values.flatMap(([re, im], i) => {
    if (im < 0 && values.some((other) => other[1] > 0 && conjugate([re, im], other))) return [];
    const item = element('li', { class: growing([re, im], i) ? 'alarm' : '' }, complexText([re, im], periodic ? 4 : 6, reach, '±'));
    const mode = label.picture?.modes?.findIndex(({ value }) => conjugate([re, im], value)) ?? -1;
    if (mode >= 0) {
      item.classList.add('link');
      Object.assign(item, { title: 'Show the eigenfunction', onclick: () => solution.useSubject(String(mode)) });
    }
    return [item];
  });
  $('spectrum-title').textContent = periodic ? 'Leading multipliers' : 'Leading eigenvalues';
  $('eigenvalues').replaceChildren(...(items.length ? items : [element('li', { class: 'faint' }, 'None were stored.')]));
  const { context, width, height } = clearCanvas($('plane'));
  if (!items.length || width < 50) return;
  const place = (periodic ? drawUnitCircle : drawHalfPlane)(context, values, width, height);
  values.forEach((value, i) => {
    const [x, y, beyond] = place(...value);
    context.beginPath();
    context.arc(x, y, 3, 0, 2 * Math.PI);
    context.fillStyle = context.strokeStyle = growing(value, i) ? '#c01c28' : '#1f5fa8';
    context[beyond ? 'stroke' : 'fill']();
  });
}

// drawHalfPlane shades the unstable side, and returns the place of a value.
function drawHalfPlane(context, values, width, height) {
  const across = padded(spanOf([0, ...values.map(([re]) => re)]), 0.12);
  const top = 1.25 * Math.max(...values.map(([, im]) => Math.abs(im))) || 1;
  const place = (re, im) => [width * fraction(across, re), (height / 2) * (1 - im / top)];
  const [zero] = place(0, 0);
  context.fillStyle = '#fdf0f0';
  context.fillRect(zero, 0, width, height);
  drawComplexAxes(context, zero, width, height);
  return place;
}

// drawUnitCircle does the same for multipliers. One that is too far out to draw
// is moved in along its ray, and marked as beyond.
function drawUnitCircle(context, values, width, height) {
  const farthest = clamp(Math.max(...values.map((value) => Math.hypot(...value))), 1.15, 1.8);
  const unit = (Math.min(width, height) / 2 - 5) / farthest;
  context.fillStyle = '#fdf0f0';
  context.fillRect(0, 0, width, height);
  context.beginPath();
  context.arc(width / 2, height / 2, unit, 0, 2 * Math.PI);
  Object.assign(context, { fillStyle: '#fff', strokeStyle: INK });
  context.fill();
  context.stroke();
  drawComplexAxes(context, width / 2, width, height);
  return (re, im) => {
    const shrink = Math.min(1, farthest / Math.hypot(re, im));
    return [width / 2 + unit * shrink * re, height / 2 - unit * shrink * im, shrink < 1];
  };
}

function drawComplexAxes(context, zero, width, height) {
  strokeLine(context, '#9aa2ae', [0, height / 2], [width, height / 2]);
  strokeLine(context, '#9aa2ae', [zero, 0], [zero, height]);
  write(context, 'Re', 0, height / 2 + 12, 'left', 10);
  write(context, 'Im', zero > 20 ? zero - 3 : zero + 15, 6, 'right', 10);
}
