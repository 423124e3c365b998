// In-memory storage for oidc-provider. Its built-in one evicts live grants in a long test and cannot be cleared.
export function createStorage() {
  const records = new Map();

  function adapter(model) {
    const key = (id) => `${model}:${id}`;
    const where = (field, value) =>
      [...records].filter(([name, record]) => name.startsWith(key('')) && record[field] === value);
    return {
      upsert: async (id, record) => void records.set(key(id), record),
      find: async (id) => records.get(key(id)),
      findByUid: async (uid) => where('uid', uid)[0]?.[1],
      findByUserCode: async (code) => where('userCode', code)[0]?.[1],
      destroy: async (id) => void records.delete(key(id)),
      async consume(id) {
        const record = records.get(key(id));
        if (record) record.consumed = Math.floor(Date.now() / 1000);
      },
      async revokeByGrantId(grantId) {
        for (const [name] of where('grantId', grantId)) records.delete(name);
      },
    };
  }

  return { adapter, clear: () => records.clear() };
}
