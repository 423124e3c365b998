// Moves between the screens: choosing a mint, opening its wallet, and the wallet itself.
import { type Choice, lastChoice, rememberChoice } from './choices.js';
import { openWallet } from './open-wallet.js';
import { chooseMintScreen } from './screens/choose-mint.js';
import { homeScreen } from './screens/home.js';
import { failureScreen, loadingScreen } from './screens/opening.js';
import { closeDialogs } from './ui/dialog.js';

const app = document.getElementById('app') as HTMLElement;
let leave: (() => Promise<void>) | undefined;

function show(screen: HTMLElement): void {
  app.replaceChildren(screen);
  scrollTo(0, 0);
  // Whatever had the focus is gone, so keyboards and screen readers start again at the heading.
  screen.querySelector<HTMLElement>('h1')?.focus({ preventScroll: true });
}

async function go(choice?: Choice, { restoreNow = false } = {}): Promise<void> {
  closeDialogs();
  show(loadingScreen());
  await leave?.();
  if (!choice) return show(chooseMintScreen(go));
  try {
    const wallet = await openWallet(choice);
    const ending = new AbortController();
    leave = () => {
      ending.abort();
      return wallet.close();
    };
    rememberChoice(choice);
    show(await homeScreen({ wallet, choice, ended: ending.signal, go }, restoreNow));
  } catch (error) {
    show(failureScreen(choice.mint, error, { retry: () => go(choice), chooseAnother: () => go() }));
  }
}

void go(lastChoice());
