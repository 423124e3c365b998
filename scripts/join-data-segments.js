// Go's linker cuts a module's data at every run of zeros, into some 45,000 segments whose offsets
// barely compress. One segment, zeros included, gives the same memory and a smaller download.

const HEADER_LENGTH = 8;
const DATA_SECTION = 11;
const I32_CONST = 0x41;
const END = 0x0b;

/** LEB128 in five bytes, which is valid both signed and unsigned below 2^31. */
const leb = (n) => [0, 7, 14, 21, 28].map((shift) => ((n >> shift) & 127) | (shift < 28 ? 128 : 0));

export function joinDataSegments(wasm) {
  let at = HEADER_LENGTH;
  const number = () => {
    for (let n = 0, scale = 1; ; scale *= 128) {
      const byte = wasm[at++];
      n += (byte & 127) * scale;
      if (byte < 128) return n;
    }
  };
  const expect = (byte) => {
    if (wasm[at++] !== byte) throw new Error("core.wasm's data is not laid out as Go's linker writes it.");
  };
  while (wasm[at] !== DATA_SECTION) {
    if (at++ >= wasm.length) throw new Error('core.wasm has no data section.');
    const length = number();
    at += length;
  }
  const before = wasm.subarray(0, at++);
  number();
  const segments = Array.from({ length: number() }, () => {
    expect(0);
    expect(I32_CONST);
    const offset = number();
    expect(END);
    const length = number();
    at += length;
    return { offset, bytes: wasm.subarray(at - length, at) };
  });
  const start = segments[0].offset;
  const data = new Uint8Array(segments.at(-1).offset + segments.at(-1).bytes.length - start);
  for (const { offset, bytes } of segments) data.set(bytes, offset - start);
  const head = [1, 0, I32_CONST, ...leb(start), END, ...leb(data.length)];
  const opening = Uint8Array.from([DATA_SECTION, ...leb(head.length + data.length), ...head]);
  return Buffer.concat([before, opening, data, wasm.subarray(at)]);
}
