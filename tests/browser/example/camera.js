// A canvas in place of the camera. It sees the QR code that the page showed, as the page drew it.

/** Records each code that the page draws from now on. The result waits for the first `count`, and gives their outlines. */
export async function startFilming({ page }) {
  const film = await page.evaluateHandle(() => {
    const frames = new Map();
    new MutationObserver(() => {
      const code = document.querySelector('dialog .qr');
      if (code) frames.set(code.firstChild.getAttribute('d'), code.viewBox.baseVal.width);
    }).observe(document.body, { childList: true, subtree: true });
    return frames;
  });
  return async (count) => {
    await page.waitForFunction(([frames, count]) => frames.size >= count, [film, count], { polling: 50 });
    return film.evaluate((frames, count) => [...frames].slice(0, count), count);
  };
}

/** The camera shows the frames in turn, tilted on a grey ground. In the page, `cameraStream` is its last stream. */
export function pointCamera({ page }, frames) {
  return page.evaluate((frames) => {
    navigator.mediaDevices.getUserMedia = async () => {
      const canvas = Object.assign(document.createElement('canvas'), { width: 640, height: 560 });
      const context = canvas.getContext('2d');
      const stream = canvas.captureStream();
      let shown = 0;
      const timer = setInterval(() => {
        if (!stream.active) return clearInterval(timer);
        context.resetTransform();
        context.fillStyle = '#777';
        context.fillRect(0, 0, canvas.width, canvas.height);
        if (frames.length === 0) return;
        const [outline, size] = frames[shown++ % frames.length];
        context.translate(110, 20);
        context.rotate(0.07);
        context.scale(480 / size, 480 / size);
        context.fillStyle = '#eee';
        context.fillRect(0, 0, size, size);
        context.fillStyle = '#222';
        context.fill(new Path2D(outline));
      }, 110);
      globalThis.cameraStream = stream;
      return stream;
    };
  }, frames);
}

export function cameraIsOff({ page }) {
  return page.waitForFunction(() => globalThis.cameraStream?.active === false);
}
