// Ties the parts together: the chosen label, the keys, and playing.

let current = null;
let timer = null;

const solution = new SolutionView();
const diagram = new Diagram(choose, () => {
  showTable(diagram.names, choose);
  markRow(current);
});

function choose(label) {
  current = label;
  diagram.choose(label);
  markRow(label);
  showDetails(label);
  solution.show(label);
  $('previous').disabled = label === data.labels[0];
  $('next').disabled = label === data.labels.at(-1);
}

function step(by) {
  const next = data.labels[clamp(data.labels.indexOf(current) + by, 0, data.labels.length - 1)];
  if (next && next !== current) choose(next);
}

function pause() {
  clearInterval(timer);
  timer = null;
  $('play').textContent = 'Play';
}

// play steps to the end of the branch, from its start if it is at the end already.
function play() {
  if (timer || !current) return pause();
  const run = () => data.labels.filter((label) => titleOf(data.curves[label.curve]) === titleOf(data.curves[current.curve]));
  if (current === run().at(-1)) choose(run()[0]);
  $('play').textContent = 'Pause';
  timer = setInterval(() => {
    const next = run()[run().indexOf(current) + 1];
    if (next) choose(next);
    else pause();
  }, clamp(5000 / run().length, 50, 500));
}

$('previous').onclick = () => step(-1);
$('next').onclick = () => step(1);
$('play').onclick = play;

// Left and right always step, also while a list has the focus; other keys stay with the controls that use them.
addEventListener('keydown', (event) => {
  const { key, target } = event;
  if (event.altKey || event.ctrlKey || event.metaKey || target.type === 'range') return;
  const steps = { ArrowLeft: -1, ArrowRight: 1 };
  if (!target.matches?.('select')) Object.assign(steps, { ArrowUp: -1, ArrowDown: 1, Home: -Infinity, End: Infinity });
  if (key in steps) {
    pause();
    step(steps[key]);
  } else if (key === ' ' && !target.matches?.('button, input, select')) {
    play();
  } else {
    return;
  }
  event.preventDefault();
});
new ResizeObserver(() => current && showSpectrum(current)).observe($('details'));

diagram.useAxesOf(data.curves[0]);
// Open at the most special point whose solution has something to show.
const varied = ({ label }) => label.picture?.solution.fields.some((field) => !field.flat);
const first = (diagram.marks.find(varied) ?? diagram.marks[0])?.label ?? data.labels[0];
if (first) choose(first);
