// nutveil/qr: animated QR codes (NUT-16), as the texts of their frames.
export { QrFrames, type QrFramesOptions } from './frames.js';
export { QrReader, type QrReading } from './reader.js';
