// Reads a WebAssembly module as Go's linker writes it, and writes it again.

const HEADER_LENGTH = 8;
const [CUSTOM, CODE, DATA] = [0, 10, 11];
const FUNCTION_NAMES = 1;
const I32_CONST = 0x41;
const END = 0x0b;
/** A run of zeros this long is left out of the file, since memory starts as zeros. */
const GAP = Buffer.alloc(16_384);

class Reader {
  constructor(bytes) {
    this.bytes = bytes;
    this.at = 0;
  }
  number() {
    for (let n = 0, scale = 1; this.at < this.bytes.length; scale *= 128) {
      const byte = this.bytes[this.at++];
      n += (byte & 127) * scale;
      if (byte < 128) return n;
    }
    throw new Error('core.wasm is cut off.');
  }
  expect(number) {
    if (this.number() !== number) throw new Error("core.wasm is not laid out as Go's linker writes it.");
  }
  sized() {
    const length = this.number();
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }
  list(read) {
    return Array.from({ length: this.number() }, () => read(this));
  }
}

/** LEB128, with the top bit clear so that it is the same number signed or unsigned. */
const leb = (n) => (n < 64 ? [n] : [(n & 127) | 128, ...leb(n >>> 7)]);
const sized = (bytes) => Buffer.concat([Buffer.from(leb(bytes.length)), bytes]);
const list = (items) => Buffer.concat([Buffer.from(leb(items.length)), ...items]);

function readNames(customSections) {
  const section = customSections.map((bytes) => new Reader(bytes)).find((r) => `${r.sized()}` === 'name');
  if (!section) throw new Error('core.wasm has no function names. Build it without -s.');
  section.expect(FUNCTION_NAMES);
  return new Reader(section.sized()).list((r) => [r.number(), `${r.sized()}`][1]);
}

function readMemory(section) {
  const segments = new Reader(section).list((r) => {
    r.expect(0);
    r.expect(I32_CONST);
    const offset = r.number();
    r.expect(END);
    return { offset, bytes: r.sized() };
  });
  const memory = Buffer.alloc(segments.at(-1).offset + segments.at(-1).bytes.length);
  for (const { offset, bytes } of segments) memory.set(bytes, offset);
  return memory;
}

/** The linker cuts the data at every few zeros, into tens of thousands of segments whose offsets barely compress. */
function writeMemory(memory) {
  const segments = [];
  for (let start = 0; start < memory.length; start++) {
    if (memory[start] === 0) continue;
    const gap = memory.indexOf(GAP, start);
    const end = gap < 0 ? memory.length : gap;
    const head = Buffer.from([0, I32_CONST, ...leb(start), END]);
    segments.push(Buffer.concat([head, sized(memory.subarray(start, end))]));
    start = end;
  }
  return list(segments);
}

/** Gives the `functions`, each a name and a body, and the first contents of `memory`. Both may be changed. */
export function readModule(wasm) {
  const sections = [];
  for (const r = new Reader(wasm.subarray(HEADER_LENGTH)); r.at < r.bytes.length; ) {
    sections.push({ id: r.number(), bytes: r.sized() });
  }
  const contents = (wanted) => sections.filter(({ id }) => id === wanted).map(({ bytes }) => bytes);
  const names = readNames(contents(CUSTOM));
  const bodies = new Reader(contents(CODE)[0]).list((r) => r.sized());
  if (names.length !== bodies.length) throw new Error('core.wasm does not name each function once.');
  return {
    header: wasm.subarray(0, HEADER_LENGTH),
    sections: sections.filter(({ id }) => id !== CUSTOM),
    functions: bodies.map((body, i) => ({ name: names[i], body })),
    memory: readMemory(contents(DATA)[0]),
  };
}

/** Leaves out the names, and every other custom section. */
export function writeModule({ header, sections, functions, memory }) {
  const changed = { [CODE]: list(functions.map(({ body }) => sized(body))), [DATA]: writeMemory(memory) };
  const written = sections.flatMap(({ id, bytes }) => [Buffer.from([id]), sized(changed[id] ?? bytes)]);
  return Buffer.concat([header, ...written]);
}
