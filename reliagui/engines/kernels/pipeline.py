# mypy: ignore-errors
"""A step in numba's compiler that holds a kernel to what it does uncompiled.

Only here are the types on every path known. What Python would do otherwise is refused, and what numba leaves to the
processor, or to its release, is defined as numpy defines it.
"""

import operator

from numba import types
from numba.core import compiler, compiler_machinery, ir, typed_passes
from numba.extending import lower_builtin, type_callable

from reliagui.engines.kernels.vocabulary import NotAKernel

_LOGIC = {operator.and_, operator.or_, operator.xor, operator.not_, operator.eq, operator.ne}
_KINDS = {types.Boolean: "bool", types.Integer: "int", types.Float: "float"}


def _kind(of):
    """What is left of a type in Python, where numbers have no width."""
    if isinstance(of, types.BaseTuple):
        return f"({', '.join(map(_kind, of))})"
    if isinstance(of, types.Optional):
        return _kind(of.type)
    if isinstance(of, types.List):
        return _kind(of.dtype)
    return next((name for kind, name in _KINDS.items() if isinstance(of, kind)), "other")


def _merged(value):
    """The variables that numba converts to the type of the one assigned."""
    if isinstance(value, ir.Var):
        return [value]
    if isinstance(value, ir.Expr) and value.op in ("phi", "cast", "build_list"):
        return value.list_vars()
    return []


def _objection(statement, typemap):
    value, target = statement.value, typemap[statement.target.name]
    if isinstance(target, types.Integer) and not target.signed:
        return "it has an unsigned integer"
    merged = [target, *(typemap[one.name] for one in _merged(value))]
    if len(kinds := {_kind(one) for one in merged if one != types.none}) > 1:
        return f"one value may be {' or '.join(sorted(kinds))}"
    if not isinstance(value, ir.Expr) or value.op not in ("unary", "binop", "inplace_binop"):
        return None
    function = value.immutable_fn if value.op == "inplace_binop" else value.fn
    operands = [typemap[one.name] for one in value.list_vars()]
    if any(isinstance(one, types.Array) for one in operands):
        return "it calculates with a whole array; write a loop"
    if function not in _LOGIC and all(_kind(one) == "bool" for one in operands):
        return "it calculates with truth values alone; convert one with int()"
    if function is operator.pow and _kind(typemap[value.rhs.name]) != "float":
        return "it has a whole exponent; write a product, or a float"
    return None


def _on_integers(build):
    def stub(left, right):
        raise NotImplementedError

    type_callable(stub)(lambda _: lambda left, right: types.int64)

    @lower_builtin(stub, types.Any, types.Any)
    def _(context, builder, signature, values):
        wide = [context.cast(builder, *one, types.int64) for one in zip(values, signature.args, strict=True)]
        return context.cast(builder, build(context, builder, *wide), types.int64, signature.return_type)

    return stub


@_on_integers
def _shift_left(_, builder, number, places):
    return builder.select(
        builder.icmp_unsigned("<", places, places.type(64)), builder.shl(number, places), places.type(0)
    )


@_on_integers
def _shift_right(_, builder, number, places):
    most = places.type(63)
    return builder.ashr(number, builder.select(builder.icmp_unsigned("<", places, most), places, most))


@_on_integers
def _floor_divide(context, builder, number, divisor):
    """numba gives 0 for the one quotient that overflows."""
    quotient = context.get_function(operator.floordiv, types.int64(types.int64, types.int64))(
        builder, (number, divisor)
    )
    return builder.select(builder.icmp_signed("==", divisor, divisor.type(-1)), builder.neg(number), quotient)


_DEFINED = {operator.lshift: _shift_left, operator.rshift: _shift_right, operator.floordiv: _floor_divide}


def _choosing(comparison):
    """Python's `min` or `max` of two or three numbers: a NaN stays if it comes first, and is passed over if not."""

    def stub(*numbers):
        raise NotImplementedError

    @type_callable(stub)
    def _(_context):
        def typer(first, second, third=None):
            kinds = {_kind(one) for one in (first, second, third or first)}
            return types.int64 if kinds == {"int"} else types.float64 if kinds == {"float"} else None

        return typer

    @lower_builtin(stub, types.VarArg(types.Any))
    def _(context, builder, signature, values):
        kind = signature.return_type
        compare = builder.icmp_signed if kind == types.int64 else builder.fcmp_ordered
        best, *others = [context.cast(builder, *one, kind) for one in zip(values, signature.args, strict=True)]
        for other in others:
            best = builder.select(compare(comparison, other, best), other, best)
        return best

    return stub


COMPILED_FORMS = {min: _choosing("<"), max: _choosing(">")}


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class _HoldToPython(compiler_machinery.FunctionPass):
    _name = "hold_to_python"

    def __init__(self):
        super().__init__()

    def run_pass(self, state):
        for block in state.func_ir.blocks.values():
            for statement in block.find_insts(ir.Assign):
                if reason := _objection(statement, state.typemap):
                    raise NotAKernel(state.func_id.func_name, statement.loc.line, reason)
                value = statement.value
                if isinstance(value, ir.Expr) and value.op in ("binop", "inplace_binop"):
                    field = "fn" if value.op == "binop" else "immutable_fn"
                    if getattr(value, field) in _DEFINED and _kind(state.calltypes[value].return_type) == "int":
                        setattr(value, field, _DEFINED[getattr(value, field)])
        return True


class Pipeline(compiler.CompilerBase):
    def define_pipelines(self):
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_HoldToPython, typed_passes.NopythonTypeInference)
        passes.finalize()
        return [passes]
