import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dump, fund, MNEMONIC, requestsTo, tokenFrom } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { devMint, eventually, logIn, protectedMint, refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();
const OTHER_MNEMONIC = `${'abandon '.repeat(11)}about`;

test('M7: first-run tabs agree on one seed', async (t) => {
  const [mint, profile] = await Promise.all([devMint(t), node.profile(t)]);
  const tabs = await Promise.all([0, 1, 2].map(() => profile.wallet({ mint: mint.url })));
  const mnemonics = await Promise.all(tabs.map((tab) => tab.exportMnemonic()));
  assert.equal(new Set(mnemonics).size, 1);
  assert.equal(mnemonics[0].split(' ').length, 12);
  await Promise.all(tabs.map((tab) => fund(tab, mint, 7)));
  assert.deepEqual(
    await (await tabs[0].reload({ name: 'copy', mnemonic: mnemonics[0] })).restore({ gap: 50 }),
    balance(21),
  );
});

test('M11: another mnemonic or passphrase is refused, and changes nothing', async (t) => {
  const { wallet } = await setUp(node, t, { holding: [8] });
  const before = await dump(wallet.page);
  await refused(wallet.reload({ mnemonic: OTHER_MNEMONIC }), 'mnemonic-mismatch');
  await refused(wallet.reload({ passphrase: 'extra' }), 'mnemonic-mismatch');
  assert.deepEqual(await dump(wallet.page), before);

  const hidden = await wallet.reload({ name: 'hidden', passphrase: 'extra' });
  assert.deepEqual(await hidden.restore({ gap: 50 }), balance(0));
  await refused(hidden.reload({ passphrase: undefined }), 'mnemonic-mismatch');
  assert.equal(
    await (await hidden.reload({ mnemonic: undefined, passphrase: undefined })).exportMnemonic(),
    MNEMONIC,
  );
});

test('a first open that fails leaves the database free for any mnemonic', async (t) => {
  const [mint, profile] = await Promise.all([devMint(t), node.profile(t)]);
  await refused(profile.wallet({ mint: `${mint.url}/typo` }), 'mint-refused');
  await refused(profile.wallet({ mint: mint.url, unit: 'typo', mnemonic: OTHER_MNEMONIC }), 'unsupported');
  assert.equal(
    await (await profile.wallet({ mint: mint.url, mnemonic: MNEMONIC })).exportMnemonic(),
    MNEMONIC,
  );
});

test('M13: a second mint whose keyset would derive the same secrets is refused', async (t) => {
  const { mint, profile, wallet } = await setUp(node, t, { keySeed: 'copied', keysetVersion: '00' });
  await fund(wallet, mint, 8);
  const copycat = await devMint(t, { keySeed: 'copied', keysetVersion: '00' });
  await refused(profile.wallet({ mint: copycat.url }), 'keyset-collision', new RegExp(mint.url));
  assert.deepEqual(
    (await copycat.log()).filter(({ method }) => method === 'POST'),
    [],
  );
});

test('M13: so is one whose keyset id is equal modulo 2^31 - 1', async (t) => {
  const { mint, profile, wallet } = await setUp(node, t, { keysetVersion: '00' });
  // Finding real keys for such an id takes 2^31 tries, so the twin is written into the database instead.
  const [id] = Object.keys(JSON.parse((await dump(wallet.page))['keyset-owners']));
  const twin = (BigInt(`0x${id}`) % (2n ** 31n - 1n)).toString(16).padStart(16, '0');
  const owners = JSON.stringify({ [twin]: 'https://first.example' });
  await profile.database('twin').commit(new Map([['keyset-owners', owners]]), new Map());
  await refused(profile.wallet({ mint: mint.url, name: 'twin' }), 'keyset-collision', /first\.example/);
});

test('T4: one mint however its URL is typed, and its path keeps its case', async (t) => {
  const { mint, wallet } = await setUp(node, t, { basePath: '/Bitcoin' });
  await fund(wallet, mint, 8);
  const bare = mint.url.replace('http://', '');
  for (const typed of [` HTTP://${bare}/ `, bare, `<${mint.url}//>`, `\ufeff${mint.url}/v1/info?x=1#top\n`]) {
    const same = await wallet.reload({ mint: typed });
    assert.deepEqual([await same.mintUrl, await same.balance()], [mint.url, balance(8)]);
  }
  for (const typed of [
    '',
    'not a url',
    'ftp://mint.example',
    'http://mint.example',
    'https://a:b@mint.example',
    'javascript:alert(1)',
  ]) {
    await refused(wallet.reload({ mint: typed }), 'invalid-url');
  }
  const reopened = await wallet.reload();
  for (const typed of ['HTTPS://Mint.Example/Bitcoin/', '  Mint.Example:443/Bitcoin ']) {
    // A token's mint goes through the same reading, and is never contacted.
    const error = await refused(reopened.receive(await tokenFrom(mint, 2, { mint: typed })), 'wrong-mint');
    assert.doesNotMatch(error.message, /Mint\.Example/);
    assert.match(error.message, /"https:\/\/mint\.example\/Bitcoin"/);
  }
});

test('T5: one seed however the mnemonic is typed; a wrong word is named by position', async (t) => {
  const { wallet } = await setUp(node, t, { holding: [8] });
  const words = MNEMONIC.split(' ');
  const forms = [
    MNEMONIC.toUpperCase(),
    words.map((word, i) => `${i + 1}. ${word}`).join('\r\n'),
    words.join(', '),
    `\ufeff${words.join('\u00a0')} `,
  ];
  for (const mnemonic of forms)
    assert.deepEqual(await (await wallet.reload({ mnemonic })).balance(), balance(8));
  const error = await refused(
    wallet.reload({ mnemonic: words.with(4, 'wrok').join(' ') }),
    'invalid-mnemonic',
    /\b5\b/,
  );
  assert.doesNotMatch(error.message, /wrok|half/);
  await refused(
    wallet.reload({ mnemonic: words.with(11, 'half').join(' ') }),
    'invalid-mnemonic',
    /checksum/,
  );
});

test('several mints and units, custom ones too, share one database and one seed', async (t) => {
  const { mint, profile, wallet } = await setUp(node, t, { units: ['sat', 'api/credit'] });
  const second = await devMint(t);
  const credits = await profile.wallet({ mint: mint.url, unit: 'API/Credit' });
  const elsewhere = await profile.wallet({ mint: second.url });
  await Promise.all([fund(wallet, mint, 1), fund(credits, mint, 20), fund(elsewhere, second, 300)]);
  assert.deepEqual(
    await Promise.all([wallet, credits, elsewhere].map((each) => each.balance())),
    [1, 20, 300].map((n) => balance(n)),
  );
  assert.equal(await elsewhere.exportMnemonic(), MNEMONIC);
  assert.equal((await credits.receive((await credits.send(7)).token)).amount, 7n);

  const quotes = [
    ...(await requestsTo(mint, '/v1/mint/quote/bolt11')),
    ...(await requestsTo(second, '/v1/mint/quote/bolt11')),
  ];
  assert.equal(new Set(quotes.map(({ body }) => body.pubkey)).size, 3);
  await refused(profile.wallet({ mint: mint.url, unit: 'eur' }), 'unsupported', /"eur"/);
});

test('events for balance, operations and auth reach every tab, and history pages', async (t) => {
  const { mint, provider } = await protectedMint(t);
  const profile = await node.profile(t);
  const tabs = [await profile.wallet({ mint: mint.url }), await profile.wallet({ mint: mint.url })];
  const heardBy = tabs.map((tab) => {
    const heard = {};
    for (const name of ['balance', 'operation', 'auth'])
      tab.on(name, (value) => Object.assign(heard, { [name]: value }));
    tab.on('balance', () => Object.assign(heard, { afterRemoval: true }))();
    return heard;
  });
  await logIn(tabs[0].auth, provider);
  await fund(tabs[0], mint, 30);
  const sent = await tabs[1].send(9);
  for (const heard of heardBy)
    await eventually(() => assert.deepEqual(heard, { balance: balance(21), operation: sent, auth: 'ready' }));
  assert.deepEqual(await tabs[0].history({ limit: 1 }), [sent]);
  assert.deepEqual(
    (await tabs[0].history({ before: sent.id })).map(({ kind }) => kind),
    ['mint'],
  );
});

test('close stops a call that is under way, and the next open finishes it', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  const hold = await mint.fault({ path: '/v1/swap', kind: 'hold', when: 'after' });
  const sending = refused(wallet.send(5), 'closed');
  await hold.held();
  await wallet.close();
  await sending;
  await refused(wallet.balance(), 'closed');
  const reopened = await wallet.reload({ background: true });
  await eventually(async () => assert.deepEqual(await reopened.balance(), balance(59)));
});

test('when a tab dies in mid-operation, another that is open takes over', async (t) => {
  const { mint, profile, wallet } = await setUp(node, t, { holding: [64] });
  const survivor = await profile.wallet({ mint: mint.url });
  const hold = await mint.fault({ path: '/v1/swap', kind: 'hold', when: 'after' });
  void wallet.send(5);
  await hold.held();
  await wallet.page.close();
  await eventually(async () => assert.deepEqual(await survivor.balance(), balance(59)));
});
