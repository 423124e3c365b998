'use client';

// By way of nutveil/auth, so that the build splits no further chunk off for the other entry points.
export { NutveilError } from '../auth/index.js';
export { useAuth, useBalance, useHistory, useOperation } from './hooks.js';
export { useWallet, WalletProvider } from './provider.js';
export type * from './types.js';
