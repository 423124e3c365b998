import assert from 'node:assert/strict';
import { cpSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { blockWith } from '../support/manual.js';
import { root } from '../support/process.js';
import { devMint } from '../support/scenes.js';
import { installTarball, run, writeFiles } from './support/project.js';

test("the manual's wallet in a file names what it lacks, keeps its money, and lets Node exit", async (t) => {
  const [cwd, mint] = await Promise.all([installTarball(), devMint(t, { autoPay: true })]);
  const manual = blockWith('node.md', 'SqliteStore.open').replace('https://mint.example', mint.url);
  writeFiles(cwd, {
    'balance.js': manual,
    // It closes nothing.
    'top-up.js': `${manual.split('try {')[0]} await wallet.mint((await wallet.createMintQuote(21)).id);`,
  });
  const node = (file) => run(process.execPath, [file], { cwd, timeout: 60_000 });
  const [from, to] = [root, cwd].map((folder) => (path) => join(folder, 'node_modules', path));

  await assert.rejects(node('balance.js'), /npm install better-sqlite3@12.*storage-unavailable/s);
  for (const part of ['package.json', 'lib'])
    cpSync(from(`better-sqlite3/${part}`), to(`better-sqlite3/${part}`), { recursive: true });
  symlinkSync(from('bindings'), to('bindings'));
  await assert.rejects(node('balance.js'), /npm rebuild better-sqlite3.*storage-unavailable/s);
  symlinkSync(from('better-sqlite3/build'), to('better-sqlite3/build'));

  await node('top-up.js');
  assert.equal(await node('balance.js'), '{ available: 21n, pending: 0n }\n');
  assert.deepEqual(
    readdirSync(cwd).filter((name) => name.startsWith('wallet')),
    ['wallet.db'],
  );
});
