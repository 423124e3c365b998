// The one field for everything that is pasted or scanned.
import { DEMO_PAYEES, type DemoMint, demo, demoPayee } from '../demo.js';
import { takePasted } from '../pasted.js';
import type { Session } from '../session.js';
import { button } from '../ui/actions.js';
import { demoBox } from '../ui/blocks.js';
import { h } from '../ui/dom.js';
import { type PasteForm, pasteForm } from '../ui/paste-form.js';

function samples(mint: DemoMint, { enter }: PasteForm): HTMLElement {
  const kinds = Object.keys(DEMO_PAYEES) as (keyof typeof DEMO_PAYEES)[];
  const sample = (kind: (typeof kinds)[number]) =>
    button(`an ${kind}`, async () => enter(await demoPayee(mint, kind)), { look: 'link' });
  return demoBox(h('p', {}, 'Pay ', ...kinds.flatMap((kind, i) => [i > 0 && ', ', sample(kind)])));
}

export function pasteField(session: Session): HTMLElement {
  const form = pasteForm('Pay or receive', 'Token, invoice…', (text) => takePasted(session, text));
  if (demo && session.choice.run === demo.run) form.element.append(samples(demo.mints[0], form));
  return form.element;
}
