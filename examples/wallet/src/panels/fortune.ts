// Calls examples/gated-api, a service that admits the mint's users without asking their names.
import type { MintAuth } from 'nutveil';
import { button, problemLine } from '../ui/actions.js';
import { demoBox } from '../ui/blocks.js';
import { h } from '../ui/dom.js';

export function fortune(auth: MintAuth, service: string): HTMLElement {
  const answer = h('p', { class: 'fortune', role: 'status' });
  const problem = problemLine();
  async function ask() {
    answer.replaceChildren();
    const reply = await auth.fetchService(`${service}/fortune`);
    if (!reply.ok) throw new Error(`The service turned the request down, with status ${reply.status}.`);
    answer.textContent = `“${(await reply.json()).fortune}”`;
  }
  return demoBox(
    h('p', {}, 'Other services take them too.'),
    button('Spend one on a fortune', ask, { look: 'small', icon: 'spark', problem }),
    answer,
    problem,
  );
}
