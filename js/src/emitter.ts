import { invalidArgument } from './arguments.js';

export class Emitter<Events> {
  readonly #listeners = new Map<keyof Events, Set<(value: never) => void>>();

  constructor(names: (keyof Events)[]) {
    for (const name of names) this.#listeners.set(name, new Set());
  }

  on<Name extends keyof Events>(name: Name, listener: (value: Events[Name]) => void): () => void {
    const listeners = this.#listeners.get(name);
    if (!listeners || typeof listener !== 'function') {
      throw invalidArgument(`on takes one of ${[...this.#listeners.keys()].join(', ')}, and a function.`);
    }
    listeners.add(listener);
    return () => void listeners.delete(listener);
  }

  isHeard(name: keyof Events): boolean {
    return !!this.#listeners.get(name)?.size;
  }

  emit<Name extends keyof Events>(name: Name, value: Events[Name]): void {
    // Each in its own microtask, so that a listener that throws cannot break a payment.
    for (const listener of this.#listeners.get(name) ?? []) queueMicrotask(() => listener(value as never));
  }
}
