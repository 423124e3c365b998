import assert from 'node:assert/strict';
import { test } from 'node:test';
import { QrFrames, QrReader } from 'nutveil/qr';
import { cameraIsOff, pointCamera, startFilming } from '../camera.js';
import { demo } from '../stage.js';

/** How many frames pass until a reader that has missed the first has the text. */
function framesForLatecomer(text) {
  const [frames, reader] = [new QrFrames(text), new QrReader()];
  frames.next();
  for (let count = 2; ; count++) if (reader.read(frames.next()).text) return count;
}

test('animated and still codes go from the screen through the camera, and a refusal is explained', async (t) => {
  const app = await demo.guest(t, '20000');
  const { page } = app;
  const loaded = [];
  page.on('request', (request) => loaded.push(request.url()));
  const hasDecoder = () => loaded.some((url) => url.includes('/decode'));

  const film = await startFilming(app);
  const token = await app.send('16383');
  await app.dialog.getByRole('img', { name: 'Animated QR code of the token' }).waitFor();
  const frames = await film(framesForLatecomer(token));
  await app.click('Pause');
  await app.button('Play').waitFor();
  await app.close();
  assert.equal(hasDecoder(), false);

  for (const [name, words] of [
    ['NotAllowedError', 'may not use the camera'],
    ['NotFoundError', 'has no camera'],
  ]) {
    await page.evaluate((name) => {
      navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException('No.', name));
    }, name);
    await app.click('Scan');
    await app.problem(words);
    await app.close();
  }
  assert.equal(hasDecoder(), true);

  await pointCamera(app, frames.slice(0, 2));
  await app.click('Scan');
  await app.sees('This code is animated');
  const progress = await page.getByRole('progressbar').evaluate((bar) => bar.value);
  assert.ok(progress > 0 && progress < 0.5, `${progress}`);
  await app.close();
  await cameraIsOff(app);

  // The first frame is missed, so later ones must make up for it.
  await pointCamera(app, frames.slice(1));
  await app.click('Scan');
  await app.click('Receive', app.dialog);
  await app.sees('16,381 sat received');
  await cameraIsOff(app);
  await app.close('Done');

  const photo = await startFilming(app);
  await app.askForInvoice('77');
  await pointCamera(app, await photo(1));
  await app.close();
  await app.click('Scan');
  await app.button(/^Pay 77/).waitFor();
  await app.close('Cancel');

  const pasted = new QrFrames(await app.send('31'), { fragmentLength: 80 });
  await app.close();
  const [first, ...rest] = Array.from({ length: pasted.count }, () => pasted.next());
  await app.paste(first.slice(0, -2));
  await app.problem('damaged');
  await app.paste(first);
  await app.sees('Paste its next frame');
  for (const frame of rest) await app.paste(frame);
  await app.click('Receive', app.dialog);
  await app.sees('30 sat received');
});
