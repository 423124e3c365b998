// Go keeps a file and a line for every instruction, to print in a crash report. The core writes its
// reports nowhere. The layout is that of pcHeader and _func in Go's runtime.

/** The layout's version, padding, and the sizes of an instruction and a pointer. */
const HEADER = Buffer.from('f1ffffff00000108', 'hex');
const [COUNT, VALUE_TABLES, FUNCTIONS] = [8, 56, 64];
const [STACK_TABLE, FILE_TABLE, LINE_TABLE, OTHER_COUNT, START_LINE, OTHER_TABLES] = [16, 20, 24, 28, 36, 44];

/** A table is pairs of varints, up to a zero at the start of any pair but the first. */
function endOfTable(tables, start) {
  let at = start;
  do {
    for (let ended = 0; ended < 2; at++) if (!(tables[at] & 128)) ended++;
  } while (tables[at]);
  return at + 1;
}

/** Keeps the tables that the collector and `recover` read. With another layout, the binary is only larger. */
export function dropLineTables({ functions, memory }) {
  const start = memory.indexOf(HEADER);
  const field = (offset) => memory.readUInt32LE(start + offset);
  if (start < 0 || field(COUNT) !== functions.length) return;
  const tables = memory.subarray(start + field(VALUE_TABLES), start + field(FUNCTIONS));
  const index = memory.subarray(start + field(FUNCTIONS));
  const kept = Buffer.alloc(tables.length);
  // Offset 0 means that there is no table.
  const moved = new Map([[0, 0]]);
  let length = 1;
  for (let i = 0; i < functions.length; i++) {
    const record = index.subarray(index.readUInt32LE(8 * i + 4));
    for (const at of [FILE_TABLE, LINE_TABLE, START_LINE]) record.writeUInt32LE(0, at);
    const others = Array.from({ length: record.readUInt32LE(OTHER_COUNT) }, (_, n) => OTHER_TABLES + 4 * n);
    for (const at of [STACK_TABLE, ...others]) {
      const offset = record.readUInt32LE(at);
      if (!moved.has(offset)) {
        moved.set(offset, length);
        length += tables.copy(kept, length, offset, endOfTable(tables, offset));
      }
      record.writeUInt32LE(moved.get(offset), at);
    }
  }
  tables.set(kept);
}
