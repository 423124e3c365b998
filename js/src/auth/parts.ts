// The parts of authentication. They need each other in a circle: a request needs a BAT, and a BAT
// needs a request. So each holds this object and looks the others up when it runs.
import type { Context } from '../context.js';
import { Emitter } from '../emitter.js';
import { ignore, type NutveilError, named } from '../errors.js';
import { MintClient, type RequestEvent } from './client.js';
import { CodeFlow } from './code-flow.js';
import { MintInfo } from './info.js';
import { KeyLogin } from './key-login.js';
import type { Settings } from './options.js';
import { Pool } from './pool.js';
import { Session } from './session.js';
import { type AuthStatus, Status } from './status.js';
import { TopUp } from './top-up.js';

export interface AuthEvents {
  /** The status, the login or the policy has changed. From any tab. */
  status: AuthStatus;
  /** The number of BATs has changed. From any tab. */
  bats: number;
  /** This tab has sent a request to the mint or a service. */
  request: RequestEvent;
  /** Background work has failed. */
  error: NutveilError;
}

export class AuthParts {
  readonly context: Context;
  readonly settings: Settings;
  /** The seed for key logins, in hex, if it is not the database's. */
  readonly seed: string | undefined;
  readonly events = new Emitter<AuthEvents>(['status', 'bats', 'request', 'error']);
  readonly client: MintClient;
  readonly info: MintInfo;
  readonly session: Session;
  readonly codeFlow: CodeFlow;
  readonly keyLogin: KeyLogin;
  readonly pool: Pool;
  readonly topUp: TopUp;
  readonly status: Status;
  loginError: NutveilError | undefined;

  constructor(context: Context, settings: Settings, seed?: string) {
    this.context = context;
    this.settings = settings;
    this.seed = seed;
    this.client = new MintClient(context, this);
    this.info = new MintInfo(context, this.client, settings.noPatterns);
    this.session = new Session(context, () => this.status.changed());
    this.codeFlow = new CodeFlow(context, this);
    this.keyLogin = new KeyLogin(context, this);
    this.pool = new Pool(context, this);
    this.topUp = new TopUp(context, this);
    this.status = new Status(context, this);
  }

  /** Waits for the mint only the first time. */
  async loadInfo(): Promise<void> {
    if (await this.info.readStored()) this.info.reload().catch(ignore);
    else await this.info.reload();
  }

  /** Waits for the provider only on a login's callback. */
  async start(): Promise<void> {
    const bats = await this.status.watch();
    try {
      if (await this.codeFlow.handleCallback()) void this.topUp.refill();
    } catch (error) {
      this.loginError = named(error);
    }
    if (this.status.canTopUp) this.topUp.scheduleIfLow(bats);
  }
}
