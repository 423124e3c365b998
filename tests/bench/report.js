// Turns samples into Markdown.

export function median(samples) {
  const sorted = samples.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const figure = (value) => value.toFixed(Math.abs(value) < 1 ? 2 : Math.abs(value) < 100 ? 1 : 0);
export const spread = (samples) => `${figure(Math.min(...samples))}–${figure(Math.max(...samples))}`;
/** The cells for a median and a spread. */
export const summary = (samples) => [figure(median(samples)), spread(samples)];
export const verdict = (met) => (met ? 'met' : '**missed**');

export function table(title, head, rows) {
  const line = (cells) => `| ${head.map((_, i) => cells[i] ?? '').join(' | ')} |`;
  return [`### ${title}`, '', ...[head, head.map(() => '---'), ...rows].map(line)].join('\n');
}

/** Each of `results` is `{ name, first, warm, reference }`, with Nutveil first. A reference has no target. */
export function comparison(title, results, target) {
  const ours = median(results[0].warm);
  const rows = results.map(({ name, first, warm, reference }, index) => {
    const ratio = median(warm) / ours;
    const times = [name, figure(first), ...summary(warm)];
    if (index === 0) return times;
    return [...times, `${figure(ratio)}×`, ...(reference ? [] : [`≥ ${target}×`, verdict(ratio >= target)])];
  });
  return table(title, ['Library', 'First call', 'Warm median', 'Spread', 'Ratio', 'Target', 'Result'], rows);
}
