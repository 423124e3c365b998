import { Wallet } from 'nutveil';
import { WalletProvider } from 'nutveil/react';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { App } from './app.js';

const mint = new URLSearchParams(location.search).get('mint') ?? sessionStorage.getItem('mint');
// The identity provider sends the user back without the query.
if (mint) sessionStorage.setItem('mint', mint);

createRoot(document.querySelector('main') as HTMLElement).render(
  <StrictMode>
    <h1>Nutveil with React</h1>
    {mint ? (
      <WalletProvider open={() => Wallet.open({ mint, name: 'nutveil-react-example' })}>
        <App />
      </WalletProvider>
    ) : (
      <p>Add ?mint= and the URL of a mint to the address.</p>
    )}
  </StrictMode>,
);
