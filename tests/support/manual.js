// The manual's own code blocks, so that a test runs what a reader would copy.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './process.js';

/** The one block of a page of docs/ that holds `text`. */
export function blockWith(page, text) {
  const blocks = readFileSync(join(root, 'docs', page), 'utf8').matchAll(/^```\w*\n(.*?)^```$/gms);
  const found = [...blocks].map(([, code]) => code).filter((code) => code.includes(text));
  assert.equal(found.length, 1, `${page} must have one code block with ${text}`);
  return found[0];
}
