import { type Operation, Wallet } from 'nutveil';
import { useAuth, useBalance, useHistory, useOperation, useWallet } from 'nutveil/react';
import { useState } from 'react';
import { Action, Problem } from './action.js';

interface Props {
  wallet: Wallet;
}

type Shown = Pick<Operation, 'id' | 'kind'>;

export function App() {
  const { status, wallet, error, reopen } = useWallet(Wallet);
  if (status === 'opening') return <p>Opening the wallet…</p>;
  if (status === 'failed') return <Action label="Try again" error={error} run={async () => reopen()} />;
  return (
    <>
      <Balance wallet={wallet} />
      <Login wallet={wallet} />
      <Money wallet={wallet} />
    </>
  );
}

function Balance({ wallet }: Props) {
  const { data: balance, error } = useBalance(wallet);
  return (
    <>
      <output aria-label="Balance">{balance ? `${balance.available} ${wallet.unit}` : '…'}</output>
      <Problem error={error} />
    </>
  );
}

function Login({ wallet }: Props) {
  const { data, error } = useAuth(wallet);
  if (!data || data.status === 'not-required') return <Problem error={error} />;
  const { auth, loggedIn, loginError } = data;
  // A login that was declined or refused comes back as loginError, on the next page load.
  return (
    <Action
      label={loggedIn ? 'Log out' : 'Log in'}
      error={loginError}
      run={() => (loggedIn ? auth.logout() : auth.login())}
    />
  );
}

function Money({ wallet }: Props) {
  const [shown, show] = useState<Shown>();
  const topUp = async (amount: string) =>
    show({ kind: 'mint', id: (await wallet.createMintQuote(Number(amount))).operationId });
  const send = async (amount: string) => show(await wallet.send(Number(amount)));
  const receive = async (token: string) => show(await wallet.receive(token));
  return (
    <>
      <Action label="Top up" field="Amount to top up" type="number" run={topUp} />
      <Action label="Send" field="Amount to send" type="number" run={send} />
      <Action label="Receive" field="Token" run={receive} />
      {shown && <Progress wallet={wallet} shown={shown} />}
      <History wallet={wallet} show={show} />
    </>
  );
}

function Progress({ wallet, shown }: Props & { shown: Shown }) {
  // Watching a sent token would let the mint tie it to the swap that made it.
  const { data: operation, error } = useOperation(wallet, shown.id, { watch: shown.kind === 'mint' });
  if (!operation) return <Problem error={error} />;
  const { kind, amount, state, waitingFor, request, token } = operation;
  const toCopy = waitingFor === 'payment' ? request : token;
  return (
    <section aria-label="Operation">
      <p role="status">{`${kind} ${amount} ${wallet.unit}: ${waitingFor ? `waiting for ${waitingFor}` : state}`}</p>
      {toCopy && <textarea readOnly rows={4} aria-label={token ? 'Sent token' : 'Invoice'} value={toCopy} />}
      <Problem error={error ?? operation.error} />
    </section>
  );
}

function History({ wallet, show }: Props & { show: (entry: Shown) => void }) {
  const { data: history, error } = useHistory(wallet, { limit: 10 });
  return (
    <section>
      <h2>History</h2>
      <ul>
        {history?.map(({ id, kind, amount, state }) => (
          <li key={id}>
            {`${kind} ${amount} ${wallet.unit}: ${state} `}
            {state === 'pending' && (
              <button type="button" onClick={() => show({ id, kind })}>
                Show
              </button>
            )}
          </li>
        ))}
      </ul>
      <Problem error={error} />
    </section>
  );
}
