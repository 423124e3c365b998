// Bytes as letters, with a checksum: the minimal style of Bytewords (BCR-2020-012).

/** The first and the last letter of the word for each byte. */
const PAIRS =
  'aeadaoaxaaahamatayasbkbdbnbtbabsbebybgbwbbbzcmchcscfcycwcecackct' +
  'cxclcpcndkdadsdidedtdrdndwdpdmdldyeheyeoeeecenemetesftfrfnfsfmfh' +
  'fzfpfwfxfyfefgflfdgagegrgsgtglgwgdgygmgughgohfhghdhkhthphhhlhyhe' +
  'hnhsidiaieihiyioisinimjejzjnjtjljojsjpjkjykpkoktkskkknkgkekikblb' +
  'lalylflslrlplnltloldlelulklgmnmymhmemomumwmdmtmsmknlnyndnsntnnne' +
  'nboyoeotoxonolospdptpkpypspmplpepfpaprqdqzrerprlrorhrdrkrfryrnrs' +
  'rtsesasrssskswstspsosgsbsfsntotktitttdtetytltbtstptatnuyuoutueur' +
  'vtvyvovlvevwvavdvswlwdwmwpwewywswtwnwzwfwkykynylyaytzszoztzczezm';

export function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

export function bigEndian(value: number): number[] {
  return [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);
}

export function toBytewords(bytes: Uint8Array): string {
  return [...bytes, ...bigEndian(crc32(bytes))].map((byte) => PAIRS.slice(2 * byte, 2 * byte + 2)).join('');
}

/** Gives nothing if a pair is no word, or the checksum is wrong. */
export function fromBytewords(letters: string): Uint8Array | undefined {
  const words: string[] = PAIRS.match(/../g) ?? [];
  const bytes = Uint8Array.from(letters.slice(0, -8).match(/../g) ?? [], (pair) => words.indexOf(pair));
  return toBytewords(bytes) === letters ? bytes : undefined;
}
