// The mint's info: kept in the database, so that opening needs neither the network nor the core.
import type { Context } from '../context.js';
import type { Info, Needs } from '../core/calls.js';
import type { MintClient } from './client.js';

const MAX_REMEMBERED_ROUTES = 200;

type Stored = { info: Info; noPatterns: boolean };

export class MintInfo {
  readonly #context: Context;
  readonly #client: MintClient;
  readonly #noPatterns: boolean;
  readonly #key: string;
  readonly #routes = new Map<string, Needs>();
  #current: Info | undefined;
  #loading: Promise<void> | undefined;

  constructor(context: Context, client: MintClient, noPatterns: boolean) {
    this.#context = context;
    this.#client = client;
    this.#noPatterns = noPatterns;
    this.#key = `${context.prefix}info`;
  }

  get current(): Info {
    return this.#current as Info;
  }

  get version(): string {
    return this.#current?.version ?? '';
  }

  /** Takes the stored info, which another tab may have renewed. Tells whether there is any. */
  async readStored(): Promise<boolean> {
    const stored = await this.#context.db.get<Stored>(this.#key);
    if (stored?.noPatterns !== this.#noPatterns) return false;
    this.#adopt(stored.info);
    return true;
  }

  reload(): Promise<void> {
    this.#loading ??= this.#load().finally(() => {
      this.#loading = undefined;
    });
    return this.#loading;
  }

  async needs(method: string, path: string): Promise<Needs> {
    const route = `${method} ${path}`;
    const known = this.#routes.get(route);
    if (known) return known;
    const info = this.current;
    const needs = await this.#context.core.call('needs', { rules: info.rules, method, path });
    if (info !== this.current) return this.needs(method, path);
    this.remember(method, path, needs);
    return needs;
  }

  remember(method: string, path: string, needs: Needs): void {
    if (this.#routes.size >= MAX_REMEMBERED_ROUTES) this.#routes.clear();
    this.#routes.set(`${method} ${path}`, needs);
  }

  async #load(): Promise<void> {
    const { core, db } = this.#context;
    const noPatterns = this.#noPatterns;
    const reply = await this.#client.query({ path: '/v1/info', credentials: 'none' });
    const info = await core.call('parseInfo', { reply, noPatterns });
    if (!this.#adopt(info)) return;
    await db.put(this.#key, { info, noPatterns } satisfies Stored);
    this.#context.announce(`${this.#context.prefix}auth`, 'info');
  }

  #adopt(info: Info): boolean {
    if (JSON.stringify(info) === JSON.stringify(this.#current)) return false;
    this.#current = info;
    this.#routes.clear();
    return true;
  }
}
