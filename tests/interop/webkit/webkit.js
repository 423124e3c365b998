// Drives WebKitGTK over plain WebDriver, on a display of its own, for support/other-browser.js.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { aptInstall, onPath } from '../../support/programs.js';
import { withServer } from '../peers/server.js';

/** Each program, and its Debian package. */
const PROGRAMS = { WebKitWebDriver: 'webkit2gtk-driver', Xvfb: 'xvfb' };
const KEYS = { Enter: '\uE007' };
const SCRIPT_TIMEOUT = 120_000;

function requirePrograms() {
  for (const [program, name] of Object.entries(PROGRAMS)) {
    if (onPath(program) || (aptInstall(name) && onPath(program))) continue;
    throw new Error(`This test needs Linux and ${program} (Debian: sudo apt-get install ${name}).`);
  }
}

async function startDisplay() {
  // It picks a free display, and prints its number once it is ready.
  const xvfb = spawn('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  process.on('exit', () => xvfb.kill());
  const ended = once(xvfb, 'exit');
  const [number] = await Promise.race([once(xvfb.stdout, 'data'), ended.then(() => [])]);
  if (!number) throw new Error('Xvfb ended before it had a display.');
  return { name: `:${parseInt(number, 10)}`, stop: () => xvfb.kill() && ended };
}

// WebDriver carries JSON, which has neither bigint nor undefined. These two also run in the page.
function pack(value) {
  if (value === undefined || typeof value === 'bigint') return { type: typeof value, text: `${value}` };
  if (value === null || typeof value !== 'object') return value;
  const entries = Object.entries(value).map(([key, item]) => [key, pack(item)]);
  return { type: Array.isArray(value) ? 'array' : 'object', entries };
}

function unpack(packed) {
  if (!packed?.type) return packed;
  if (!packed.entries) return packed.type === 'bigint' ? BigInt(packed.text) : undefined;
  const entries = packed.entries.map(([key, item]) => [key, unpack(item)]);
  return Object.assign(packed.type === 'array' ? [] : {}, Object.fromEntries(entries));
}

/** Runs in the page. WebDriver reports no uncaught errors, so each call brings those since the last. */
async function runInPage(work, argument) {
  if (!globalThis.uncaught) {
    globalThis.uncaught = [];
    addEventListener('error', ({ message }) => uncaught.push(message));
    addEventListener('unhandledrejection', ({ reason }) => uncaught.push(`${reason}`));
  }
  return pack({ value: await work(unpack(argument)), errors: uncaught.splice(0) });
}

/** A driver has one session, whose storage ends with it. So each profile has a driver. */
async function startProfile(display) {
  const driver = await withServer('webkit', ({ port, start }) =>
    start('WebKitWebDriver', [`--port=${port}`, '--host=127.0.0.1'], {
      env: { DISPLAY: display },
      readyPath: '/status',
    }),
  );
  async function command(method, path, body) {
    const reply = await fetch(`${driver.url}/session${path}`, { method, body: JSON.stringify(body) });
    const { value } = await reply.json();
    if (reply.ok) return value;
    throw new Error(`WebDriver, ${path}: ${value.error}: ${value.message}\n${driver.output()}`);
  }
  const { sessionId, capabilities } = await command('POST', '', { capabilities: {} }).catch(async (error) => {
    await driver.stop();
    throw error;
  });
  const post = (path, body = {}) => command('POST', `/${sessionId}${path}`, body);
  const uncaught = [];

  // Commands go to the session's current window, so a test must use one tab at a time.
  async function tab(url) {
    await post('/timeouts', { script: SCRIPT_TIMEOUT });
    const { handle } = await post('/window/new', { type: 'tab' });
    const here = (path, body) => post('/window', { handle }).then(() => post(path, body));
    async function evaluate(work, argument) {
      const script = `${pack}\n${unpack}\nreturn (${runInPage})(${work}, arguments[0]);`;
      const { value, errors } = unpack(await here('/execute/sync', { script, args: [pack(argument)] }));
      uncaught.push(...errors.map((message) => new Error(message)));
      return value;
    }
    async function type(selector, text) {
      const [element] = Object.values(await here('/element', { using: 'css selector', value: selector }));
      await post(`/element/${element}/value`, { text });
    }
    await here('/url', { url });
    return {
      evaluate,
      reload: () => here('/refresh'),
      url: () => evaluate(() => location.href),
      type,
      press: (selector, key) => type(selector, KEYS[key]),
      isClosed: () => false,
    };
  }
  const close = () => command('DELETE', `/${sessionId}`).finally(driver.stop);
  return { version: `WebKitGTK ${capabilities.browserVersion}`, tab, uncaught, close };
}

export async function launchWebKit() {
  requirePrograms();
  const display = await startDisplay();
  return { profile: () => startProfile(display.name), close: display.stop };
}
