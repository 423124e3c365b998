import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { test } from 'node:test';
import { cashuMeFile } from '../../../support/cashu-me.js';
import { checkScreen } from '../screen-check.js';
import { demo } from '../stage.js';

async function importFile(app, content, password = '') {
  const file = { name: 'backup.json', mimeType: 'application/json', buffer: Buffer.from(content) };
  await app.page.getByLabel('Backup file').setInputFiles(file);
  await app.type('Its password', password);
  await app.click('Import');
}

test('a backup file brings a wallet to another browser, or only its money', async (t) => {
  const old = await demo.guest(t, '100');
  await old.send('4', 'Stamps');
  await old.close();
  const phrase = await old.backUp();
  await old.setting('Save a backup');
  await old.type('Password for the file', 'horse');
  await old.type('The same again', 'house');
  await old.click('Download');
  await old.problem('differ');
  await checkScreen(old, 'export');
  await old.type('The same again', 'horse');
  const [download] = await Promise.all([old.page.waitForEvent('download'), old.click('Download')]);
  assert.match(download.suggestedFilename(), /^nutveil-backup-[\d-]{10}\.json$/);
  const file = await readFile(await download.path());
  await old.page.close();

  const app = await demo.visit(t);
  await app.click('Import a backup');
  await app.click('Import');
  await app.problem('Choose a file');
  await importFile(app, file.subarray(0, 200), 'horse');
  await app.problem(/backup|file/);
  await importFile(app, file);
  await app.problem('Enter the file’s password');
  await importFile(app, file, 'house');
  await app.problem('not the password');
  await checkScreen(app, 'import');
  await importFile(app, file, 'horse');
  await app.type('Its recovery phrase', phrase);
  await checkScreen(app, 'import-whose');
  await app.click('Open that wallet');
  await app.sees('96 sat imported');
  await app.close('Done');
  await app.holds('Open mint', 96);
  await app.entry(/Stamps.*Waiting to be redeemed/).waitFor();

  await app.setting('Switch wallet');
  await app.click(/^Wallet 1/);
  await app.balanceIs(0);
  await checkScreen(app, 'no-mints');
  await app.setting('Import a backup');
  await importFile(app, file, 'horse');
  await app.click('Move only its money here');
  // The move is a swap, which has a fee.
  await app.sees('94 sat imported');
  await app.balanceIs(94);
});

test('a cashu.me file is taken where the mints allow, and says what is left', async (t) => {
  const mints = [demo.openMint, demo.mint];
  const [open, closed] = await Promise.all(mints.map((mint) => mint.issueToken({ amounts: [2, 32] })));
  await demo.openMint.spend([open[0]]);
  const app = await demo.visit(t);
  await app.click('Import a backup');
  await importFile(app, await cashuMeFile({ mints, proofs: [...open, ...closed] }));
  await app.sees('31 sat imported');
  await app.sees('2 sat in the file had been spent');
  await app.sees('34 sat in the file was not taken');
  await app.sees('Members’ mint: The mint needs you to log in first');
  await checkScreen(app, 'imported');
  await app.close('Done');
  await app.holds('Open mint', 31);
  await app.panel('Log in').waitFor();
});

test('a password is set, asked for, changed and removed, with another tab open', async (t) => {
  const app = await demo.guest(t, '50');
  const otherTab = await demo.visit(t, app.page.context());
  await otherTab.balanceIs(50);
  async function enterNew(tab, password) {
    await tab.type('New password', password);
    await tab.type('The same again', password);
  }
  await app.setting('Password');
  await enterNew(app, 'first');
  await app.click('Set password');
  await app.close('Done');

  await otherTab.setting('Password');
  await otherTab.type('Current password', 'wrong');
  await enterNew(otherTab, 'second');
  await otherTab.click('Change password');
  await otherTab.problem('not the current password');
  await checkScreen(otherTab, 'password');
  await otherTab.type('Current password', 'first');
  await otherTab.click('Change password');
  await otherTab.close('Done');
  await otherTab.page.close();

  await app.page.reload();
  await app.type('Password', 'first');
  await app.click('Unlock');
  await app.problem('not the password');
  await app.page.getByText('I have lost the password').click();
  await checkScreen(app, 'unlock');
  await app.click('Start a new wallet');
  await app.balanceIs(0);
  await app.switchTo('Demo wallet');
  await app.type('Password', 'second');
  await app.click('Unlock');
  await app.balanceIs(50);

  await app.setting('Password');
  await app.type('Current password', 'second');
  await app.click('Remove the password');
  await app.close('Done');
  await app.page.reload();
  await app.balanceIs(50);
});
