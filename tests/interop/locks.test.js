// Locked ecash between Nutveil and cashu-ts, on real mints.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { schnorr, secp256k1 } from '@noble/curves/secp256k1.js';
import { useChrome } from '../support/browser.js';
import { refused } from '../support/scenes.js';
import { openPeer, peerFiles } from './support/cashu-ts.js';
import { costing, onEachMint } from './support/stage.js';

const chrome = useChrome(peerFiles);

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const bytes = (text) => Buffer.from(text, 'hex');
const sha256 = (data) => createHash('sha256').update(data).digest('hex');
const publicOf = (key) => hex(secp256k1.getPublicKey(bytes(key)));

// Both parities occur among these keys.
const [REFUND_KEY, ...KEYS] = Array.from({ length: 12 }, (_, i) => sha256(`key ${i}`));
const [PREIMAGE, WRONG_PREIMAGE] = [sha256('preimage'), sha256('another')];
const HASH = sha256(bytes(PREIMAGE));

// Two proofs, so that SIG_ALL has a second input. The fee to redeem them is 1.
const [AMOUNT, NET] = [6, 5n];
const FUNDS = 1000;
const [SOON, LATER] = [15_000, 2 * 86_400_000];

/** `keys` counts those of the main path. A `timed` lock also has a refund key, whose time does not come. */
const KINDS = {
  'one key': { keys: 1 },
  '2 of 3 keys': { keys: 3, required: 2 },
  'a hash': { keys: 0, hash: HASH },
  'a hash and a key': { keys: 1, hash: HASH },
  'a blinded key': { keys: 1, blind: true },
  'a hash and 2 of 3 blinded keys, before the locktime': {
    keys: 3,
    required: 2,
    hash: HASH,
    blind: true,
    timed: true,
  },
  'SIG_ALL with one key': { keys: 1, signAll: true },
  'SIG_ALL with 2 of 3 blinded keys': { keys: 3, required: 2, blind: true, signAll: true },
  'SIG_ALL with a hash': { keys: 0, hash: HASH, signAll: true },
  'SIG_ALL with a hash and a key': { keys: 1, hash: HASH, signAll: true },
  'the largest lock: SIG_ALL with 7 of 10 keys and a refund key': {
    keys: 10,
    required: 7,
    timed: true,
    signAll: true,
  },
  'the largest hash lock: 6 of 9 keys and a refund key': { keys: 9, required: 6, hash: HASH, timed: true },
};

const REFUNDS = {
  'a key': {},
  'a hash and a key': { hash: HASH },
  'blinded keys and a hash': { hash: HASH, blind: true },
  SIG_ALL: { signAll: true },
  'SIG_ALL and a hash': { hash: HASH, signAll: true },
};

const fromNow = (delay) => Math.ceil((Date.now() + delay) / 1000) * 1000;

/** One of our locks in the words of cashu-ts. */
const asOptions = ({ to = [], required, hash, until, refund, blind, signAll }) => ({
  pubkey: to,
  requiredSignatures: required,
  hashlock: hash,
  locktime: until && until / 1000,
  refundKeys: refund && [refund].flat(),
  blindKeys: blind,
  sigFlag: signAll ? 'SIG_ALL' : undefined,
});

/** Requires that the mint, and not cashu-ts itself, has refused. */
const refusedByMint = (promise) => assert.rejects(promise, { name: 'MintOperationError' });

/** Our wallet and cashu-ts, both funded. What they do to our wallet is added up in `expected`. */
async function openScene(t, stage) {
  const auth = { poolSize: 100, refillDelay: false };
  const wallet = await stage.wallet(t, { funds: FUNDS, auth });
  const peer = await openPeer(await stage.auth(t), 'locks');
  await peer.mint(FUNDS);
  const scene = {
    wallet,
    peer,
    isOld: stage.name === 'nutshell-legacy',
    isCdk: stage.name === 'cdk',
    ownKey: await wallet.receivingKey(),
    expected: BigInt(FUNDS),
    async send(lock) {
      const sent = await wallet.send(AMOUNT, { lock });
      scene.expected -= sent.amount + sent.fee;
      return sent;
    },
    peerSends: (lock, more) => peer.sendLocked(AMOUNT, { ...asOptions(lock), ...more }),
    async gains(operation) {
      const { state, amount } = await operation;
      assert.deepEqual([state, amount], ['done', NET]);
      scene.expected += NET;
    },
    peerTakes: async ({ token }, means) => assert.equal(await peer.receiveLocked(token, means), NET),
    /** An old mint may not enforce SIG_ALL, so there such a lock only comes our way. */
    async refusesToSend(lock) {
      if (!(lock.signAll && scene.isOld)) return false;
      await refused(wallet.send(AMOUNT, { lock }), 'unsupported', /SIG_ALL/);
      return true;
    },
  };
  return scene;
}

async function passBothWays(scene, { keys: count, timed, ...kind }) {
  const { wallet, peer } = scene;
  const keys = KEYS.slice(0, count);
  const signing = keys.slice(count - (kind.required ?? 1));
  const preimage = kind.hash && PREIMAGE;
  const lockTo = (to) => ({
    ...kind,
    ...(count > 0 && { to }),
    ...(timed && { until: fromNow(LATER), refund: publicOf(REFUND_KEY) }),
  });

  if (!(await scene.refusesToSend(lockTo(keys.map(publicOf))))) {
    const sent = await scene.send(lockTo(keys.map(publicOf)));
    if (count > 0) await refusedByMint(peer.receiveLocked(sent.token, { keys: signing.slice(1), preimage }));
    if (preimage)
      await refusedByMint(peer.receiveLocked(sent.token, { keys: signing, preimage: WRONG_PREIMAGE }));
    await scene.peerTakes(sent, { keys: signing, preimage });
    const seen = await wallet.watch(sent.id);
    assert.deepEqual([seen.state, seen.preimage], ['done', preimage]);
  }

  const token = await scene.peerSends(lockTo([...keys.slice(0, -1).map(publicOf), scene.ownKey]));
  const means = { keys: signing.slice(0, -1), preimage };
  const { lock, verified, redeemable } = await wallet.inspect(token, means);
  assert.deepEqual(
    [verified, redeemable, lock.to.length, lock.required, lock.hash, lock.blind, lock.signAll],
    [true, true, count, signing.length, kind.hash, !!kind.blind, !!kind.signAll],
  );
  await scene.gains(wallet.receive(token, means));
}

/** Makes three tokens that nobody can refund yet. Returns the check of their refunds. */
async function lockBriefly(scene, kind, briefLock) {
  const { wallet, peer } = scene;
  const to = [publicOf(KEYS[0])];
  // cdk and Nutshell 0.17 want a preimage field also in a refund, and cashu-ts drops an empty one.
  const refundMeans = { keys: [REFUND_KEY], preimage: kind.hash && WRONG_PREIMAGE };

  const toUs = await scene.peerSends(briefLock({ ...kind, to, refund: scene.ownKey }));
  if (await scene.refusesToSend({ ...kind, to })) return () => scene.gains(wallet.receive(toUs));
  const ours = await scene.send(briefLock({ ...kind, to }));
  await refused(wallet.reclaim(ours.id), 'token-locked', /locked until \d{4}-/);
  const toPeer = await scene.send(briefLock({ ...kind, to, refund: publicOf(REFUND_KEY) }));
  await refusedByMint(peer.receiveLocked(toPeer.token, refundMeans));

  return async () => {
    await scene.gains(wallet.reclaim(ours.id));
    if (kind.hash && (scene.isOld || (scene.isCdk && !kind.signAll)))
      await refusedByMint(peer.receiveLocked(toPeer.token, { keys: [REFUND_KEY] }));
    await scene.peerTakes(toPeer, refundMeans);
    await scene.gains(wallet.receive(toUs));
  };
}

/** Makes tokens that only other wallets write, and some whose receiver is late. Returns their check. */
async function lockOddly(scene, briefLock) {
  const { wallet, ownKey } = scene;
  const [to, refund] = [[publicOf(KEYS[0])], publicOf(REFUND_KEY)];
  const toAnyone = await scene.peerSends(briefLock({ to }));
  const toBoth = await scene.peerSends(briefLock({ to, refund: [refund, ownKey] }), {
    requiredRefundSignatures: 2,
  });
  const late = await scene.peerSends(briefLock({ to: [ownKey], refund }));
  const eitherWay = await scene.send(briefLock({ hash: HASH }));
  return async () => {
    await scene.gains(wallet.receive(eitherWay.token, { preimage: PREIMAGE }));
    await scene.gains(wallet.receive(toAnyone));
    await scene.gains(wallet.receive(toBoth, { keys: REFUND_KEY }));
    if (!scene.isOld) return scene.gains(wallet.receive(late));
    // There the locktime closes the main path.
    await refused(wallet.receive(late), 'mint-refused');
    await scene.gains(wallet.receive(late, { keys: REFUND_KEY }));
  };
}

async function signOutside(scene) {
  const { page } = scene.wallet;
  await page.exposeFunction('sign', (digest) => hex(schnorr.sign(bytes(digest), bytes(KEYS[0]))));
  const receive = ([token, pubkey]) => wallet.receive(token, { signers: { pubkey, sign } });
  for (const signAll of [false, true]) {
    const token = await scene.peerSends({ to: [publicOf(KEYS[0]), scene.ownKey], required: 2, signAll });
    await scene.gains(page.evaluate(receive, [token, publicOf(KEYS[0]).slice(2)]));
  }
}

async function receiveOffline(t, scene) {
  const { wallet } = scene;
  const lock = { to: [scene.ownKey], until: fromNow(LATER), refund: publicOf(REFUND_KEY), blind: true };
  const token = await scene.peerSends(lock);
  await wallet.page.context().setOffline(true);
  const { id, state } = await wallet
    .receive(token, { offline: true })
    .finally(() => wallet.page.context().setOffline(false));
  assert.deepEqual([state, (await wallet.balance()).pending > 0n], ['pending', true]);
  await scene.gains(costing(t, wallet, 1, async () => (await wallet.resume({ id }))[0]));
}

async function exceedWitness(scene, mintName) {
  const { wallet, peer } = scene;
  for (const [required, hash, takenBy] of [
    [8, undefined, ['nutshell-legacy']],
    [7, HASH, ['nutshell-legacy', 'nutshell']],
  ]) {
    const means = { keys: KEYS.slice(0, required), preimage: hash && PREIMAGE };
    const lock = { to: means.keys.map(publicOf), required, hash };
    await refused(wallet.send(AMOUNT, { lock }), 'limit-exceeded');
    const forced = peer.receiveLocked(await scene.peerSends(lock), means);
    if (takenBy.includes(mintName)) assert.equal(await forced, NET);
    else await refusedByMint(forced);
  }
}

onEachMint(chrome, (stage) => {
  test('locked ecash', async (t) => {
    const scene = await openScene(t, stage);

    // The short locks are made first, so that they run out during the other tests.
    let lastLocktime = 0;
    function briefLock(lock) {
      lastLocktime = fromNow(SOON);
      return { ...lock, until: lastLocktime };
    }
    const afterwards = new Map();
    for (const [name, kind] of Object.entries(REFUNDS)) {
      await t.test(`no refund before the locktime: ${name}`, async () => {
        afterwards.set(`reclaim, and refunds both ways: ${name}`, await lockBriefly(scene, kind, briefLock));
      });
    }
    afterwards.set('no refund key, two refund keys, and a late receiver', await lockOddly(scene, briefLock));

    for (const [name, kind] of Object.entries(KINDS))
      await t.test(`both ways: ${name}`, () => passBothWays(scene, kind));
    await t.test('an outside signer signs beside the seed, also for SIG_ALL', () => signOutside(scene));
    await t.test('a token that was accepted offline is claimed', (t) => receiveOffline(t, scene));
    await t.test('one signature more than we allow is too long for a mint', () =>
      exceedWitness(scene, stage.name),
    );

    // The wallet allows for a mint's clock that is some seconds behind.
    await sleep(Math.max(lastLocktime + 5000 - Date.now(), 0));
    for (const [name, check] of afterwards) await t.test(`after the locktime, ${name}`, check);
    await t.test('the balance adds up, and restores', (t) =>
      stage.assertHolds(t, scene.wallet, scene.expected),
    );
  });
});
