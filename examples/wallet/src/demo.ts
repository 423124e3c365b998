// What `make demo` adds: a mint with pretend Lightning, a test login and a gated API.
export interface Demo {
  /** Differs each time the demo starts. */
  run: string;
  mint: string;
  service: string;
  login: { username: string; password: string };
}

const settings = document.getElementById('demo')?.textContent;
export const demo: Demo | undefined = settings ? JSON.parse(settings) : undefined;

/** The demo's settings, if this is its mint. */
export function demoAt(mint: string): Demo | undefined {
  return mint === demo?.mint ? demo : undefined;
}

async function control(mint: string, call: string, body: object): Promise<unknown> {
  const reply = await fetch(`${mint}/_dev/${call}`, { method: 'POST', body: JSON.stringify(body) }).catch(
    () => undefined,
  );
  if (!reply) throw new Error('The demo mint does not answer. Is the demo still running?');
  const result = await reply.json();
  if (!reply.ok) throw new Error(`The demo mint refused: ${result.detail}`);
  return result;
}

export async function payDemoQuote({ mint }: Demo, quote: string): Promise<void> {
  await control(mint, 'pay', { quote });
}

export async function demoInvoice({ mint }: Demo, amount: number): Promise<string> {
  return (await control(mint, 'invoice', { amount, outcome: 'paid' })) as string;
}
