// By way of nutveil/auth, so that the build splits no further chunk off for the other entry points.
export { NutveilError } from '../auth/index.js';
export { backUpMints, fetchMints } from './backup.js';
export { openInbox } from './inbox.js';
export { nostrTransport } from './transport.js';
export type * from './types.js';
