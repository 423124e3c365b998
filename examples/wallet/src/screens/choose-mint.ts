import { type Choice, knownChoices } from '../choices.js';
import { demo } from '../demo.js';
import { findMint } from '../open-wallet.js';
import { form } from '../ui/actions.js';
import { brand, card, choiceRow, withoutScheme } from '../ui/blocks.js';
import { h } from '../ui/dom.js';
import { field, required, VERBATIM } from '../ui/fields.js';

export function chooseMintScreen(open: (choice: Choice) => Promise<void>): HTMLElement {
  const known = knownChoices();
  const openMint = (mint: string) => open(known.find((choice) => choice.mint === mint) ?? { mint, slot: 1 });
  const used = new Set(known.map(({ mint }) => mint).filter((mint) => mint !== demo?.mint));
  const demoMint = demo?.mint;
  const address = h('input', { ...VERBATIM, inputmode: 'url', placeholder: 'https://mint.example' });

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
      'Choose a mint',
      demoMint &&
        choiceRow('spark', 'Try the demo mint', 'Play with pretend money', () => openMint(demoMint)),
      ...[...used].map((mint) => choiceRow('mint', withoutScheme(mint), 'Used before', () => openMint(mint))),
      form(
        'Continue',
        async () => openMint(await findMint(required(address, 'Enter the address of a mint.'))),
        field(
          'Mint address',
          address,
          'A mint holds the bitcoin behind your ecash, so pick one that you trust.',
        ),
      ),
    ),
  );
}
