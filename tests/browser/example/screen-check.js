// Checks a screen at two widths. With SCREENSHOTS set to a folder, it also saves a picture in every look.
import assert from 'node:assert/strict';

const SIZES = { phone: { width: 360, height: 740 }, desktop: { width: 1180, height: 820 } };

/** Runs in the page. */
function flaws() {
  const found = [];
  for (const box of document.querySelectorAll('html, dialog, .card, .balance, .button')) {
    if (box.scrollWidth > box.clientWidth) found.push(`overflows: ${box.tagName} ${box.className}`);
  }
  for (const control of document.querySelectorAll('input, select, textarea, progress, button')) {
    const name = control.ariaLabel ?? (control.labels[0] ?? control).textContent;
    if (!name) found.push(`has no name: ${control.outerHTML}`);
  }
  return found;
}

export async function checkScreen({ page, dialog }, screen) {
  for (const [size, viewport] of Object.entries(SIZES)) {
    await page.setViewportSize(viewport);
    assert.deepEqual(await page.evaluate(flaws), [], `${screen} on a ${size}`);
    for (const colorScheme of process.env.SCREENSHOTS ? ['dark', 'light'] : []) {
      await page.emulateMedia({ colorScheme });
      const path = `${process.env.SCREENSHOTS}/${screen}-${size}-${colorScheme}.png`;
      await page.screenshot({ path, animations: 'disabled', fullPage: (await dialog.count()) === 0 });
    }
  }
}
