/** A package with every kind of object, three docstring styles, awkward names and hostile text. */
export const SAMPLE = {
  "shop/__init__.py": `
    """A shop. Start with :class:\`Cart\`.

    Attributes:
        VERSION (str): The release.
    """
    from ._cart import Cart, Item
    from .errors import ShopError
    from .pay import pay

    __all__ = ["Cart", "Item", "ShopError", "pay", "cart", "VERSION"]
    VERSION = "1.0"

    def cart() -> Cart:
        """Make a :class:\`Cart\`, e.g. for tests. See the manual_.

        .. _manual: https://example.org/manual
        """
  `,
  "shop/_cart.py": `
    from __future__ import annotations
    import abc
    from dataclasses import dataclass, field
    from typing import TYPE_CHECKING, overload
    import not_installed
    if TYPE_CHECKING:
        from .kinds import Kind, Price

    @dataclass
    class Item:
        """Something to buy.

        Attributes
        ----------
        name : str
            What it is called.
        kind : Kind
            Its sort.
        """
        name: str
        price: Price = 0
        tags: list[str] = field(default_factory=list)

    class Cart(not_installed.Base, abc.ABC):
        """Holds :class:\`Item\` objects until :meth:\`~Cart.total\` is paid.

        Args:
            owner: Who fills it.
            *items (Item): What it starts with.

        Methods:
            add: Put one in.

        Example:
            >>> len(Cart("me"))  # nothing yet
            0

        Warning:
            Not thread-safe.
        """
        def __init__(self, owner: str, *items: Item, separator: str = ", ", pattern=r"\\d*", **options: int) -> None:
            #: Who fills it.
            self.owner = owner
        def __len__(self) -> int:
            """The number of items."""
        @overload
        def add(self, item: Item) -> None: ...
        @overload
        def add(self, item: str, /, price: Price) -> Item: ...
        def add(self, item, price=None):
            """Put an item in.

            :param item: The item, or its name.
            :raises ShopError: If it is sold out.
            """
        @property
        def total(self) -> Price:
            """What it all costs."""
        @classmethod
        @abc.abstractmethod
        async def load(cls, key: bytes) -> Cart | None:
            """Fetch a cart."""
        def _audit(self):
            """Check the sums."""
        class Line:
            """One line of the bill."""
  `,
  "shop/errors.py": `
    class ShopError(Exception):
        """Anything that goes wrong."""
    class SoldOut(ShopError):
        """None is left."""
  `,
  "shop/kinds.py": `
    import enum
    #: In cents.
    Price = int | float
    type Shelf[T] = list[T]
    class Kind(enum.Enum):
        """A sort of item."""
        FOOD = "food"  #: It can be eaten.
        TOOL = "tool"
    class Item:
        """A namesake of :class:\`shop.Item\`."""
    def 価格(品物: Item) -> Price:
        """A price."""
  `,
  "shop/pay.py": `
    from ._cart import Cart
    def pay(cart: Cart, note="</code><img src=x onerror=window.hacked=1>") -> bool:
        """Pay for <script>window.hacked = 1</script> a cart & leave.

        A \`trap <javascript:window.hacked=1>\`_ and \`\`<img src=x onerror=window.hacked=1>\`\`.

        =====  ==================================================================================
        Coin   What it is good for, in a column that is far too wide for the screen of a telephone
        =====  ==================================================================================
        Penny  Little
        =====  ==================================================================================

        Returns:
            bool: Whether it worked.
        """
  `,
};
