/** Leaves a wallet in the browser as the first release of the example did, and loads the page again. */
export async function plantDatabase(page, { mint, records }) {
  await page.evaluate(
    ([mint, records]) =>
      new Promise((resolve, reject) => {
        localStorage.setItem('nutveil-wallet/choices', JSON.stringify([{ mint, slot: 1 }]));
        const opening = indexedDB.open('nutveil-wallet-1', 1);
        opening.onupgradeneeded = () => {
          const store = opening.result.createObjectStore('records');
          for (const [key, value] of Object.entries(records)) store.put(value, key);
        };
        opening.onsuccess = () => resolve(opening.result.close());
        opening.onerror = reject;
      }),
    [mint, records],
  );
  await page.reload();
}
