export * from './auth/index.js';
export type * from './backup/types.js';
export type { AmountInput, Core, CoreOptions } from './core/index.js';
export { MultiMintWallet } from './multi/multi-mint-wallet.js';
export type * from './multi/types.js';
export type * from './wallet/types.js';
export { Wallet } from './wallet/wallet.js';
