using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using EqSim.Execution;
using EqSim.Execution.Values;
using EqSim.Functions.Code;
using EqSim.Symbolic;

namespace EqSim.Functions.Compiling;

/// <summary>Writes the terms of one routine as IL, keeping the order of their operations.</summary>
internal sealed class TermIl(MethodWriter method, LocalBuilder context)
{
    private readonly ILGenerator il = method.Il;
    private readonly Dictionary<Variable, LocalBuilder> locals = [];

    public LocalBuilder LocalOf(Variable variable)
    {
        if (!locals.TryGetValue(variable, out LocalBuilder? local))
        {
            local = method.Local(MethodWriter.TypeOf(variable.Rank));
            locals[variable] = local;
        }

        return local;
    }

    /// <summary>As a double or a <see cref="Tensor"/>.</summary>
    public void Push(Term term)
    {
        switch (term)
        {
            case Variable variable:
                method.Load(LocalOf(variable));
                break;
            case NumberTerm number:
                method.Number(number.Value);
                break;
            case TextTerm text:
                method.Load(context);
                method.Text(text.Value);
                method.Call(Members.Intern);
                break;
            case ArrayTerm array:
                method.Constant(array.Value);
                break;
            case OperationTerm operation when operation.Op.IsLogical():
                Choose(operation, NumberTerm.One, NumberTerm.Zero);
                break;
            case OperationTerm operation:
                Apply(operation);
                break;
            case ChoiceTerm { Operands: [var condition, var then, var otherwise] }:
                Choose(condition, then, otherwise);
                break;
            case MapTerm map:
                method.Text(map.Place);
                method.Integer((int)map.Op);
                Array.ForEach(map.Operands, map.Operands.Length == 1 ? Push : PushValue);
                method.Call(map.Operands.Length == 1 ? Members.MapOne : Members.MapTwo);
                break;
            case PrimitiveTerm call:
                Call(call.Primitive, call.Place, call.Operands, wantsAddress: false);
                break;
            default:
                method.Constant(Value.All.Array!);
                break;
        }
    }

    /// <summary>Goes to the label if the term's truth is as given.</summary>
    public void Jump(Term term, bool when, Label target)
    {
        switch (term)
        {
            case OperationTerm { Op: Op.Not, Operands: [var only] }:
                Jump(only, !when, target);
                break;
            case OperationTerm { Op: (Op.And or Op.Or) and var op, Operands: [var left, var right] }:
                bool decisive = op == Op.Or;
                Label decided = il.DefineLabel();
                Jump(left, decisive, decisive == when ? target : decided);
                Jump(right, when, target);
                il.MarkLabel(decided);
                break;
            case OperationTerm { Op: var op } when op.IsRelation():
                Array.ForEach(term.Operands, Push);
                method.Compare(op);
                il.Emit(when ? OpCodes.Brtrue : OpCodes.Brfalse, target);
                break;
            default:
                Push(term);
                method.Number(0);
                il.Emit(when ? OpCodes.Bne_Un : OpCodes.Beq, target);
                break;
        }
    }

    public void PushElementAddress(Term array, Term[] subscripts, string place)
    {
        Primitive element = subscripts.Length switch
        {
            1 => Primitive.Element1,
            2 => Primitive.Element2,
            _ => Primitive.Element,
        };
        Call(element, place, [array, .. subscripts], wantsAddress: true);
    }

    /// <summary>As a span of <see cref="Value"/>. Gives the local that holds them, which is to be given back.</summary>
    public LocalBuilder PushList(ReadOnlySpan<Term> terms, bool isWritable)
    {
        LocalBuilder room = method.Borrow(
            terms.Length switch
            {
                <= 4 => typeof(InlineArray4<Value>),
                <= 8 => typeof(InlineArray8<Value>),
                <= 16 => typeof(InlineArray16<Value>),
                <= 256 => typeof(InlineArray16<InlineArray16<Value>>),
                _ => typeof(Value[]),
            }
        );
        if (room.LocalType.IsArray)
        {
            method.Integer(terms.Length);
            il.Emit(OpCodes.Newarr, typeof(Value));
            method.Store(room);
        }

        for (int index = 0; index < terms.Length; index++)
        {
            PushListItem(room, index);
            PushValue(terms[index]);
            il.Emit(OpCodes.Stobj, typeof(Value));
        }

        PushListItem(room, 0);
        method.Integer(terms.Length);
        method.Call(isWritable ? Members.SpanOf : Members.ReadOnlySpanOf);
        return room;
    }

    /// <summary>As a reference.</summary>
    public void PushListItem(LocalBuilder room, int index)
    {
        if (room.LocalType.IsArray)
        {
            method.Load(room);
            method.Integer(index);
            il.Emit(OpCodes.Ldelema, typeof(Value));
        }
        else
        {
            il.Emit(OpCodes.Ldloca, room);
            method.Advance(index, Unsafe.SizeOf<Value>());
        }
    }

    private void PushValue(Term term)
    {
        Push(term);
        method.Call(Members.ValueOf(term.Rank));
    }

    private void Choose(Term condition, Term then, Term otherwise)
    {
        Label second = il.DefineLabel();
        Label end = il.DefineLabel();
        LocalBuilder chosen = method.Local(MethodWriter.TypeOf(then.Rank));
        Jump(condition, when: false, second);
        Push(then);
        method.Store(chosen);
        il.Emit(OpCodes.Br, end);
        il.MarkLabel(second);
        Push(otherwise);
        method.Store(chosen);
        il.MarkLabel(end);
        method.Load(chosen);
    }

    // Where a constant settles the check, the JIT is spared finding that out.
    private void Apply(OperationTerm term)
    {
        if (term is { Op: Op.Power, Place: not null, Operands: [var squared, NumberTerm { Value: 2 }] })
        {
            Push(squared);
            method.Emit(OpCodes.Dup);
            method.Emit(OpCodes.Mul);
        }
        else if (term is { Place: null } or { Op: Op.Divide, Operands: [_, NumberTerm { Value: not 0 }] })
        {
            Array.ForEach(term.Operands, Push);
            method.Apply(term.Op);
        }
        else
        {
            method.Text(term.Place);
            Array.ForEach(term.Operands, Push);
            method.Call(typeof(Scalars).GetMethod(term.Op.ToString())!);
        }
    }

    private void Call(Primitive primitive, string place, Term[] operands, bool wantsAddress)
    {
        MethodInfo callee = Members.Of(primitive);
        LocalBuilder? room = null;
        int next = 0;
        if (!callee.IsStatic)
        {
            Push(operands[next++]);
        }

        foreach (ParameterInfo parameter in callee.GetParameters())
        {
            Type type = parameter.ParameterType;
            if (type == typeof(FunctionContext))
            {
                method.Load(context);
            }
            else if (type == typeof(string))
            {
                method.Text(place);
            }
            else if (type == typeof(ReadOnlySpan<Value>))
            {
                room = PushList(operands.AsSpan(next), isWritable: false);
            }
            else if (type == typeof(Value))
            {
                PushValue(operands[next++]);
            }
            else
            {
                Push(operands[next++]);
            }
        }

        method.Call(callee);
        if (callee.ReturnType.IsByRef && !wantsAddress)
        {
            method.Emit(OpCodes.Ldind_R8);
        }

        if (room is not null)
        {
            method.GiveBack(room);
        }
    }
}
