// Which requests get which credentials.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BAT_MINT, fetchIn, loggedIn } from '../../support/auth-steps.js';
import { useNode } from '../../support/node.js';

const node = useNode();

const RULES = [
  ['POST', '/exact'],
  ['get', '/below/*'],
  ['GET', '^/pattern/[0-9]+$'],
  ['GET', '/(unclosed'],
  ['GET', '^/(a+)+b$'],
  ['GET', '/dot.json'],
].map(([method, path]) => ({ method, path }));

const COVERED = ['POST /exact', 'POST /exact?query=1', 'GET /below/a/b', 'GET /dot.json'];
const BY_PATTERN = ['GET /pattern/12'];
const UNCOVERED = [
  'GET /exact',
  'POST /exact/more',
  'POST /other?/exact',
  'GET /below',
  'GET /pattern/12x',
  'GET /x/pattern/12',
  'GET /(unclosed',
  `GET /${'a'.repeat(200)}`,
  'GET /dotxjson',
];

for (const patterns of [undefined, false]) {
  test(`credentials go to the listed routes alone${patterns === false ? ', with patterns: false' : ''}`, async (t) => {
    const { mint, ...scene } = await loggedIn(t, node);
    const clear = [...RULES, { method: 'POST', path: BAT_MINT }];
    const patch = { nuts: { 21: { protected_endpoints: clear }, 22: { protected_endpoints: RULES } } };
    await mint.fault({ path: '/v1/info', kind: 'patch', patch, times: Infinity });
    const auth = await scene.auth.reload({ patterns, name: 'with these rules' });
    await auth.setTokens({ accessToken: (await scene.provider.issueTokens()).access_token });

    const covered = patterns === false ? COVERED : [...COVERED, ...BY_PATTERN];
    for (const request of [...COVERED, ...BY_PATTERN, ...UNCOVERED]) {
      const [method, path] = request.split(' ');
      await fetchIn(auth, path, { method });
      const { headers } = (await mint.log()).at(-1);
      const expected = covered.includes(request);
      assert.deepEqual(['clear-auth' in headers, 'blind-auth' in headers], [expected, expected], request);
    }
  });
}
