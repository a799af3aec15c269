"""An inventory as people see it: its picture, and who waits for what."""

from typing import TYPE_CHECKING

from queuewright.blocks.inventory.claims import Claim
from queuewright.blocks.inventory.orders import ORDER
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import token
from queuewright.runtime.picture import Picture, Stock, Token

if TYPE_CHECKING:
    from queuewright.blocks.inventory.store import Inventory


def picture(store: "Inventory", most: int) -> Picture:
    ledger, policy = store.ledger, store.policy
    on_hand = ledger.on_hand.present()
    stock = Stock(
        on_hand,
        ledger.backorders.present(),
        ledger.position.present(),
        policy.point if policy is not None and policy.has_point else None,
        policy.top if policy is not None and not policy.has_lots else None,
        max(0.0 if policy is None else policy.top, ledger.on_hand.most, on_hand, 1.0),
        store.supply.under_way(most),
    )
    line = store.claims.line
    waiting = len(line)
    if waiting > 0 and line[0].entity is None and line[0].buyer is None:
        waiting -= 1  # the opening backlog is nobody
    first = len(line) - waiting
    queue = [_token(line[first + index]) for index in range(min(most, waiting))]
    shown = round(on_hand, 2) if on_hand > 1.0 else on_hand
    return Picture(f"{shown:,.6g} in stock", waiting, queue, stock=stock)


def _token(claim: Claim) -> Token:
    return Token(claim.number, ORDER) if claim.entity is None else token(claim.entity)


def residents(store: "Inventory") -> list[tuple[Entity, str]]:
    return [(one.entity, _doing(one)) for one in store.claims.line if one.entity is not None]


def _doing(claim: Claim) -> str:
    if claim.is_spreading:
        return f"drawing {claim.units:g} units until {claim.due:.6g}"
    return f"waiting for {claim.short:g} more units"
