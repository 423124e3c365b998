// Moves between the screens: the first one, opening a wallet, and the wallet itself.
import type { MultiMintWallet } from 'nutveil';
import { type Choice, lastChoice, rememberChoice, unusedChoice } from './choices.js';
import { giveDemoGift } from './demo-gift.js';
import { explain, hasCode } from './errors.js';
import { addressOf, Mints } from './mints.js';
import { openWallet } from './open-wallet.js';
import { homeScreen } from './screens/home.js';
import { failureScreen, loadingScreen, unlockScreen } from './screens/opening.js';
import { welcomeScreen } from './screens/welcome.js';
import type { Arrival } from './session.js';
import { closeDialogs } from './ui/dialog.js';
import { toast } from './ui/toast.js';

const app = document.getElementById('app') as HTMLElement;
let leave: (() => Promise<void>) | undefined;

function show(screen: HTMLElement): void {
  app.replaceChildren(screen);
  scrollTo(0, 0);
  // Whatever had the focus is gone, so keyboards and screen readers start again at the top.
  const start = screen.querySelector<HTMLElement>('[autofocus]') ?? screen.querySelector('h1');
  start?.focus({ preventScroll: true });
}

async function go(choice?: Choice, arrival: Arrival = {}): Promise<void> {
  closeDialogs();
  show(loadingScreen());
  await leave?.();
  if (!choice) return show(welcomeScreen(go));
  const ways = { retry: () => go(choice, arrival), chooseAnother: () => go() };
  const fail = (error: unknown) => show(failureScreen(choice, error, ways));
  const open = async (password?: string) => {
    const all = await openWallet(choice, password);
    show(loadingScreen());
    await enter(all, choice, arrival).catch(fail);
  };
  await open().catch((error) => {
    if (!hasCode(error, 'password-required')) return fail(error);
    show(unlockScreen(choice, { ...ways, unlock: open, startAnew: () => go(unusedChoice(choice), arrival) }));
  });
}

async function enter(all: MultiMintWallet, choice: Choice, { add = [], first }: Arrival): Promise<void> {
  const ending = new AbortController();
  leave = () => {
    ending.abort();
    return all.close();
  };
  await addMints(all, add);
  const mints = new Mints(all, ending.signal);
  mints.onChange(() => rememberChoice(choice, mints.urls));
  await mints.refresh();
  const session = { all, mints, choice, ended: ending.signal, go };
  show(await homeScreen(session));
  if (choice.getsGifts) mints.forEach(giveDemoGift);
  void first?.(session);
}

/** Fails only if none of them can be added. */
async function addMints(all: MultiMintWallet, urls: string[]): Promise<void> {
  const failures: [string, unknown][] = [];
  await Promise.all(urls.map((url) => all.addMint(url).catch((error) => failures.push([url, error]))));
  if (failures[0] && failures.length === urls.length) throw failures[0][1];
  const words = failures.map(([url, error]) => `${addressOf(url)} was not added. ${explain(error)}`);
  if (words.length > 0) toast(words.join(' '));
}

void go(lastChoice());
