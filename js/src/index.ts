export * from './auth/index.js';
export type { AmountInput, Core, CoreOptions } from './core/index.js';
export type * from './wallet/types.js';
export { Wallet } from './wallet/wallet.js';
