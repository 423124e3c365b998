// Reads QR codes from the camera. The decoder is a library, since only some browsers have BarcodeDetector.
const PAUSE = 50;

const REFUSALS: Record<string, string> = {
  NotAllowedError:
    'This page may not use the camera. Allow it in the browser’s site settings, or paste the text.',
  NotFoundError: 'This device has no camera. Paste the text instead.',
  NotReadableError: 'The camera does not start. Another app may be using it.',
};

async function openCamera(): Promise<MediaStream> {
  if (!navigator.mediaDevices) throw new Error('The camera needs a page on https. Paste the text instead.');
  const video = { facingMode: 'environment', width: { ideal: 1280 } };
  return navigator.mediaDevices.getUserMedia({ video }).catch((error: Error) => {
    throw new Error(REFUSALS[error.name] ?? `The camera does not start: ${error.message}`);
  });
}

/** Shows the camera in `video` and gives each code that it sees. Leaving the loop, or `signal`, turns it off. */
export async function* codesInView(video: HTMLVideoElement, signal: AbortSignal): AsyncGenerator<string> {
  const { decodeQR } = await import('qr/decode.js');
  if (signal.aborted) return;
  const stream = await openCamera();
  const canvas = document.createElement('canvas');
  const context = canvas.getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;
  function look(): string | undefined {
    const { videoWidth: width, videoHeight: height } = video;
    if (width === 0) return undefined;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.drawImage(video, 0, 0);
    try {
      return decodeQR(context.getImageData(0, 0, width, height));
    } catch {
      return undefined; // no code in this picture
    }
  }

  try {
    video.srcObject = stream;
    // It rejects if the dialog closes first.
    video.play().catch(() => {});
    while (!signal.aborted) {
      if (!stream.active) throw new Error('The camera has stopped.');
      const code = look();
      if (code) yield code;
      await new Promise((resolve) => setTimeout(resolve, PAUSE));
    }
  } finally {
    for (const track of stream.getTracks()) track.stop();
  }
}
