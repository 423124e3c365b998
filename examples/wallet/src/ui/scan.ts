import { QrReader } from 'nutveil/qr';
import { explain } from '../errors.js';
import { problemLine } from './actions.js';
import { codesInView } from './camera.js';
import { openDialog } from './dialog.js';
import { h } from './dom.js';

/** Gives the text of a still or animated code, or nothing if the user gives up. */
export async function scan(): Promise<string | undefined> {
  const dialog = openDialog('Scan', { onTop: true });
  const video = h('video', { class: 'camera', playsinline: true, 'aria-label': 'What the camera sees' });
  video.muted = true;
  const bar = h('progress', { max: 1, hidden: true, 'aria-label': 'Frames read' });
  const status = h('p', { class: 'hint centred', role: 'status' }, 'Point the camera at a QR code.');
  const problem = problemLine();
  dialog.show(video, bar, status, problem);

  const reader = new QrReader();
  function read(code: string): string | undefined {
    try {
      const { progress, text } = reader.read(code);
      bar.value = progress;
      if (bar.hidden) status.textContent = 'This code is animated. Hold the camera on it.';
      bar.hidden = false;
      return text;
    } catch (error) {
      // A later frame, or another code, may still be good.
      if (problem.textContent !== explain(error)) problem.textContent = explain(error);
      return undefined;
    }
  }

  try {
    for await (const code of codesInView(video, dialog.closed)) {
      const text = read(code);
      if (text === undefined) continue;
      dialog.close();
      return text;
    }
  } catch (error) {
    for (const element of [video, bar, status]) element.remove();
    problem.textContent = explain(error);
  }
  return undefined;
}
