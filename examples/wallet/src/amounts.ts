// Amounts as people type and read them.
const digits = new Intl.NumberFormat('en');

export const formatNumber = (amount: bigint | number): string => digits.format(amount);
export const formatAmount = (amount: bigint, unit: string): string => `${formatNumber(amount)}\u00a0${unit}`;
export const formatSats = (amount: bigint): string => formatAmount(amount, 'sat');

export function sum<Name extends string>(items: Record<Name, bigint>[], name: Name): bigint {
  return items.reduce((total, item) => total + item[name], 0n);
}

export function requireSats(unit: string | undefined): void {
  if (unit && unit.toLowerCase() !== 'sat')
    throw new Error(`This is in “${unit}”, and this wallet handles only sats.`);
}

const ALL_BITCOIN = 21_000_000n * 100_000_000n;

/** Groups of three with one separator throughout, or of two before the last as in 1,00,000. */
const GROUPED = /^[1-9]\d{0,2}([ ,.'’_])(?:(?:\d{3}\1)*|(?:\d{2}\1)*)\d{3}$/;

/** Throws an error that tells the user what to type. */
export function parseSats(typed: string): bigint {
  // NFKC turns full-width digits and the various fixed spaces into plain ones.
  const text = typed
    .normalize('NFKC')
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/ ?sats?$/i, '');
  if (text === '') throw new Error('Enter an amount.');
  if (/^[1-9]\d{0,2}\.\d{3}$/.test(text)) {
    throw new Error(
      `The point in ${text} could mean two things. For thousands, type ${text.replace('.', '')}.`,
    );
  }
  if (!/^\d+$/.test(text) && !GROUPED.test(text)) {
    const isFraction = /^[\d ,.]*[.,]\d+$/.test(text);
    throw new Error(
      isFraction ? 'Sats are whole numbers: leave out the decimals.' : 'Enter a number, such as 21 or 1,000.',
    );
  }
  const amount = BigInt(text.replace(/\D/g, ''));
  if (amount === 0n) throw new Error('Enter at least 1 sat.');
  if (amount > ALL_BITCOIN) throw new Error('That is too large: there are not that many sats.');
  return amount;
}
