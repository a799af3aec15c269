# mypyc: compile
"""The inventory block, with its shelf, its backlog, its policy and its orders."""

from itertools import islice
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.inventory.demands import Backlog, Demand
from queuewright.blocks.inventory.ledger import Ledger
from queuewright.blocks.inventory.orders import ORDER, ReceivePort, Supply
from queuewright.blocks.inventory.policy import ROUNDING, Policy
from queuewright.blocks.inventory.shelf import Shelf
from queuewright.blocks.parts.waiting import growth
from queuewright.errors import Problem
from queuewright.expressions.formula import Formula
from queuewright.formatting import format_number, nonzero
from queuewright.kernel.clock import CHECK, END, RESUME, SETTLE, Event
from queuewright.kernel.entity import Entity
from queuewright.kernel.ramps import plus
from queuewright.runtime.block import Block, token
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Need, Outlook, Wording
from queuewright.runtime.picture import Picture, Stock, Token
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
        self.shelf = Shelf(self)
        self.backlog = Backlog()
        self.supply = Supply(self)
        self.receive_port = ReceivePort(self)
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
        self.owing_since = 0.0
        self.inside: i64 = 0
        self.deferred: i64 = 0

    def configure(self, keys: Keys) -> None:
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
        return self.receive_port

    def on_run_start(self) -> None:
        if self.initial < 0.0:
            self._owe(Demand(-self.initial, 0.0, None), -self.initial)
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
        entity.handover = None  # no place is kept across an inventory
        self._catch_up()
        now = entity.entered = self.clock.now
        self.note(entity, "demanded", units)
        due = now if self.spread is None else now + self.spread.duration(entity)
        if due > now:
            self._begin_spread(Demand(units, due, entity))
        elif self.deferred > 0 or (units > self.shelf.units and self._may_be_restocked_now()):
            demand = Event(self, "demand", entity)
            demand.amount = units
            entity.place = None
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
        short = self._take_stock(units)
        if short > 0.0:
            self.note(entity, self._shortage(), short)
        target: Block | None = None
        if short > 0.0 and not self.loses_sales:
            self.inside += 1
            self._owe(Demand(units, self.clock.now, entity), short)
        else:
            if short == 0.0:
                self.ledger.waits.observe_for(entity, 0.0)
            target = self.on_shortage if short > 0.0 else self.to
            if target is None:
                self.run.dispose(entity, self)
        self._review_soon()
        self.publish()
        return target

    def take_order(self, demand: Demand) -> None:
        """Meet another inventory's order, as a demand that is never spread."""
        assert demand.buyer is not None
        self._catch_up()
        short = self._take_stock(demand.units)
        self.note(None, "demanded", demand.units)
        if short > 0.0:
            self.note(None, self._shortage(), short)
        if short == 0.0:
            self._settle(demand)
        elif self.loses_sales:
            demand.buyer.ship(plus(demand.units, -short), short)
        else:
            self._owe(demand, short)
        self._review_soon()
        self.publish()

    def _shortage(self) -> str:
        return "lost" if self.loses_sales else "backordered"

    def _take_stock(self, units: float) -> float:
        """Take what there is from the shelf, and give the shortfall."""
        taken = self.shelf.take(units)
        short = plus(units, -taken)
        self.ledger.note_demand(units, taken, short if self.loses_sales else 0.0)
        return short

    def _owe(self, demand: Demand, short: float) -> None:
        if len(self.backlog.line) == 0:
            self.owing_since = self.clock.now
        demand.short = short
        self.backlog.line.append(demand)
        self.backlog.owed = plus(self.backlog.owed, short)

    def _settle(self, demand: Demand) -> None:
        wait = self.clock.now - demand.due
        self.note(demand.entity, "supplied", demand.units)
        if demand.entity is not None:
            self.ledger.waits.observe_for(demand.entity, wait)
            self._let_go(demand.entity, "move")
        elif demand.buyer is not None:
            self.ledger.waits.observe(wait)
            demand.buyer.ship(demand.units, 0.0)

    def _let_go(self, entity: Entity, kind: str) -> None:
        self.inside -= 1
        entity.place = None
        self.clock.after(0.0, _AHEAD_OF_NEWCOMERS, Event(self, kind, entity))

    def _begin_spread(self, demand: Demand) -> None:
        end = Event(self, "end of demand", demand.entity)
        if len(self.backlog.line) == 0:
            self.owing_since = self.clock.now
        self.inside += 1
        self.backlog.spread(demand, end, self.clock.now)
        self.clock.at(demand.due, END, end)
        if self.policy is not None and self.policy.has_point:
            self._review_soon()
        self.publish()

    def _end_spread(self, end: Event) -> None:
        demand = self.backlog.end_spread(end)
        assert demand.entity is not None
        if demand.short <= demand.tolerance:
            self.backlog.close(demand)
            self._settle(demand)
        elif self.loses_sales:
            self.backlog.close(demand)
            self.note(demand.entity, "lost", demand.short)
            self._let_go(demand.entity, "lost sale")
        self._review_soon()

    def _catch_up(self) -> None:
        now = self.clock.now
        if now > self.caught_up and self.backlog.rate > 0.0:
            short = self._take_stock(self.backlog.ask(now))
            if short > 0.0:
                self.backlog.share_shortage(short)
                if not self.loses_sales:
                    self.backlog.owed = plus(self.backlog.owed, short)
        elif now > self.caught_up and self.spread is not None:
            self.ledger.note_demand(0.0, 0.0, 0.0)  # so that a new rate counts from now
        self.caught_up = now

    def receive(self, units: float, ordered: float) -> None:
        """Take delivery of `units`, which closes an order for `ordered`."""
        self._catch_up()
        self.supply.close(ordered)
        self.note(None, "delivered", units)
        if units < ordered:
            self._review_soon()
        self._take_in(units)
        self.publish()

    def _take_in(self, units: float) -> None:
        if not self.loses_sales and len(self.backlog.line) > 0:
            settled: list[Demand] = []
            units = self.backlog.pay(units, settled)
            for demand in settled:
                self._settle(demand)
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
            if units > 0.0:
                self.note(None, "expired", units)
            self._review_soon()
        self.publish()
        if entity is None or kind == "end of demand":
            return
        if kind == "demand":
            entity.place = self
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
        units = self.policy.quantity(self._position(), self.backlog.rate * self.clock.now * 1e-15)
        if units > 0.0:
            self.ledger.note_order(units)
            self.note(None, "ordered", units)
            self.supply.place(units)

    def _position(self) -> float:
        return plus(plus(self.shelf.units, -self.backlog.owed), self.supply.units)

    def publish(self) -> None:
        """Tell the statistics how things stand, and plan for the next change of slope."""
        on_hand, position = self.shelf.units, self._position()
        selling = losing = owing = 0.0
        if self.spread is not None:
            rate, now = self.backlog.rate, self.clock.now
            if rate > 0.0 and now + on_hand / rate > now:
                selling = rate
            elif self.loses_sales:
                losing = rate
            else:
                owing = rate
            self._plan(selling, selling + owing, position)
            self.ledger.note_rates(rate, selling, losing)
        self.ledger.on_hand.set(on_hand, -selling)
        self.ledger.backorders.set(self.backlog.owed, owing)
        self.ledger.position.set(position, -selling - owing)

    def _plan(self, selling: float, falling: float, position: float) -> None:
        clock, policy = self.clock, self.policy
        clock.cancel(self.running_out)
        was_above = self.crossing.is_scheduled()
        clock.cancel(self.crossing)
        if selling > 0.0 and self.shelf.units < self.backlog.unasked * (1.0 - ROUNDING):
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
        for end in [end for end in self.backlog.spreading if end.entity is entity]:
            self.clock.cancel(end)
            self.backlog.end_spread(end)
        demand = next(demand for demand in self.backlog.line if demand.entity is entity)
        self.backlog.close(demand)
        self.ledger.note_demand(0.0, 0.0, 0.0 if self.loses_sales else demand.short)
        self.inside -= 1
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

    def passes_to(self) -> list[Block]:
        return []

    def occupancy(self) -> float:
        return float(self.inside)

    def can_end_a_journey(self) -> bool:
        return self.to is None or self.supply.workshop is not None

    def waiters(self, most: int) -> list[Entity]:
        found: list[Entity] = []
        for demand in self.backlog.line:
            if len(found) == min(most, int(self.inside)):
                break
            if demand.entity is not None and not demand.is_spreading:
                found.append(demand.entity)
        return found

    def needs(self, entity: Entity) -> list[Need]:
        is_spreading = any(one.entity is entity for one in self.backlog.spreading.values())
        return [] if is_spreading else [Delivery(self)]

    def will_order(self, outlook: Outlook) -> bool:
        if self.policy is None:
            return False
        if self.reviewing.is_scheduled() and self.policy.quantity(self._position(), 0.0) > 0.0:
            return True
        if len(self.shelf.lots) > 0 or len(self.backlog.spreading) > 0:
            return True
        # A demand that is lost leaves the position as it is, but still brings on a review.
        is_low = self.policy.quantity(self._position(), 0.0) > 0.0
        may_fall = not self.loses_sales or self.shelf.units > 0.0
        return ((is_low or may_fall) and outlook.reaches(self)) or outlook.reaches(
            self.receive_port
        )

    def will_be_delivered(self, outlook: Outlook) -> bool:
        supply = self.supply
        if len(supply.shipments) > 0:
            return True
        if supply.workshop is not None:
            return outlook.reaches(self.receive_port)
        if supply.open_orders == 0 and not self.will_order(outlook):
            return False
        supplier = supply.supplier
        return supplier is None or supplier.shelf.units > 0.0 or outlook.meets(Delivery(supplier))

    def will_send(self, target: Block | None, outlook: Outlook) -> bool:
        supply = self.supply
        if target is not None and (target is supply.workshop or target is supply.supplier):
            if self.will_order(outlook):
                return True
            if target not in self.exits:
                return False
        if len(self.backlog.spreading) > 0:
            return True
        if self.inside > 0 and outlook.meets(Delivery(self)):
            return True
        may_be_zero = not self.demand.is_constant or self.demand.number(self.run.nobody) == 0.0
        is_served = self.loses_sales or self.shelf.units > 0.0 or may_be_zero
        return outlook.reaches(self) and (is_served or outlook.meets(Delivery(self)))

    def will_change(self, statistic: str, outlook: Outlook) -> bool:
        if len(self.shelf.lots) > 0 or len(self.backlog.spreading) > 0:
            return True
        if statistic == "on_hand" and self.shelf.units == 0.0:
            return outlook.meets(Delivery(self))
        return outlook.reaches(self) or self.will_order(outlook) or outlook.meets(Delivery(self))

    def warnings(self) -> list[Problem]:
        count = float(len(self.backlog.line))
        arrived = float(self.ledger.waits.count) + count
        return growth(self, self.ledger.backorders, count, self.owing_since, arrived)

    def residents(self) -> list[tuple[Entity, str]]:
        return [
            (one.entity, one.describe(self.clock))
            for one in self.backlog.line
            if one.entity is not None
        ]

    def picture(self, most: int) -> Picture:
        ledger, policy, line = self.ledger, self.policy, self.backlog.line
        on_hand = ledger.on_hand.present()
        stock = Stock(
            on_hand,
            ledger.backorders.present(),
            ledger.position.present(),
            policy.point if policy is not None and policy.has_point else None,
            policy.top if policy is not None and not policy.has_lots else None,
            max(0.0 if policy is None else policy.top, ledger.on_hand.most, on_hand, 1.0),
            self.supply.under_way(most),
        )
        # The opening backlog is nobody.
        first = int(len(line) > 0 and line[0].entity is None and line[0].buyer is None)
        queue = [
            Token(int(one.number), ORDER) if one.entity is None else token(one.entity)
            for one in islice(line, first, first + most)
        ]
        shown = round(on_hand, 2) if on_hand > 1.0 else on_hand
        return Picture(f"{shown:,.6g} in stock", len(line) - first, queue, stock=stock)

    def describe_state(self) -> str:
        others = [(self.ledger.backorders.present(), "owed"), (self.supply.units, "on order")]
        on_hand = format_number(self.ledger.on_hand.present())
        return ", ".join([f"{on_hand} on hand", *nonzero(others)])

    def details(self, most: int) -> list[tuple[str, str]]:
        ledger, supply = self.ledger, self.supply
        rows = [
            ("Backorders", format_number(ledger.backorders.present())),
            ("On order", format_number(supply.units)),
            ("Position", format_number(ledger.position.present())),
        ]
        for end, units in sorted([(one.end, one.units) for one in supply.under_way(most)]):
            rows.append(("Delivery", f"{format_number(units)} due at {self.clock.describe(end)}"))
        if len(supply.shipments) > most:
            rows.append(("…", f"{len(supply.shipments) - most:,} more deliveries"))
        unshipped, supplier = int(supply.open_orders) - len(supply.shipments), supply.supplier
        if unshipped > 0:
            where = "going through blocks" if supplier is None else f"waiting at {supplier.name}"
            rows.append(("Open orders", f"{unshipped:,} {where}"))
        orders = [one for one in islice(self.backlog.line, most) if one.buyer is not None]
        return rows + [("Order", "from an inventory that it supplies")] * len(orders)


@final
class Delivery(Need):
    def __init__(self, store: Inventory) -> None:
        super().__init__(store, store)
        self.store = store

    def can_be_met(self, outlook: Outlook) -> bool:
        return self.store.will_be_delivered(outlook)

    def explain(self) -> list[str]:
        store, supply = self.store, self.store.supply
        owed = format_number(store.ledger.backorders.present())
        coming = "None is on order"
        if supply.units > 0.0:
            coming = f"It has {format_number(supply.units)} on order"
        if len(supply.shipments) > 0:
            due = min([delivery.time for delivery in supply.shipments])
            coming += f", and the next delivery is at {store.clock.describe(due)}"
        return [f"{store.name} is out of stock, and owes {owed}. {coming}."]

    def wording(self) -> Wording | None:
        name = self.store.name
        cause = f"{name} never orders. Give it a policy."
        if self.store.policy is not None:
            cause = f"{name} will not order again. Raise the stock at which it orders."
        advice = f"Give {name} more stock, or let its orders pass."
        return Wording("stock", f"an order of {name}", advice, cause)
