// One person with a wallet, and the true record of which requests were theirs.
import { clock, MINUTE, SECOND } from '../support/clock.js';
import { tokenFrom } from '../support/money.js';
import { logIn, refused } from '../support/scenes.js';

export const wait = (ms) => new Promise((resolve) => clock.setTimer(resolve, ms));

const TOP_UPS = [5000, 10_000, 20_000, 21_000, 50_000];

export class User {
  /** Tokens that others have sent to this user. */
  inbox = [];
  #action;

  /** `world` is what the users of one crowd share. */
  constructor(world, name, profile) {
    Object.assign(this, { world, name, profile });
  }

  async open() {
    const { mint, options, quotes, truth } = this.world;
    this.wallet = await this.profile.wallet({ mint: mint.url, ...options });
    const { load } = this.wallet.page;
    const { fetch } = load;
    load.fetch = async (url, init) => {
      const bat = new Headers(init?.headers).get('blind-auth');
      if (bat) truth.bats[bat] = { user: this.name, action: this.#action ?? bat };
      const reply = await fetch(url, init);
      if (!bat || !`${url}`.includes('/quote/')) return reply;
      const text = await reply.text();
      quotes[bat] = JSON.parse(text).quote;
      return new Response(text, reply);
    };
  }

  close() {
    return this.wallet.page.close();
  }

  /** Ends with a top-up, as every login flow does. */
  async logIn() {
    const { provider } = this.world;
    provider.login.username = this.name;
    await logIn(this.wallet.auth, provider);
    await this.wallet.auth.bats.topUp();
  }

  /** The README's flow, unless another first call is given. */
  async begin(first = () => this.#topUp()) {
    await this.logIn();
    await this.#act((action) => {
      this.world.truth.firsts[this.name] = action;
      return first();
    });
  }

  doSomething() {
    const { dice } = this.world;
    return this.#act(async (action) => {
      if (this.inbox.length > 0) return this.wallet.receive(this.inbox.shift());
      const [amount, choice] = [dice.price(), dice.between(0, 1)];
      const { available } = await this.wallet.balance();
      if (choice < 0.1 || available < amount + 10) return this.#topUp();
      return choice < 0.7 ? this.#send(amount, action) : this.#pay(amount);
    });
  }

  /** A receive meets a lapsed login and an empty pool. The user logs in again, and the app may call `resume`. */
  async lapse(isResumed) {
    const { dice, mint, provider, truth } = this.world;
    const { auth } = this.wallet;
    provider.login.username = this.name;
    await auth.setTokens({ accessToken: (await provider.issueTokens()).access_token, expiresIn: 1 });
    await wait(2 * SECOND);
    await auth.bats.export(await auth.bats.count());
    const token = await tokenFrom(mint, dice.price());
    await refused(this.wallet.receive(token), 'login-required');
    await wait(dice.between(10 * SECOND, 2 * MINUTE));
    truth.held.push({ user: this.name, token, isResumed, loggedInAt: Date.now() - 2 * SECOND });
    await this.logIn();
    if (isResumed) await this.wallet.resume();
  }

  async #act(work) {
    this.#action = ++this.world.truth.actions;
    await work(this.#action);
    this.#action = undefined;
  }

  async #topUp() {
    const { dice, mint } = this.world;
    const quote = await this.wallet.createMintQuote(dice.pick(TOP_UPS));
    await wait(dice.between(5 * SECOND, 20 * SECOND));
    await mint.pay(quote.id);
    await this.wallet.mint(quote.id);
  }

  async #send(amount, action) {
    const { dice, truth, users, watches } = this.world;
    const { id, token } = await this.wallet.send(amount);
    truth.tokens.push({ token, action });
    dice.pick(users.filter((user) => user !== this && user.wallet))?.inbox.push(token);
    if (!watches) return;
    const dialog = new AbortController();
    clock.setTimer(() => dialog.abort(), 2 * SECOND);
    await this.wallet.watch(id, { signal: dialog.signal }).catch((error) => {
      if (error.code !== 'aborted') throw error;
    });
  }

  async #pay(amount) {
    const { dice, mint } = this.world;
    const quote = await this.wallet.createMeltQuote(await mint.invoice(amount));
    await wait(dice.between(2 * SECOND, 10 * SECOND));
    await this.wallet.melt(quote.id);
  }
}
