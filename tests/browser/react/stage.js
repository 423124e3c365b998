// Runs in the page, and gives the tests' steps their globals. Everything renders under StrictMode.
import * as nutveil from 'nutveil';
import * as hooks from 'nutveil/react';
import { Component, createElement as h, StrictMode, useEffect, version } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';

const root = createRoot(document.body.appendChild(document.createElement('main')));
/** By a probe's name, each different value that it has committed. */
const seen = {};
const mounts = {};
const caught = [];

class Boundary extends Component {
  state = { failed: false };
  static getDerivedStateFromError = () => ({ failed: true });
  componentDidCatch = (error) => caught.push(error);
  render = () => (this.state.failed ? null : this.props.children);
}

function Probe({ name, use }) {
  const value = use();
  useEffect(() => {
    seen[name] ??= [];
    if (seen[name].at(-1) !== value) seen[name].push(value);
  });
  useEffect(() => {
    mounts[name] = (mounts[name] ?? 0) + 1;
  }, [name]);
  return null;
}

const probes = (uses) => Object.entries(uses).map(([name, use]) => h(Probe, { key: name, name, use }));
const render = (children) =>
  flushSync(() => root.render(h(StrictMode, null, h(Boundary, { key: caught.length }, children))));
/** Lets promises settle and React commit. */
const settle = () => new Promise((resolve) => setTimeout(() => setTimeout(resolve)));

/** A wallet whose reads end when the test says so. */
function scriptedWallet() {
  const listeners = new Set();
  const reads = [];
  const read = (options) => new Promise((resolve, reject) => reads.push({ options, resolve, reject }));
  const wallet = {
    listeners,
    reads,
    closes: 0,
    balance: read,
    history: read,
    close: async () => void wallet.closes++,
    on(event, listener) {
      const entry = { event, listener };
      listeners.add(entry);
      return () => listeners.delete(entry);
    },
    emit(name) {
      for (const { event, listener } of listeners) if (event === name) listener();
      return settle();
    },
    answer(value) {
      reads.at(-1)[value instanceof Error ? 'reject' : 'resolve'](value);
      return settle();
    },
  };
  return wallet;
}

Object.assign(globalThis, nutveil, hooks, {
  version,
  useEffect,
  seen,
  mounts,
  caught,
  settle,
  scriptedWallet,
  last: (name) => seen[name]?.at(-1),
  /** Renders a component for each of `uses`, inside a WalletProvider if that has props. */
  show(uses, provider) {
    render(provider ? h(hooks.WalletProvider, provider, probes(uses)) : probes(uses));
    return settle();
  },
});
