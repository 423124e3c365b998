// What every Store must do. It has no imports, so that it runs in a page as well as in Node.
// Each case gets two handles on one empty store, as two tabs would have.

function equal(actual, expected) {
  const [got, want] = [JSON.stringify(actual), JSON.stringify(expected)];
  if (got !== want) throw new Error(`got ${got?.slice(0, 200)}, want ${want?.slice(0, 200)}`);
}

const entries = (object) => new Map(Object.entries(object));
const none = new Map();

export const storeContract = {
  async 'reads back what was committed, in the order asked'(store, other) {
    const values = { a: '', b: 'ünï ☕ \u0000', c: 'x'.repeat(2 ** 21) };
    equal(await store.commit(entries(values), none), true);
    equal(await other.read(['c', 'missing', 'a', 'b']), [values.c, undefined, values.a, values.b]);
    equal((await other.read(['missing']))[0] === undefined, true);
    equal(await other.read([]), []);
  },

  async 'deletes with undefined, whether or not the key exists'(store, other) {
    await store.commit(entries({ a: '1', b: '2' }), none);
    await store.commit(entries({ a: undefined, never: undefined }), none);
    equal(await other.keys(''), ['b']);
  },

  async 'lists the keys with a prefix in ascending order'(store, other) {
    await store.commit(
      entries({ 'p/b': '', 'p/B': '', 'p/é': '', 'p/': '', p: '', p0: '', 'o/z': '' }),
      none,
    );
    equal(await other.keys('p/'), ['p/', 'p/B', 'p/b', 'p/é']);
    equal(await other.keys('q'), []);
  },

  async 'commits nothing unless every expectation holds'(store, other) {
    await store.commit(entries({ a: '1', empty: '' }), none);
    const changes = entries({ a: undefined, b: '2' });
    for (const expected of [{ a: '0' }, { a: undefined }, { a: '1', b: '2' }, { empty: undefined }]) {
      equal(await other.commit(changes, entries(expected)), false);
    }
    equal(await store.keys(''), ['a', 'empty']);
    equal(await other.commit(changes, entries({ a: '1', b: undefined })), true);
    equal(await store.keys(''), ['b', 'empty']);
  },

  async 'lets one of many racing commits win'(store, other) {
    const racers = Array.from({ length: 20 }, (_, i) =>
      (i % 2 ? store : other).commit(entries({ a: `${i}` }), entries({ a: undefined })),
    );
    const won = await Promise.all(racers);
    equal(won.filter(Boolean).length, 1);
    equal(await store.read(['a']), [`${won.indexOf(true)}`]);
  },

  async 'never shows half a commit'(store, other) {
    const writes = Array.from({ length: 20 }, (_, i) => [
      store.commit(entries({ a: `${i}`, b: `${i}` }), none),
      other.read(['a', 'b']),
    ]);
    for (const [, reading] of writes) {
      const [a, b] = await reading;
      equal(a, b);
    }
  },

  async 'gives a lock to one holder at a time, and frees it after a failure'(store, other) {
    let inside = 0;
    const hold = async (i) => {
      equal(++inside, 1);
      await store.read(['a']);
      inside--;
      if (i === 3) throw new Error('failed');
      return i;
    };
    const results = await Promise.allSettled(
      [0, 1, 2, 3, 4, 5].map((i) => (i % 2 ? store : other).lock('name', () => hold(i))),
    );
    equal(
      results.map(({ value, reason }) => value ?? reason.message),
      [0, 1, 2, 'failed', 4, 5],
    );
    equal(await store.lock('outer', () => other.lock('inner', async () => 'nested')), 'nested');
  },

  async 'hands a message to every subscriber until it leaves'(store, other) {
    const left = [];
    other.subscribe((message) => left.push(message))();
    const heard = [store, other].map((handle) => new Promise((resolve) => handle.subscribe(resolve)));
    store.publish('hello');
    equal(await Promise.all(heard), ['hello', 'hello']);
    equal(left, []);
  },
};
