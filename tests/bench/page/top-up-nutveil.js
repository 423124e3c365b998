// Every top-up-* module has `open(access)`, which returns `topUp()` and `drain(its result)`. The
// latter gives the BATs and leaves the pool empty.
import { MintAuth } from 'nutveil/auth';

export async function open({ mint, cat, password }) {
  const auth = await MintAuth.open({ mint, password, name: crypto.randomUUID(), refillDelay: false });
  await auth.setTokens({ accessToken: cat });
  return clientOf(auth);
}

export function clientOf(auth) {
  return {
    auth,
    topUp: () => auth.bats.topUp(),
    async drain(count) {
      const encoded = (await auth.bats.export(count)).match(/(?<=authA)[\w-]+/g);
      return encoded.map((bat) => JSON.parse(atob(bat.replaceAll('-', '+').replaceAll('_', '/'))));
    },
  };
}
