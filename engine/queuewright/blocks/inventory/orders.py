# mypyc: compile
"""Orders under way: from outside, from a supplier, or travelling through the model as entities."""

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.inventory.demands import Demand
from queuewright.errors import Problem, RunError
from queuewright.expressions.formula import Formula
from queuewright.graphs import reachable
from queuewright.kernel.clock import END, Event, Handler
from queuewright.kernel.entity import Attachment, Entity
from queuewright.kernel.ramps import plus
from queuewright.runtime.block import Block
from queuewright.runtime.keys import Keys
from queuewright.runtime.picture import Shipment

if TYPE_CHECKING:
    from queuewright.blocks.inventory.store import Inventory

ORDER: Final = "Order"  # the entity type


@final
@mypyc_attr(serializable=True)
class Supply(Handler):
    """Places one inventory's orders, and keeps count of them until they are delivered."""

    lead_time: Formula

    def __init__(self, store: "Inventory") -> None:
        self.store = store
        self.units = 0.0  # on order
        self.open_orders: i64 = 0
        self.opening: list[list[float]] = []
        self.shipments: dict[Event, float] = {}  # when each delivery set out
        self.supplier: Inventory | None = None
        self.workshop: Block | None = None  # where orders go as entities
        self.quantity_slot = 0

    def configure(self, keys: Keys) -> None:
        self.lead_time = keys.formula("lead_time")
        self.workshop = keys.exit("orders_to")
        self.opening = keys.rows("on_order")
        for row in self.opening:
            if row[1] < 0.0:
                keys.refuse("on_order", f"an order of {row[1]:g} units cannot be under way.")
        if self.workshop is not None:
            self.quantity_slot = keys.run.scope.declare_attribute("quantity")
            if keys.has("supplier"):
                keys.refuse("orders_to", "give either supplier or orders_to, not both.")

    def connect(self) -> None:
        self._rank_suppliers()
        if self.workshop is None:
            return
        if self.store.receive_port not in reachable([self.workshop], lambda block: block.exits):
            name = self.store.name
            self.store.fail(
                "orders_to",
                f"orders sent to {self.workshop.name} would never be delivered. "
                f"Link the last block on their way to {name}.receive.",
            )

    def _rank_suppliers(self) -> None:
        store, supplier = self.store, self.supplier
        chain = {store.name: 0}
        while supplier is not None and supplier.name not in chain:
            supplier.tier = max(supplier.tier, len(chain))
            chain[supplier.name] = 0
            supplier = supplier.supply.supplier
        if supplier is store and store.name == min(chain):  # one message for each circle
            names = list(chain)
            ring = ", which orders from ".join([*names[1:], store.name])
            message = (
                f"the suppliers form a circle: {store.name} orders from {ring}. "
                "Leave one of them without a supplier, so that it orders from outside."
            )
            raise RunError(Problem(message, store.name, "supplier", others=tuple(names[1:])))

    def start(self) -> None:
        for row in self.opening:
            self._open(row[1])
            self._dispatch(row[1], row[0])

    def place(self, units: float) -> None:
        """Send an order off. It may be delivered, or turned down, before this returns."""
        store, run = self.store, self.store.run
        self._open(units)
        if self.workshop is not None:
            store.publish()  # the blocks on its way may read the position
            order = run.create(store, ORDER)
            order.put(self.quantity_slot, units)
            order.attach(OrderTag(store, units))
            run.send(order, store, self.workshop)
        elif self.supplier is not None:
            demand = Demand(units, run.clock.now, None)
            demand.buyer = self
            run.clock.serial += 1
            demand.number = -run.clock.serial  # no entity has a negative id
            if run.observer is not None:
                run.observer.moved(Entity(demand.number, demand.due, ORDER), store, self.supplier)
            self.supplier.take_order(demand)
        else:
            self.ship(units, 0.0)

    def ship(self, units: float, refused: float) -> None:
        """Start an order's lead time, without the units that the supplier has refused."""
        if units > 0.0:
            self._dispatch(units, self.lead_time.duration(self.store.run.nobody))
            self.units = plus(self.units, -refused)
        else:
            self.close(refused)

    def _open(self, units: float) -> None:
        self.open_orders += 1
        self.units = plus(self.units, units)

    def close(self, units: float) -> None:
        self.open_orders -= 1
        self.units = plus(self.units, -units) if self.open_orders > 0 else 0.0

    def _dispatch(self, units: float, lead_time: float) -> None:
        delivery = Event(self, "delivery")
        delivery.amount = units
        self.shipments[delivery] = self.store.clock.now
        self.store.clock.after(lead_time, END, delivery)

    def fire(self, event: Event) -> None:
        del self.shipments[event]
        self.store.receive(event.amount, event.amount)

    def owner(self) -> str:
        return self.store.name

    def under_way(self, most: int) -> list[Shipment]:
        found: list[Shipment] = []
        for delivery, start in self.shipments.items():
            if len(found) >= most:
                break
            found.append(Shipment(delivery.amount, start, delivery.time))
        return found


@final
@mypyc_attr(serializable=True)
class OrderTag(Attachment):
    """Marks an entity as an inventory's order."""

    def __init__(self, store: "Inventory", units: float) -> None:
        self.store = store
        self.units = units

    def on_exit(self, entity: Entity, block: str) -> None:
        name = self.store.name
        message = (
            f"at {self.store.clock.reading()} an order of {name} leaves the model here "
            f"undelivered, so {name} would wait for it for ever. Send it on to {name}.receive."
        )
        raise RunError(Problem(message, block, others=(name,) if name != block else ()))

    def on_removal(self, entity: Entity) -> None:
        entity.detach(self)
        self.store.receive(0.0, self.units)

    def describe(self) -> str:
        return f"an order of {self.store.name} for {self.units:g}"


@final
@mypyc_attr(serializable=True)
class ReceivePort(Block):
    """The entry `receive`, where an order that has travelled becomes stock."""

    def __init__(self, store: "Inventory") -> None:
        super().__init__(store.run, store.name)
        self.store = store

    def enter(self, entity: Entity) -> Block | None:
        tag = self._tag(entity)
        units = entity.get(self.store.supply.quantity_slot)
        if not isinstance(units, float) or units < 0.0:
            self.fail(
                "receive", f"an order's entity.quantity is {units!r}, and must be 0 or more units."
            )
        entity.detach(tag)
        self.run.dispose(entity, self)
        self.store.receive(units, tag.units)
        return None

    def _tag(self, entity: Entity) -> OrderTag:
        what, advice = "is not one of its orders", f"Link customers to {self.name} itself."
        for attachment in entity.attachments or []:
            if isinstance(attachment, OrderTag):
                if attachment.store is self.store:
                    return attachment
                what = f"is an order of {attachment.store.name}"
                advice = f"Send it to {attachment.store.name}.receive."
            elif attachment.size() > 0:
                what, advice = "is a batch", "Unbatch it first."
        self.fail(
            "receive",
            f"entity {entity.id} came here at {self.clock.reading()}, but {what}. {advice}",
        )
