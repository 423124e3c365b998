// The two requests of a top-up, for contenders that are only cryptography.

export async function authKeyset({ mint }) {
  return (await (await fetch(`${mint}/v1/auth/blind/keys`)).json()).keysets[0];
}

export async function requestSignatures({ mint, cat }, id, outputs) {
  const reply = await fetch(`${mint}/v1/auth/blind/mint`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', 'Clear-auth': cat },
    body: JSON.stringify({ outputs: outputs.map(({ B_ }) => ({ amount: 1, id, B_ })) }),
  });
  return (await reply.json()).signatures;
}
