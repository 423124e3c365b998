"""Rotates the sat keyset of a stopped Nutshell that predates the management RPC."""

import asyncio
import sys

from cashu.core.base import Unit
from cashu.mint.startup import ledger


async def rotate(fee_ppk):
    await ledger.init_keysets()
    await ledger.rotate_next_keyset(Unit.sat, max_order=None, input_fee_ppk=fee_ppk)
    await ledger.db.engine.dispose()


asyncio.run(rotate(int(sys.argv[1])))
