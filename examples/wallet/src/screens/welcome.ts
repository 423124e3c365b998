import { type Choice, isSameWallet, knownChoices, walletName } from '../choices.js';
import { type Demo, demo, demoAt } from '../demo.js';
import { mintAddressField } from '../dialogs/add-mint.js';
import { openImport } from '../dialogs/import.js';
import { addressOf } from '../mints.js';
import { findMint } from '../open-wallet.js';
import type { Go } from '../session.js';
import { button, form } from '../ui/actions.js';
import { brand, card, choiceRow } from '../ui/blocks.js';
import { h } from '../ui/dom.js';

const OWN: Choice = { slot: 1 };

function demoRow({ run, mints }: Demo, go: Go): HTMLElement {
  const add = mints.map(({ url }) => url);
  const start = () => go({ slot: 1, run, getsGifts: true }, { add });
  return choiceRow('spark', 'Try the demo', 'Two mints and some pretend money', start);
}

export function welcomeScreen(go: Go): HTMLElement {
  const known = knownChoices();
  const address = mintAddressField();
  const isDemoBegun = known.some((choice) => isSameWallet(choice, { slot: 1, run: demo?.run }));
  async function openAtMint(): Promise<void> {
    const mint = await findMint(address.read());
    const fresh = demoAt(mint) ? { slot: 1, run: demo?.run } : OWN;
    const usual = known.find(({ run, mints }) => run === fresh.run && mints.includes(mint));
    await go(usual ?? fresh, { add: [mint] });
  }

  return h(
    'main',
    { class: 'solo' },
    brand(),
    h('h1', { class: 'headline', tabindex: -1 }, 'Log in once. Pay unseen.'),
    h(
      'p',
      { class: 'lead' },
      'An ecash wallet for mints that require a login. It keeps your name off your payments where the mint allows, though timing and amounts can still give you away.',
    ),
    card(
      known.length > 0 ? 'Choose a wallet or a mint' : 'Choose a mint',
      demo && !isDemoBegun && demoRow(demo, go),
      ...known.map((choice) =>
        choiceRow('wallet', walletName(choice), choice.mints.map(addressOf).join(', '), () => go(choice)),
      ),
      form('Continue', openAtMint, address.element),
      button('Import a backup', () => go(OWN, { first: openImport }), { look: 'link' }),
    ),
  );
}
