# mypyc: compile
"""The inventory block, which ties its shelf, its claims, its policy and its orders together."""

from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.inventory import view
from queuewright.blocks.inventory.claims import Claim, Claims
from queuewright.blocks.inventory.ledger import DERIVED, Ledger
from queuewright.blocks.inventory.orders import Dock, Supply
from queuewright.blocks.inventory.policy import DUST, Policy
from queuewright.blocks.inventory.shelf import Shelf
from queuewright.expressions.formula import Formula
from queuewright.kernel.clock import CHECK, END, RESUME, SETTLE, Event
from queuewright.kernel.entity import Entity
from queuewright.kernel.ramps import plus
from queuewright.runtime.block import Block
from queuewright.runtime.keys import Keys
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import Run

# Places within a phase, above any serial number.
_AHEAD_OF_NEWCOMERS: Final = RESUME + (1 << 55)
_TIER: Final = 1 << 44
_MOST_TIERS: Final = 4000

_LEVELS: Final = ("reorder_point", "order_up_to", "order_quantity")


@final
@mypyc_attr(serializable=True)
class Inventory(Block):
    """Every change begins with `_catch_up`, for demand that is spread, and ends with `publish`."""

    demand: Formula

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.ledger = Ledger(self)
        for statistic in DERIVED:
            self.derived(statistic)
        self.shelf = Shelf(self)
        self.claims = Claims()
        self.supply = Supply(self)
        self.dock = Dock(self)
        self.policy: Policy | None = None
        self.spread: Formula | None = None
        self.on_shortage: Block | None = None
        self.loses_sales = False
        self.initial = 0.0
        self.period = self.first_review = self.reviews = 0.0
        self.tier: i64 = 0  # the longest chain of buyers below it; lower tiers review first
        self.reviewing = Event(self, "review")
        self.crossing = Event(self, "reorder point reached")
        self.running_out = Event(self, "stock runs out")
        self.caught_up = 0.0
        self.inside: i64 = 0
        self.deferred: i64 = 0

    def configure(self, keys: Keys) -> None:
        self.to = keys.exit("to")
        self.on_shortage = keys.exit("on_shortage") or self.to
        self.demand = keys.formula("demand")
        self.spread = keys.optional("spread")
        self.loses_sales = keys.text("shortage") == "lost"
        self.initial = keys.number("initial")
        if self.initial < 0.0 and self.loses_sales:
            keys.refuse("initial", "cannot be negative, since lost sales leave no backorders.")
        if self.demand.is_constant and (units := keys.number("demand")) < 0.0:
            keys.refuse("demand", f"is {units:g}, and a demand cannot be negative.")
        self.policy = Policy(keys) if keys.has("policy") else None
        self.period = keys.number("review")
        self.first_review = keys.number("first_review")
        if keys.has("review") and self.period == 0.0:
            keys.refuse("review", "must be more than 0. Leave it out to review after every demand.")
        life = self.shelf.life = keys.optional("shelf_life")
        if life is not None and life.is_constant and keys.number("shelf_life") == 0.0:
            keys.refuse("shelf_life", "must be more than 0. Leave it out for stock that keeps.")
        self.shelf.is_refilled = self.policy is not None
        supplier = keys.exit("supplier")
        self.supply.supplier = supplier if isinstance(supplier, Inventory) else None
        self.supply.configure(keys)
        self.ledger.configure(keys.part("costs"))

    def connect(self) -> None:
        self.supply.connect()

    def port(self, name: str) -> Block:
        return self.dock

    def start(self) -> None:
        if self.initial < 0.0:
            self._owe(Claim(-self.initial, 0.0, None), -self.initial)
        else:
            self.shelf.put(self.initial)
        self.supply.start()
        if self.policy is not None:
            self.clock.at(self.first_review, self._review_phase(), self.reviewing)
            self.run.background += 1 if self.period > 0.0 else 0
        self.publish()

    def enter(self, entity: Entity) -> Block | None:
        units = self.demand.number(entity)
        if units < 0.0:
            self.fail("demand", f"is {units:g}, and a demand cannot be negative.")
        self._catch_up()
        now = entity.entered = self.clock.now
        if self.run.observer is not None:
            self.run.observer.noted(self, entity, "demanded", units)
        due = now if self.spread is None else now + self.spread.duration(entity)
        if due > now:
            self._begin_spread(Claim(units, due, entity))
        elif self.deferred > 0 or (units > self.shelf.units and self._may_be_restocked_now()):
            demand = Event(self, "demand", entity)
            demand.amount = units
            self.deferred += 1
            self.inside += 1
            self.clock.after(0.0, SETTLE, demand)
        else:
            return self._serve(entity, units)
        return None

    def _may_be_restocked_now(self) -> bool:
        """Orders that travel arrive among the moves, yet deliveries come before demands."""
        return self.supply.workshop is not None and self.clock.is_tied()

    def _serve(self, entity: Entity, units: float) -> Block | None:
        short = self._hand_over(units)
        if self.run.observer is not None and short > 0.0:
            self.run.observer.noted(self, entity, self._shortage(), short)
        target: Block | None = None
        if short > 0.0 and not self.loses_sales:
            self.inside += 1
            self._owe(Claim(units, self.clock.now, entity), short)
        else:
            if short == 0.0:
                self.ledger.waits.observe_for(entity, 0.0)
            target = self.on_shortage if short > 0.0 else self.to
            if target is None:
                self.run.dispose(entity, self)
        self._review_soon()
        self.publish()
        return target

    def take_order(self, claim: Claim) -> None:
        """Meet another inventory's order, as a demand that is never spread."""
        assert claim.buyer is not None
        self._catch_up()
        short = self._hand_over(claim.units)
        if self.run.observer is not None:
            self.run.observer.noted(self, None, "demanded", claim.units)
            if short > 0.0:
                self.run.observer.noted(self, None, self._shortage(), short)
        if short == 0.0:
            self._settle(claim)
        elif self.loses_sales:
            claim.buyer.ship(plus(claim.units, -short), short)
        else:
            self._owe(claim, short)
        self._review_soon()
        self.publish()

    def _shortage(self) -> str:
        return "lost" if self.loses_sales else "backordered"

    def _hand_over(self, units: float) -> float:
        """Take what there is from the shelf, and give the shortfall."""
        taken = self.shelf.take(units)
        short = plus(units, -taken)
        self.ledger.note_demand(units, taken, short if self.loses_sales else 0.0)
        return short

    def _owe(self, claim: Claim, short: float) -> None:
        claim.short = short
        self.claims.line.append(claim)
        self.claims.owed = plus(self.claims.owed, short)

    def _settle(self, claim: Claim) -> None:
        wait = self.clock.now - claim.due
        if self.run.observer is not None:
            self.run.observer.noted(self, claim.entity, "supplied", claim.units)
        if claim.entity is not None:
            self.ledger.waits.observe_for(claim.entity, wait)
            self._let_go(claim.entity, "move")
        elif claim.buyer is not None:
            self.ledger.waits.observe(wait)
            claim.buyer.ship(claim.units, 0.0)

    def _let_go(self, entity: Entity, kind: str) -> None:
        self.inside -= 1
        self.clock.after(0.0, _AHEAD_OF_NEWCOMERS, Event(self, kind, entity))

    def _begin_spread(self, claim: Claim) -> None:
        end = Event(self, "end of demand", claim.entity)
        self.inside += 1
        self.claims.spread(claim, end, self.clock.now)
        self.clock.at(claim.due, END, end)
        if self.policy is not None and self.policy.has_point:
            self._review_soon()
        self.publish()

    def _end_spread(self, end: Event) -> None:
        claim = self.claims.end_spread(end)
        assert claim.entity is not None
        if claim.short <= claim.dust:
            self.claims.close(claim)
            self._settle(claim)
        elif self.loses_sales:
            self.claims.close(claim)
            if self.run.observer is not None:
                self.run.observer.noted(self, claim.entity, "lost", claim.short)
            self._let_go(claim.entity, "lost sale")
        self._review_soon()

    def _catch_up(self) -> None:
        now = self.clock.now
        if now > self.caught_up and self.claims.rate > 0.0:
            short = self._hand_over(self.claims.ask(now))
            if short > 0.0:
                self.claims.share_shortage(short)
                if not self.loses_sales:
                    self.claims.owed = plus(self.claims.owed, short)
        elif now > self.caught_up and self.spread is not None:
            self.ledger.note_demand(0.0, 0.0, 0.0)  # so that a new rate counts from now
        self.caught_up = now

    def receive(self, units: float, ordered: float) -> None:
        """Take delivery of `units`, which closes an order for `ordered`."""
        self._catch_up()
        self.supply.close(ordered)
        if self.run.observer is not None:
            self.run.observer.noted(self, None, "delivered", units)
        if units < ordered:
            self._review_soon()
        self._take_in(units)
        self.publish()

    def _take_in(self, units: float) -> None:
        if not self.loses_sales and len(self.claims.line) > 0:
            settled: list[Claim] = []
            units = self.claims.pay(units, settled)
            for claim in settled:
                self._settle(claim)
        self.shelf.put(units)

    def fire(self, event: Event) -> None:
        self._catch_up()
        kind, entity = event.kind, event.entity
        if event is self.reviewing or event is self.crossing:
            self._review()
        elif kind == "end of demand":
            self._end_spread(event)
        elif kind == "expiry":
            expired = self.ledger.expired
            units = self.shelf.expire(event)
            expired.value = plus(expired.value, units)
            if self.run.observer is not None and units > 0.0:
                self.run.observer.noted(self, None, "expired", units)
            self._review_soon()
        self.publish()
        if entity is None or kind == "end of demand":
            return
        if kind == "demand":
            self.deferred -= 1
            self.inside -= 1
            if (target := self._serve(entity, event.amount)) is not None:
                self.run.send(entity, self, target)
        else:
            self.run.send(entity, self, self.to if kind == "move" else self.on_shortage)

    def _review_phase(self) -> i64:
        return CHECK + min(self.tier, _MOST_TIERS) * _TIER

    def _review_soon(self) -> None:
        if self.policy is not None and self.period == 0.0 and not self.reviewing.is_scheduled():
            self.clock.after(0.0, self._review_phase(), self.reviewing)

    def _review(self) -> None:
        assert self.policy is not None
        self.clock.cancel(self.crossing)
        if self.period > 0.0:
            self.reviews += 1.0
            time = self.first_review + self.reviews * self.period
            self.clock.at(time, self._review_phase(), self.reviewing)
        units = self.policy.quantity(self._position(), self.claims.rate * self.clock.now * 1e-15)
        if units > 0.0:
            self.ledger.note_order(units)
            if self.run.observer is not None:
                self.run.observer.noted(self, None, "ordered", units)
            self.supply.place(units)

    def _position(self) -> float:
        return plus(plus(self.shelf.units, -self.claims.owed), self.supply.units)

    def publish(self) -> None:
        """Tell the statistics how things stand, and plan for the next change of slope."""
        on_hand, position = self.shelf.units, self._position()
        selling = losing = owing = 0.0
        if self.spread is not None:
            rate, now = self.claims.rate, self.clock.now
            if rate > 0.0 and now + on_hand / rate > now:
                selling = rate
            elif self.loses_sales:
                losing = rate
            else:
                owing = rate
            self._plan(selling, selling + owing, position)
            self.ledger.note_rates(rate, selling, losing)
        self.ledger.on_hand.set(on_hand, -selling)
        self.ledger.backorders.set(self.claims.owed, owing)
        self.ledger.position.set(position, -selling - owing)

    def _plan(self, selling: float, falling: float, position: float) -> None:
        clock, policy = self.clock, self.policy
        clock.cancel(self.running_out)
        was_above = self.crossing.is_scheduled()
        clock.cancel(self.crossing)
        if selling > 0.0 and self.shelf.units < self.claims.unasked * (1.0 - DUST):
            clock.after(self.shelf.units / selling, END, self.running_out)
        if policy is None or not policy.has_point or self.period > 0.0:
            return
        if policy.quantity(position, 0.0) > 0.0:
            # Only on crossing: to order whenever it is low would pester an empty supplier for ever.
            if was_above:
                self._review_soon()
        elif falling > 0.0:
            clock.after((position - policy.point) / falling, self._review_phase(), self.crossing)

    def restock(self, units: float) -> None:
        """Set the stock by hand. New units go first to those who are owed, and cost nothing."""
        self._catch_up()
        if units < self.shelf.units:
            self.shelf.take(plus(self.shelf.units, -units))
        else:
            self._take_in(plus(units, -self.shelf.units))
        self._review_soon()
        self.publish()

    def evict(self, entity: Entity) -> None:
        """It keeps what it has had, and what it was owed counts as lost."""
        self._catch_up()
        for end in [end for end in self.claims.spreading if end.entity is entity]:
            self.clock.cancel(end)
            self.claims.end_spread(end)
        claim = next(claim for claim in self.claims.line if claim.entity is entity)
        self.claims.close(claim)
        self.ledger.note_demand(0.0, 0.0, 0.0 if self.loses_sales else claim.short)
        self.inside -= 1
        self.evicted += 1.0
        self.publish()

    def objection(self, key: str, twin: Block) -> str:
        return "" if key in _LEVELS else super().objection(key, twin)

    def retune(self, key: str, twin: Block) -> None:
        assert isinstance(twin, Inventory)
        if key in _LEVELS:
            self._catch_up()
            self.policy = twin.policy
            self._review_soon()
            self.publish()

    def derive(self, statistic: str) -> float:
        return self.ledger.derive(statistic)

    def passes_to(self) -> list[Block]:
        return []

    def crowd(self) -> float:
        return float(self.inside)

    def can_end_a_journey(self) -> bool:
        return self.to is None or self.supply.workshop is not None

    def residents(self) -> list[tuple[Entity, str]]:
        return view.residents(self)

    def picture(self, most: int) -> Picture:
        return view.picture(self, most)
