// A process that runs the functions that its parent sends.
import * as nutveil from 'nutveil';
import { SqliteStore } from 'nutveil/node';

Object.assign(globalThis, { nutveil, SqliteStore });
process.on('disconnect', () => process.exit());
process.on('message', async ({ id, source, args }) => {
  try {
    process.send({ id, value: await new Function(`return ${source}`)()(...args) });
  } catch ({ name, code, message }) {
    process.send({ id, error: { name, code, message } });
  }
});
