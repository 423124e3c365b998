import type { QrFrames } from 'nutveil/qr';
import { encode } from 'uqr';
import { button } from './actions.js';
import { h, svg } from './dom.js';

const FRAME_TIME = 200;

export function qrCode(frames: QrFrames, label: string): Element {
  return frames.count === 1 ? still(frames.next(), label) : animated(frames, label);
}

function still(text: string, label: string): SVGElement {
  const code = svg('svg', { class: 'qr', role: 'img', 'aria-label': label });
  draw(code, text);
  return code;
}

function draw(code: SVGElement, text: string): void {
  const { data, size } = encode(text, { border: 4 });
  const squares = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')));
  code.setAttribute('viewBox', `0 0 ${size} ${size}`);
  code.replaceChildren(svg('path', { d: squares.join('') }));
}

/** Shows a long text frame by frame (NUT-16), for as long as it is on the page. */
function animated(frames: QrFrames, label: string): HTMLElement {
  // Capitals make a coarser code, and a frame means the same in them.
  const next = () => frames.next().toUpperCase();
  const code = still(next(), `Animated ${label}`);
  let isPaused = false;
  const timer = setInterval(() => {
    if (!code.isConnected) clearInterval(timer);
    else if (!isPaused) draw(code, next());
  }, FRAME_TIME);
  const name = new Text('Pause');
  function toggle(): void {
    isPaused = !isPaused;
    name.data = isPaused ? 'Play' : 'Pause';
  }
  const hint = h('p', { class: 'hint' }, 'Hold the camera on it until it is read.');
  return h(
    'div',
    { class: 'stack tight' },
    code,
    h('div', { class: 'spread' }, hint, button(name, toggle, { look: 'small' })),
  );
}
