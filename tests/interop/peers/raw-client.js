// The least a wallet does, one request at a time and with nothing of Nutveil's, to see how a mint answers.
import { createHash, randomBytes } from 'node:crypto';
import { blindMessage, hashToCurve, pointFromHex, unblindSignature } from '@cashu/cashu-ts';
import { schnorr, secp256k1 } from '@noble/curves/secp256k1.js';
import { base64url } from '@scure/base';

const hex = (bytes) => Buffer.from(bytes).toString('hex');

export const encodeBat = ({ id, secret, C }, encoding = base64url) =>
  `authA${encoding.encode(Buffer.from(JSON.stringify({ id, secret, C })))}`;

export const proofY = ({ secret }) => hashToCurve(Buffer.from(secret)).toHex(true);

export function quoteKey() {
  const { secretKey, publicKey } = secp256k1.keygen();
  return { secretKey, pubkey: hex(publicKey) };
}

export function signQuote(format, { secretKey }, quote, outputs) {
  const message = quoteMessages[format](quote, outputs);
  return hex(schnorr.sign(createHash('sha256').update(message).digest(), secretKey));
}

const quoteMessages = {
  legacy: (quote, outputs) => quote + outputs.map((output) => output.B_).join(''),
  v1(quote, outputs) {
    const fields = [
      Buffer.from(quote),
      ...outputs.flatMap(({ amount, B_ }) => [bigEndian(amount), Buffer.from(B_, 'hex')]),
    ];
    const prefixed = fields.flatMap((field) => [bigEndian(field.length, 4), field]);
    return Buffer.concat([Buffer.from('Cashu_MintQuoteSig_v1'), ...prefixed]);
  },
};

const bigEndian = (value, length = Math.ceil((32 - Math.clz32(value)) / 8)) =>
  Buffer.from(value.toString(16).padStart(length * 2, '0'), 'hex');

/** Every call returns the reply's JSON with its HTTP `status`, or `{ status, text }`. */
export async function rawClient(mint, provider) {
  const secrets = new Map();
  const pool = [];

  async function request(path, body, headers) {
    const reply = await fetch(mint.url + path, {
      method: body ? 'POST' : 'GET',
      body: JSON.stringify(body),
      headers: { 'content-type': 'application/json', ...headers },
    });
    const text = await reply.text();
    return { status: reply.status, ...(text.startsWith('{') ? JSON.parse(text) : { text }) };
  }

  function outputs(amounts, { id } = client.keyset) {
    return amounts.map((amount) => {
      const secret = hex(randomBytes(32));
      const { B_, r } = blindMessage(Buffer.from(secret));
      secrets.set(B_.toHex(true), { secret, r });
      return { amount, id, B_: B_.toHex(true) };
    });
  }

  function unblind(sent, reply, { keys } = client.keyset) {
    if (!reply.signatures) throw new Error(`${mint.name} signed nothing: ${JSON.stringify(reply)}`);
    return reply.signatures.map(({ amount, id, C_ }, index) => {
      const { secret, r } = secrets.get(sent[index].B_);
      const C = unblindSignature(pointFromHex(C_), r, pointFromHex(keys[amount]));
      return { amount, id, secret, C: C.toHex(true) };
    });
  }

  async function requestBats(count, cat) {
    const sent = outputs(Array(count).fill(1), client.authKeyset);
    const headers = { 'clear-auth': cat ?? (await provider.issueTokens()).access_token };
    return { sent, ...(await request('/v1/auth/blind/mint', { outputs: sent }, headers)) };
  }

  async function takeBat() {
    if (pool.length === 0) {
      const reply = await requestBats(20);
      pool.push(...unblind(reply.sent, reply, client.authKeyset));
    }
    return pool.pop();
  }

  /** As `request`, with a fresh BAT if the mint has a login. */
  const call = async (path, body) =>
    request(path, body, provider && { 'blind-auth': encodeBat(await takeBat()) });

  async function paidQuote(amount, fields) {
    const { quote } = await call('/v1/mint/quote/bolt11', { amount, unit: 'sat', ...fields });
    for (const deadline = Date.now() + 15_000; Date.now() < deadline; ) {
      const reply = await call(`/v1/mint/quote/bolt11/${quote}`);
      if (reply.state === 'PAID') return reply;
    }
    throw new Error(`${mint.name} did not pay its quote.`);
  }

  async function mintProofs(amounts) {
    const { quote } = await paidQuote(amounts.reduce((sum, amount) => sum + amount));
    const sent = outputs(amounts);
    return unblind(sent, await call('/v1/mint/bolt11', { quote, outputs: sent }));
  }

  async function loadKeys() {
    const { keysets } = await request('/v1/keysets');
    const { id } = keysets.find(({ active, unit }) => active && unit === 'sat');
    [client.keyset] = (await request(`/v1/keys/${id}`)).keysets;
    if (provider) [client.authKeyset] = (await request('/v1/auth/blind/keys')).keysets;
  }

  const client = { request, call, outputs, unblind, requestBats, takeBat, paidQuote, mintProofs, loadKeys };
  await loadKeys();
  return client;
}
