// Turns samples into Markdown.

export function median(samples) {
  const sorted = samples.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function figure(value) {
  const digits = Math.abs(value) < 1 ? 2 : Math.abs(value) < 100 ? 1 : 0;
  return value.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

export const spread = (samples) => `${figure(Math.min(...samples))}–${figure(Math.max(...samples))}`;
/** The cells for a median and a spread. */
export const summary = (samples) => [figure(median(samples)), spread(samples)];
export const verdict = (met) => (met ? 'met' : '**missed**');

function grid(head, rows) {
  const line = (cells) => `| ${head.map((_, i) => cells[i] ?? '').join(' | ')} |`;
  return [head, head.map(() => '---'), ...rows].map(line).join('\n');
}

export const table = (title, head, rows) => `### ${title}\n\n${grid(head, rows)}`;

const timeOf = ({ times }) => `${figure(median(times))} (${spread(times)})`;
const ratioOf = (peer, ours) => median(peer.times) / median(ours.times);

function againstCashuTs({ work, results: [ours, peer], target }) {
  const ratio = ratioOf(peer, ours);
  const judged = target && `${target}×, ${verdict(ratio >= target)}`;
  const first = ours.first && `${figure(ours.first)}; ${figure(peer.first)}`;
  return [work, timeOf(ours), timeOf(peer), `${figure(ratio)}×`, judged, first];
}

function againstOthers({ work, results: [ours, , ...others] }) {
  return others.map((other, i) => [
    i === 0 ? work : '',
    other.name,
    timeOf(other),
    `${figure(ratioOf(other, ours))}×`,
  ]);
}

/**
 * The figures as docs/performance.md shows them. An outcome is a table, or `{ work, results, target }`,
 * whose results are Nutveil's, those of cashu-ts, and then any others.
 */
export function report(outcomes) {
  const tables = outcomes.filter((outcome) => typeof outcome === 'string');
  const comparisons = outcomes.filter((outcome) => outcome.results);
  const others = comparisons.flatMap(againstOthers);
  const head = ['Work', 'Nutveil', 'cashu-ts', 'Ratio', 'Target', 'First call: Nutveil; cashu-ts'];
  return [
    comparisons.length > 0 && `## Against cashu-ts\n\n${grid(head, comparisons.map(againstCashuTs))}`,
    others.length > 0 && table('Against other ways', ['Work', 'Compared with', 'Its time', 'Ratio'], others),
    tables.length > 0 && '## The wallet',
    ...tables,
  ]
    .filter(Boolean)
    .join('\n\n');
}
