import { type Core, loadCore } from 'nutveil/core';

let core: Core | undefined;

/** Loaded at first use. To share the wallet's, the page would have to wait for it before it shows the balance. */
export async function getCore(): Promise<Core> {
  core ??= await loadCore();
  return core;
}
