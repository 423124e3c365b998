// The provider's HTML. oidc-provider's own pages load web fonts, so every one of them is replaced.
const escapeHtml = (text) => String(text).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

const style = `
:root { color-scheme: light dark; --page: #f4f2ee; --card: #fff; --text: #1f1c18; --soft: #655e54;
  --line: #cfc9be; --accent: #8a4b16; --on-accent: #fff; --bad: #b3261e }
@media (prefers-color-scheme: dark) { :root { --page: #161412; --card: #211e1a; --text: #efebe4;
  --soft: #aaa295; --line: #4a443b; --accent: #e9a866; --on-accent: #1f1c18; --bad: #ff9a90 } }
* { box-sizing: border-box }
body { margin: 0; min-height: 100dvh; display: grid; place-items: center; padding: 1rem;
  background: var(--page); color: var(--text); font: 1rem/1.5 system-ui, sans-serif }
main { width: 100%; max-width: 23rem; padding: 1.75rem; border-radius: 1rem; background: var(--card) }
h1 { margin: 0 0 .5rem; font-size: 1.4rem }
p { margin: .5rem 0 1rem; color: var(--soft); overflow-wrap: anywhere }
small { color: var(--soft) }
code { color: var(--text); font-weight: 600 }
label { display: block; margin-bottom: .9rem }
input, button { width: 100%; min-height: 2.9rem; padding: 0 .8rem; border: 1px solid var(--line);
  border-radius: .6rem; background: none; color: inherit; font: inherit }
button { margin-top: .6rem; cursor: pointer }
.primary { border: 0; background: var(--accent); color: var(--on-accent); font-weight: 600 }
.user-code { color: var(--text); font: 600 1.7rem ui-monospace, monospace; text-align: center }
[role=alert] { color: var(--bad) }`;

const page = (title, content) => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escapeHtml(title)}</title>
<style>${style}</style>
<main><small>Nutveil test provider</small><h1>${escapeHtml(title)}</h1>${content}</main>
</html>`;

const alert = (problem) => (problem ? `<p role="alert">${escapeHtml(problem)}</p>` : '');

export const messagePage = (title, text) => page(title, `<p>${escapeHtml(text)}</p>`);

export const loginPage = ({ username, password }, problem) =>
  page(
    'Log in',
    `<p>The test login is <code>${escapeHtml(username)}</code> / <code>${escapeHtml(password)}</code>.</p>
${alert(problem)}
<form method="post">
<label>Username <input name="username" autocomplete="username" autocapitalize="none" required autofocus></label>
<label>Password <input name="password" type="password" autocomplete="current-password" required></label>
<button class="primary">Log in</button>
<button name="cancel" value="yes" formnovalidate>Cancel</button>
</form>`,
  );

// `form` is markup that oidc-provider builds and escapes.
export const deviceCodePage = (form, problem) =>
  page(
    'Connect a device',
    `<p>Enter the code that your wallet shows.</p>${alert(problem)}
${form.replace('name="user_code"', 'name="user_code" aria-label="Code" autocapitalize="characters"')}
<button class="primary" form="op.deviceInputForm">Continue</button>`,
  );

export const deviceConfirmPage = (form, userCode) =>
  page(
    'Connect a device',
    `<p>Continue only if your wallet shows this code.</p><p class="user-code">${escapeHtml(userCode)}</p>${form}
<button class="primary" form="op.deviceConfirmForm" autofocus>Continue</button>
<button form="op.deviceConfirmForm" name="abort" value="yes">Cancel</button>`,
  );
