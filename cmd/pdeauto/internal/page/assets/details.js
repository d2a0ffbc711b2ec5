// What is known of a label in words and numbers: facts, commands, and the table of all.

function showDetails(label) {
  const curve = data.curves[label.curve];
  $('heading').replaceChildren(label.name, element('small', {}, `${data.markers[label.kind].meaning} · label ${label.label} · ${titleOf(curve)}`));
  $('facts').replaceChildren(...factsOf(label, curve).flatMap(([name, value, style = '']) => [element('dt', {}, name), element('dd', { class: style }, value)]));
  showSpectrum(label);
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
  const leading = curve.columns.filter((column) => column.name === curve.x || column.name === curve.y || column.name === curve.period);
  const { picture } = label;
  return [
    ...leading.map(fact),
    ...(label.errors ?? []).map(({ name, value }) => [`error of ${name}`, `≈ ${format(value, 2)}`]),
    label.noEstimate && ['no estimate', label.noEstimate],
    label.uncertain && ['uncertain', label.uncertain, 'alarm'],
    label.artefact && ['artefact', 'vanishes on a finer mesh', 'alarm'],
    label.multiplicity > 1 && ['multiplicity', String(label.multiplicity)],
    label.criticality && ['criticality', label.criticality],
    label.lyapunov !== undefined && ['lyapunov', format(label.lyapunov ?? NaN)],
    label.angle && ['angle', format(label.angle)],
    label.omega && ['omega', format(label.omega)],
    label.unstable >= 0 && ['unstable', String(label.unstable), label.unstable ? 'alarm' : ''],
    ...curve.columns.filter((column) => !leading.includes(column) && !column.remark).map(fact),
    picture && ['elements', `${picture.elements}, NCOL ${picture.order}`],
  ].filter(Boolean);
}

// showTable lists all the labels, with the columns on the diagram's axes.
function showTable(names, onChoose) {
  const cells = (tag, contents) => contents.map((content) => element(tag, {}, ...[content].flat()));
  const body = element('tbody');
  for (const label of data.labels) {
    const curve = data.curves[label.curve];
    const values = names.map((name) => columnOf(curve, name)).map((column) => (column ? format(valueAt(column, label.row)) : ''));
    const error = label.artefact ? 'artefact' : label.errors ? format(label.errors[0].value, 2) : '';
    const contents = [String(label.label), [markerIcon(label.kind), label.name], titleOf(curve), ...values, label.unstable < 0 ? '' : label.unstable + (label.uncertain ? '?' : ''), error];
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
