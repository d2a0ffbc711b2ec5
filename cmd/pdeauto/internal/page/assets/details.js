// What is known of a label in words and numbers: facts, eigenvalues, commands, and the table of all.

function showDetails(label) {
  const curve = data.curves[label.curve];
  $('heading').replaceChildren(label.name, element('small', {}, `${data.markers[label.kind].meaning} · label ${label.label} · ${curve.title}`));
  $('facts').replaceChildren(...factsOf(label, curve).flatMap(([name, value, style = '']) => [element('dt', {}, name), element('dd', { class: style }, value)]));
  showEigenvalues(label);
  $('commands').replaceChildren(...(label.commands ?? []).flatMap(({ purpose, text }) => {
    const code = element('code', {}, text);
    const copy = element('button', {}, 'Copy');
    copy.onclick = () => {
      getSelection().selectAllChildren(code);
      navigator.clipboard?.writeText(text).then(() => (copy.textContent = 'Copied'), () => {}); // selected all the same
    };
    return [element('span', { class: 'faint' }, purpose), code, copy];
  }));
}

function factsOf(label, curve) {
  const fact = (column) => [column.name, format(valueAt(column, label.row), 11)];
  const leading = curve.columns.filter((column) => column.name === curve.x || column.name === curve.y);
  const { picture } = label;
  return [
    ...leading.map(fact),
    ...(label.errors ?? []).map(({ name, value }) => [`error of ${name}`, `≈ ${format(value, 2)}`]),
    label.artefact && ['artefact', 'vanishes on a finer mesh', 'alarm'],
    label.multiplicity > 1 && ['multiplicity', String(label.multiplicity)],
    label.omega && ['omega', format(label.omega)],
    label.unstable >= 0 && ['unstable', String(label.unstable), label.unstable ? 'alarm' : ''],
    ...curve.columns.filter((column) => !leading.includes(column) && !column.remark).map(fact),
    picture && ['elements', `${picture.elements}, NCOL ${picture.order}`],
  ].filter(Boolean);
}

// showEigenvalues lists them, a conjugate pair on one line, and plots them in the complex plane.
function showEigenvalues({ eigenvalues, unstable }) {
  const values = eigenvalues ?? [];
  const reach = Math.max(1e-300, ...values.map((value) => Math.hypot(...value)));
  const growing = (re, i) => i < unstable && re > 0;
  const paired = (re, im) => values.some((other) => Math.hypot(other[0] - re, other[1] + im) <= 1e-6 * Math.abs(im));
  const items = values.flatMap(([re, im], i) => {
    if (im < 0 && paired(re, im)) return [];
    const text = format(re, Math.abs(re) < 1e-7 * reach ? 2 : 6) + (im ? ` ± ${format(Math.abs(im), 6)} i` : '');
    return [element('li', { class: growing(re, i) ? 'alarm' : '' }, text)];
  });
  $('eigenvalues').replaceChildren(...(items.length ? items : [element('li', { class: 'faint' }, 'None were stored.')]));
  const { context, width, height } = clearCanvas($('plane'));
  if (!items.length || width < 50) return;
  const across = padded(spanOf([0, ...values.map(([re]) => re)]), 0.12);
  const top = 1.25 * Math.max(...values.map(([, im]) => Math.abs(im))) || 1;
  const place = (re, im) => [width * fraction(across, re), (height / 2) * (1 - im / top)];
  const [zero] = place(0, 0);
  context.fillStyle = '#fdf0f0';
  context.fillRect(zero, 0, width, height);
  strokeLine(context, '#9aa2ae', [0, height / 2], [width, height / 2]);
  strokeLine(context, '#9aa2ae', [zero, 0], [zero, height]);
  write(context, 'Re', 0, height / 2 + 12, 'left', 10);
  write(context, 'Im', zero > 20 ? zero - 3 : zero + 15, 6, 'right', 10);
  values.forEach(([re, im], i) => {
    context.beginPath();
    context.arc(...place(re, im), 3, 0, 2 * Math.PI);
    context.fillStyle = growing(re, i) ? '#c01c28' : '#1f5fa8';
    context.fill();
  });
}

// showTable lists all the labels, with the columns on the diagram's axes.
function showTable(names, onChoose) {
  const cells = (tag, contents) => contents.map((content) => element(tag, {}, ...[content].flat()));
  const body = element('tbody');
  for (const label of data.labels) {
    const curve = data.curves[label.curve];
    const values = names.map((name) => columnOf(curve, name)).map((column) => (column ? format(valueAt(column, label.row)) : ''));
    const error = label.artefact ? 'artefact' : label.errors ? format(label.errors[0].value, 2) : '';
    const contents = [String(label.label), [markerIcon(label.kind), label.name], curve.title, ...values, label.unstable < 0 ? '' : String(label.unstable), error];
    const row = element('tr', { 'data-label': label.label }, ...cells('td', contents));
    row.onclick = () => onChoose(label);
    body.append(row);
  }
  $('labels').replaceChildren(element('thead', {}, element('tr', {}, ...cells('th', ['label', 'point', 'branch', ...names, 'unstable', 'error']))), body);
}

// markRow highlights a label's row, and scrolls the table, but not the page, to it.
function markRow(label) {
  $('labels').querySelector('[aria-selected]')?.removeAttribute('aria-selected');
  const row = $('labels').tBodies[0].rows[data.labels.indexOf(label)];
  if (!row) return;
  row.setAttribute('aria-selected', true);
  const card = $('table-card');
  card.scrollTop = clamp(card.scrollTop, row.offsetTop + row.offsetHeight - card.clientHeight, row.offsetTop - $('labels').tHead.offsetHeight);
}
