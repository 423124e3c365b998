// What `make demo` adds: two mints with pretend Lightning, a test login and a gated API.
export interface DemoMint {
  url: string;
  login?: { username: string; password: string };
  /** Takes this mint's blind tokens. */
  service?: string;
}

export interface Demo {
  /** Differs each time the demo starts. */
  run: string;
  mints: [DemoMint, ...DemoMint[]];
}

const settings = document.getElementById('demo')?.textContent;
export const demo: Demo | undefined = settings ? JSON.parse(settings) : undefined;

export function demoAt(mint: string): DemoMint | undefined {
  return demo?.mints.find(({ url }) => url === mint);
}

async function control({ url }: DemoMint, call: string, body: object): Promise<unknown> {
  const reply = await fetch(`${url}/_dev/${call}`, { method: 'POST', body: JSON.stringify(body) }).catch(
    () => undefined,
  );
  if (!reply) throw new Error('The demo mint does not answer. Is the demo still running?');
  const result = await reply.json();
  if (!reply.ok) throw new Error(`The demo mint refused: ${result.detail}`);
  return result;
}

export async function payDemoQuote(mint: DemoMint, quote: string): Promise<void> {
  await control(mint, 'pay', { quote });
}

export const DEMO_PAYEES = { invoice: { amount: 21 }, offer: {}, address: {} };

/** Something to pay on the demo's network. */
export async function demoPayee(mint: DemoMint, kind: keyof typeof DEMO_PAYEES): Promise<string> {
  return (await control(mint, kind, { ...DEMO_PAYEES[kind], outcome: 'paid' })) as string;
}
