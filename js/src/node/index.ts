// nutveil/node: a durable store for Node.
export { SqliteStore } from './sqlite-store.js';
