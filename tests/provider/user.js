// Plays the user on an identity provider's pages. Works on this provider and on Keycloak.

/** Logs in on a Playwright page that shows the form or is on its way there. */
export async function submitLogin(page, { username, password }) {
  await page.fill('input[name=username]', username);
  await page.fill('input[name=password]', password);
  // A popup may close itself as soon as the login completes, before Playwright confirms the key press.
  await page.press('input[name=password]', 'Enter').catch((error) => {
    if (!page.isClosed()) throw error;
  });
}

/** Opens `url` without a browser. Each page has `url`, `html` and `submit(fields)` for its first form. */
export async function browse(url) {
  const { origin } = new URL(url);
  const cookies = new Map();

  async function load(target, body) {
    // A redirect back to the application is the result, not a page to load.
    if (target.origin !== origin) return { url: target, html: '' };
    const reply = await fetch(target, {
      method: body ? 'POST' : 'GET',
      body,
      redirect: 'manual',
      headers: { accept: 'text/html', cookie: [...cookies.values()].join('; ') },
    });
    for (const header of reply.headers.getSetCookie())
      cookies.set(header.split('=')[0], header.split(';')[0]);
    const html = await reply.text();
    const location = reply.headers.get('location');
    if (location) return load(new URL(location, target));
    return { url: target, html, submit: (fields) => submit(target, html, fields) };
  }

  function submit(base, html, fields) {
    const form = html.match(/<form[^>]*>/)?.[0];
    if (!form) throw new Error(`There is no form at ${base}:\n${html}`);
    const hidden = (html.match(/<input[^>]*type="hidden"[^>]*>/g) ?? []).map((input) => [
      attribute(input, 'name'),
      attribute(input, 'value'),
    ]);
    const body = new URLSearchParams({ ...Object.fromEntries(hidden), ...fields });
    return load(new URL(attribute(form, 'action'), base), body);
  }

  return load(new URL(url));
}

const attribute = (tag, name) => tag.match(` ${name}="([^"]*)"`)?.[1].replaceAll('&amp;', '&') ?? '';
