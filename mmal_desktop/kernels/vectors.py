"""Arithmetic on LLVM vectors, for the loops that simulate many loads at once.

numba's own vectorising would keep the workers' positions in memory between units. Written so, they stay in registers.
"""

from dataclasses import dataclass
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from mmal_desktop.kernels.references import field

SINGLE, DOUBLE = ir.FloatType(), ir.DoubleType()


@dataclass(frozen=True)
class Lanes:
    """A kind of vector, in the function that `builder` is writing."""

    builder: Any
    element: Any
    width: int
    flags: tuple[str, ...] = ()
    """LLVM's fast-math flags."""

    @property
    def type(self) -> Any:
        return ir.VectorType(self.element, self.width)

    def of(self, value: "Vector | float") -> "Vector":
        return value if isinstance(value, Vector) else Vector(self, ir.Constant(self.type, [float(value)] * self.width))

    def spread(self, double: Any) -> "Vector":
        """A number that is known only at run time, in every lane."""
        empty, index = ir.Constant(ir.VectorType(DOUBLE, self.width), None), ir.IntType(32)
        first = self.builder.insert_element(empty, double, index(0))
        return self._own(self.builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(index, self.width), None)))

    def load(self, doubles: Any, offset: Any) -> "Vector":
        return self._own(self.builder.load(self._at(doubles, offset), align=8))

    def store(self, vector: "Vector", doubles: Any, offset: Any) -> None:
        value = self.builder.fpext(vector.value, ir.VectorType(DOUBLE, self.width))
        self.builder.store(value, self._at(doubles, offset), align=8)

    def variable(self, value: "Vector | float") -> "Variable":
        return Variable(self, cgutils.alloca_once_value(self.builder, self.of(value).value))

    def _own(self, doubles: Any) -> "Vector":
        return Vector(self, self.builder.fptrunc(doubles, self.type))

    def _at(self, doubles: Any, offset: Any) -> Any:
        pointer = self.builder.gep(doubles.data, [offset])
        return self.builder.bitcast(pointer, ir.VectorType(DOUBLE, self.width).as_pointer())


@dataclass(frozen=True)
class Vector:
    lanes: Lanes
    value: Any

    def __add__(self, other: "Vector | float") -> "Vector":
        return self._with("fadd", other)

    def __sub__(self, other: "Vector | float") -> "Vector":
        return self._with("fsub", other)

    def __mul__(self, other: "Vector | float") -> "Vector":
        return self._with("fmul", other)

    def __truediv__(self, other: "Vector | float") -> "Vector":
        return self._with("fdiv", other)

    def __abs__(self) -> "Vector":
        return self.call("fabs")

    def at_least(self, other: "Vector | float") -> "Vector":
        return self.if_above(other, self, other)

    def at_most(self, other: "Vector | float") -> "Vector":
        return self.lanes.of(other).if_above(self, self, other)

    def if_above(self, level: "Vector | float", then: "Vector | float", otherwise: "Vector | float") -> "Vector":
        of, builder = self.lanes.of, self.lanes.builder
        above = builder.fcmp_ordered(">", self.value, of(level).value)
        return Vector(self.lanes, builder.select(above, of(then).value, of(otherwise).value))

    def call(self, name: str, *others: "Vector") -> "Vector":
        """One of LLVM's functions, such as sqrt."""
        lanes, values = self.lanes, [vector.value for vector in (self, *others)]
        full_name = f"llvm.{name}.v{lanes.width}{lanes.element.intrinsic_name}"
        kind = ir.FunctionType(lanes.type, [lanes.type] * len(values))
        function = cgutils.get_or_insert_function(lanes.builder.module, kind, full_name)
        return Vector(lanes, lanes.builder.call(function, values))

    def _with(self, operation: str, other: "Vector | float") -> "Vector":
        lanes = self.lanes
        return Vector(lanes, getattr(lanes.builder, operation)(self.value, lanes.of(other).value, flags=lanes.flags))


@dataclass(frozen=True)
class Variable:
    """A vector that changes in a loop."""

    lanes: Lanes
    pointer: Any

    def get(self) -> Vector:
        return Vector(self.lanes, self.lanes.builder.load(self.pointer, align=8))

    def set(self, value: Vector | float) -> None:
        self.lanes.builder.store(self.lanes.of(value).value, self.pointer, align=8)


def arrays_of(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """The arrays of a call that begins with one array and a tuple of arrays."""
    kinds = signature.args[0], *signature.args[1]
    values = arguments[0], *(field(builder, arguments[1], index) for index in range(len(kinds) - 1))
    return [context.make_array(kind)(context, builder, value) for kind, value in zip(kinds, values, strict=True)]


def entry(builder: Any, array: Any, index: Any) -> Any:
    """Of an array of unsigned numbers."""
    return builder.zext(builder.load(builder.gep(array.data, [index])), index.type)
