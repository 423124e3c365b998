// The mint's info, and how much of its policy the app has accepted. Both are kept in the database,
// so that opening needs neither the network nor the core.
import type { Context } from '../context.js';
import type { Consent, Info, Needs, Permit, PolicyReview } from '../core/calls.js';
import { NutveilError } from '../errors.js';
import type { Reader } from '../store/database.js';
import type { MintClient } from './client.js';
import { recordsOf } from './records.js';

const MAX_REMEMBERED_ROUTES = 200;

type StoredInfo = { info: Info; noPatterns: boolean };
type Known = { info: Info; review: PolicyReview };

const consentTo = ({ rules }: Info): Consent => ({ rules, withdrawn: [] });

export function policyChanged(): NutveilError {
  return new NutveilError(
    'policy-changed',
    'The mint now wants the login on a request that did not carry it before, and would know whose it is. ' +
      'Show the user auth.policy, and call auth.acceptPolicy() if they agree.',
  );
}

export class MintInfo {
  readonly #context: Context;
  readonly #plain: MintClient;
  readonly #noPatterns: boolean;
  readonly #infoKey: string;
  readonly #policyKey: string;
  readonly #routes = new Map<string, Permit>();
  #known: Known | undefined;
  #loading: Promise<void> | undefined;

  constructor(context: Context, plain: MintClient, noPatterns: boolean) {
    this.#context = context;
    this.#plain = plain;
    this.#noPatterns = noPatterns;
    this.#infoKey = `${context.prefix}info`;
    this.#policyKey = `${context.prefix}policy`;
  }

  get current(): Info {
    return (this.#known as Known).info;
  }

  get review(): PolicyReview {
    return (this.#known as Known).review;
  }

  /** Takes the stored info, which another tab may have renewed. Tells whether there is any. */
  async readStored(): Promise<boolean> {
    const stored = await this.#read(this.#context.db);
    if (stored?.noPatterns !== this.#noPatterns) return false;
    this.#adopt(stored);
    return true;
  }

  reload(): Promise<void> {
    this.#loading ??= this.#load().finally(() => {
      this.#loading = undefined;
    });
    return this.#loading;
  }

  /** Accepts this tab's rules, unless they name the user in an operation where the policy `shown` did not. */
  async accept(shown: Partial<Info['policy']> = this.current.policy): Promise<void> {
    const isUnseen = ([operation, exposure]: [string, string]) =>
      operation !== 'topUp' && exposure === 'identified' && shown[operation] !== exposure;
    if (Object.entries(this.current.policy).some(isUnseen)) throw policyChanged();
    await this.#store({ consent: consentTo(this.current) });
  }

  /** What the mint wants on a route, whether or not the app has accepted that. */
  async needs(method: string, path: string): Promise<Permit> {
    const remembered = this.#routes.get(`${method} ${path}`);
    if (remembered) return remembered;
    const known = this.#known;
    const asked = { rules: this.current.rules, consent: this.review.consent, method, path };
    const permit = await this.#context.core.call('permit', asked);
    if (known !== this.#known) return this.needs(method, path);
    this.remember(method, path, permit);
    return permit;
  }

  /** Like `needs`, but throws where the app has not accepted it. */
  async permitted(method: string, path: string): Promise<Needs> {
    const permit = await this.needs(method, path);
    if (permit.forbidden) throw policyChanged();
    return permit;
  }

  remember(method: string, path: string, permit: Permit): void {
    if (this.#routes.size >= MAX_REMEMBERED_ROUTES) this.#routes.clear();
    this.#routes.set(`${method} ${path}`, permit);
  }

  async #read(reader: Reader): Promise<(StoredInfo & Known) | undefined> {
    const records = await reader.getAll([this.#infoKey, this.#policyKey]);
    const [stored, review] = records as [StoredInfo | undefined, PolicyReview | undefined];
    // The first release stored the info alone, which then counts as the policy first seen.
    return stored && { ...stored, review: review ?? { consent: consentTo(stored.info), changed: false } };
  }

  async #load(): Promise<void> {
    const reply = await this.#plain.query({ path: '/v1/info' });
    const info = await this.#context.core.call('parseInfo', { reply, noPatterns: this.#noPatterns });
    await this.#store({ info });
  }

  /** Stores new info or a new consent, with the review of the one against the other. */
  async #store(change: { info?: Info; consent?: Consent }): Promise<void> {
    const { core, db } = this.#context;
    const noPatterns = this.#noPatterns;
    const known = await db.transact(this.#infoKey, async (transaction) => {
      const stored = await this.#read(transaction);
      const info = change.info ?? (stored?.noPatterns === noPatterns ? stored.info : this.current);
      const consent = change.consent ?? stored?.review.consent ?? consentTo(info);
      const review = await core.call('reviewPolicy', { consent, rules: info.rules });
      if (JSON.stringify(stored) !== JSON.stringify({ info, noPatterns, review })) {
        transaction.put(this.#infoKey, { info, noPatterns } satisfies StoredInfo);
        transaction.put(this.#policyKey, review);
      }
      return { info, review };
    });
    if (this.#adopt(known)) this.#context.announce(recordsOf(this.#context).topic, 'info');
  }

  #adopt({ info, review }: Known): boolean {
    if (JSON.stringify({ info, review }) === JSON.stringify(this.#known)) return false;
    this.#known = { info, review };
    this.#routes.clear();
    return true;
  }
}
