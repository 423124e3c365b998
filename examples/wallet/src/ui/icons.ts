import { svg } from './dom.js';

const RING = 'M3 12a9 9 0 1 0 18 0 9 9 0 1 0-18 0';

/** Strokes on a grid of 24. */
const PATHS = {
  plus: 'M12 5v14M5 12h14',
  up: 'M7 17 17 7M8 7h9v9',
  down: 'M17 7 7 17M16 17H7V8',
  bolt: 'M13 3 5 13.5h6L10.5 21 19 10.5h-6z',
  undo: 'M8 5 4 9l4 4M4 9h10.5a5 5 0 0 1 0 10H10',
  check: 'm5 12.5 4.5 4.5L19 7.5',
  close: 'M6 6l12 12M18 6 6 18',
  next: 'm9.5 6 6 6-6 6',
  copy: 'M11 9h7a2 2 0 0 1 2 2v7a2 2 0 0 1-2 2h-7a2 2 0 0 1-2-2v-7a2 2 0 0 1 2-2M5 15a2 2 0 0 1-1-2V6a2 2 0 0 1 2-2h7a2 2 0 0 1 2 1',
  clock: `${RING}M12 7.5V12l3 2`,
  alert: `${RING}M12 7.5v5M12 16.2v.1`,
  globe: `${RING}M3 12h18M12 3c-5 5-5 13 0 18 5-5 5-13 0-18`,
  mask: 'M3 8c3-1.5 6-1 9 .5 3-1.5 6-2 9-.5 0 6-2 9-5 9-2 0-3-2-4-2s-2 2-4 2c-3 0-5-3-5-9M7 11.5l2 .7M17 11.5l-2 .7',
  user: 'M8 8a4 4 0 1 0 8 0 4 4 0 1 0-8 0M5 20c.5-3.5 3.5-5 7-5s6.5 1.5 7 5',
  key: 'M4 15.5a4.5 4.5 0 1 0 9 0 4.5 4.5 0 1 0-9 0M11.7 12.3 20 4M16.5 7.5l3 3',
  mint: 'M4 9l8-5 8 5zM6.5 12.5v4M12 12.5v4M17.5 12.5v4M4 20h16',
  wallet: 'M4 7v10a2 2 0 0 0 2 2h14V9H6a2 2 0 0 1 0-4h11M16 14h.1',
  sliders: 'M4 8h9M17 8h3M4 16h3M11 16h9M13 8a2 2 0 1 0 4 0 2 2 0 1 0-4 0M7 16a2 2 0 1 0 4 0 2 2 0 1 0-4 0',
  leave: 'M10 4H6a2 2 0 0 0-2 2v12a2 2 0 0 0 2 2h4M10 12h10M16 8l4 4-4 4',
  swap: 'M16 4l4 4-4 4M20 8H6M8 20l-4-4 4-4M4 16h14',
  scan: 'M4 8V6a2 2 0 0 1 2-2h2M16 4h2a2 2 0 0 1 2 2v2M20 16v2a2 2 0 0 1-2 2h-2M8 20H6a2 2 0 0 1-2-2v-2M7 12h10',
  lock: 'M7 11h10a2 2 0 0 1 2 2v5a2 2 0 0 1-2 2H7a2 2 0 0 1-2-2v-5a2 2 0 0 1 2-2M8 11V8a4 4 0 0 1 8 0v3',
  save: 'M12 4v11M7.5 10.5 12 15l4.5-4.5M5 20h14',
  load: 'M12 15V4M7.5 8.5 12 4l4.5 4.5M5 20h14',
  spark: 'M12 3c1 6 3 8 9 9-6 1-8 3-9 9-1-6-3-8-9-9 6-1 8-3 9-9',
};

export type IconName = keyof typeof PATHS;

export function icon(name: IconName): SVGElement {
  return svg(
    'svg',
    { class: 'icon', viewBox: '0 0 24 24', 'aria-hidden': 'true' },
    svg('path', { d: PATHS[name] }),
  );
}
