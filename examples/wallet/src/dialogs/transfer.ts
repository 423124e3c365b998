import { formatSats, parseSats } from '../amounts.js';
import { exposureNote } from '../panels/exposure.js';
import type { Session } from '../session.js';
import { form } from '../ui/actions.js';
import { openDialog } from '../ui/dialog.js';
import { fill, h } from '../ui/dom.js';
import { amountInput, field, VERBATIM } from '../ui/fields.js';
import { mintPicker } from '../ui/mint-picker.js';
import { showPayment } from './payment.js';

const LEAST_FEE_LIMIT = 10n;
const FEE_LIMIT_PERCENT = 3n;

function usualFeeLimit(amount: bigint): bigint {
  const share = (amount * FEE_LIMIT_PERCENT) / 100n;
  return share > LEAST_FEE_LIMIT ? share : LEAST_FEE_LIMIT;
}

export function openTransfer({ all, mints }: Session): void {
  const dialog = openDialog('Transfer');
  const from = mintPicker(mints, 'From');
  const to = mintPicker(mints, 'To', from.wallet());
  const arriving = amountInput();
  const feeLimit = h('input', { ...VERBATIM, inputmode: 'numeric' });
  const exposure = h('div', {});

  async function transfer(): Promise<void> {
    const route = { from: from.wallet().mintUrl, to: to.wallet().mintUrl };
    if (route.from === route.to) throw new Error('Choose two different mints.');
    const amount = parseSats(arriving.value);
    const maxFee = feeLimit.value.trim() ? parseSats(feeLimit.value) : usualFeeLimit(amount);
    showPayment(dialog, all, { parts: [await all.transfer({ ...route, amount, maxFee })], amount });
  }

  function update(): void {
    const exposures = [from.wallet().auth.policy.melt, to.wallet().auth.policy.mint];
    fill(exposure, exposureNote(exposures.includes('identified')));
  }

  const fields = form(
    'Transfer',
    transfer,
    from.element,
    to.element,
    field(
      'Amount in sats',
      arriving,
      'It goes over Lightning, and the two mints together can link its ends.',
    ),
    field(
      'Fees, at most (optional)',
      feeLimit,
      `Unless you say otherwise, ${FEE_LIMIT_PERCENT}% or ${formatSats(LEAST_FEE_LIMIT)}, whichever is more.`,
    ),
    exposure,
  );
  fields.addEventListener('change', update);
  update();
  dialog.show(fields);
}
