using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;
using EqSim.Functions.Code;
using EqSim.Functions.Tree;
using EqSim.Symbolic;
using static EqSim.Functions.Code.RoutineBuilder;

namespace EqSim.Functions.Lowering;

/// <summary>Expresses one call of a built-in function by primitives and loops.</summary>
/// <param name="arguments">The leaves of each argument.</param>
internal sealed class BuiltinLowering(RoutineBuilder code, BuiltinExpression call, Term[][] arguments)
{
    private readonly string place = Place.Of(call.Span);

    private Term First => arguments[0][0];

    private Term Second => arguments[1][0];

    private DataType FirstType => call.Arguments[0].Type;

    /// <summary>Any leaf of an array of records has the array's sizes first.</summary>
    public static Term FirstLeaf(Term[] leaves, SourceSpan span) =>
        leaves.Length > 0
            ? leaves[0]
            : throw new EqSimException(
                FunctionCodes.UnsupportedConstruct,
                "In a function, the size of an array of records without fields is not supported.",
                span
            );

    public Term[] Lower() =>
        call.Builtin switch
        {
            Builtin.Fill => EachLeaf(leaf => Fill(leaf, place, [.. arguments.Skip(1).Select(size => size[0])])),
            Builtin.Concatenate =>
            [
                .. arguments[1]
                    .Select(
                        (leaf, index) =>
                            Make(
                                Primitive.Concatenate,
                                leaf.Rank,
                                [First, .. arguments.Skip(1).Select(part => part[index])]
                            )
                    ),
            ],
            Builtin.Promote or Builtin.Matrix => EachLeaf(leaf => Reshape(leaf, call.Type.Rank)),
            Builtin.Scalar => EachLeaf(OnlyElement),
            Builtin.Vector => EachLeaf(leaf =>
                Make(Primitive.Vector, leaf.Rank - FirstType.Rank + 1, leaf, Number(FirstType.Rank))
            ),
            Builtin.Transpose => EachLeaf(leaf => Make(Primitive.Transpose, leaf.Rank, leaf)),
            _ => [LowerPlain()],
        };

    private Term LowerPlain() =>
        call.Builtin switch
        {
            Builtin.Div => Apply(Op.Truncate, null, Apply(Op.Divide, place, First, Second)),
            Builtin.Mod => Remainder(Op.Floor),
            Builtin.Rem => Remainder(Op.Truncate),
            Builtin.Convert when call.Type is { Element: EnumerationType enumeration, Rank: 0 } => Make(
                Primitive.Literal,
                0,
                First,
                Number(enumeration.Literals.Count)
            ),
            Builtin.Convert => First,
            Builtin.String => Second is NumberTerm { Value: 0 }
                ? Text()
                : Make(Primitive.Pad, 0, Text(), Second, arguments[2][0]),
            Builtin.FormattedString => Make(Primitive.Format, 0, First, Second),
            Builtin.Size => Sizes(),
            Builtin.Identity => Make(Primitive.Diagonal, 2, Fill(NumberTerm.One, place, First)),
            Builtin.Diagonal => Direct(Primitive.Diagonal),
            Builtin.Linspace => Direct(Primitive.Linspace),
            Builtin.OuterProduct => Direct(Primitive.OuterProduct),
            Builtin.Symmetric => Direct(Primitive.Symmetric),
            Builtin.Cross => Direct(Primitive.Cross),
            Builtin.Skew => Direct(Primitive.Skew),
            Builtin.MatrixProduct => Direct(call.Type.Rank == 0 ? Primitive.Dot : Primitive.Product),
            Builtin.MatrixPower => MatrixPower(),
            Builtin.Sum => First.Rank == 0 ? First : Direct(Primitive.Sum),
            Builtin.Product => Fold(Reduction.Product),
            Builtin.Min => Fold(Reduction.Min),
            Builtin.Max => Fold(Reduction.Max),
            _ => throw new EqSimException(
                FunctionCodes.UnsupportedConstruct,
                $"The built-in {call.Builtin} is not supported in a function.",
                call.Span
            ),
        };

    private Term[] EachLeaf(Converter<Term, Term> apply) => Array.ConvertAll(arguments[0], apply);

    private Term Make(Primitive primitive, int rank, params Term[] operands) =>
        new PrimitiveTerm(primitive, rank, place, operands);

    private Term Direct(Primitive primitive) =>
        Make(primitive, call.Type.Rank, Array.ConvertAll(arguments, argument => argument[0]));

    private Term Reshape(Term leaf, int rank) =>
        rank == FirstType.Rank
            ? leaf
            : Make(Primitive.Reshape, leaf.Rank - FirstType.Rank + rank, leaf, Number(FirstType.Rank), Number(rank));

    private Term OnlyElement(Term leaf)
    {
        Term vector = code.Share(Reshape(leaf, 1));
        code.Add(
            new CheckStep(new PrimitiveTerm(Primitive.RequireSize, 0, place, vector, NumberTerm.One, NumberTerm.One))
        );
        return Index(vector, place, NumberTerm.One);
    }

    private Term Remainder(Op rounding)
    {
        Term x = code.Share(First);
        Term y = code.Share(Second);
        return Apply(
            Op.Subtract,
            place,
            x,
            Apply(Op.Multiply, place, Apply(rounding, place, Apply(Op.Divide, place, x, y)), y)
        );
    }

    private Term Text() =>
        FirstType.Element switch
        {
            EnumerationType enumeration => Index(
                Make(Primitive.Stack, 1, [.. enumeration.Literals.Select(literal => new TextTerm(literal))]),
                place,
                First
            ),
            { Scalar: ScalarType.Boolean } => new ChoiceTerm(First, new TextTerm("true"), new TextTerm("false")),
            { Scalar: ScalarType.Integer } => Make(Primitive.OfInteger, 0, First),
            { Scalar: ScalarType.String } => First,
            _ => Make(Primitive.OfReal, 0, First, arguments[3][0]),
        };

    private Term Sizes()
    {
        Term array = FirstLeaf(arguments[0], call.Span);
        if (arguments.Length == 2)
        {
            return Make(Primitive.Size, 0, array, Second);
        }

        array = code.Share(array);
        return FirstType.Rank == 0
            ? Fill(NumberTerm.Zero, place, NumberTerm.Zero)
            : Make(
                Primitive.Stack,
                1,
                [.. Enumerable.Range(1, FirstType.Rank).Select(dimension => Size(array, dimension))]
            );
    }

    private Variable MatrixPower()
    {
        Term matrix = code.Share(First);
        Term exponent = code.Share(Second);
        Variable result = code.Capture(Make(Primitive.StartPower, 2, matrix, exponent));
        code.Repeat(exponent, _ => code.Assign(result, Make(Primitive.Product, 2, result, matrix)));
        return result;
    }

    private Variable Fold(Reduction reduction)
    {
        Term array = code.Share(First);
        void Visit(Term[] subscripts, Action<Term> take)
        {
            if (subscripts.Length < array.Rank)
            {
                code.Repeat(Size(array, subscripts.Length + 1), position => Visit([.. subscripts, position], take));
            }
            else
            {
                take(Index(array, place, subscripts));
            }
        }

        return Folding.Lower(code, reduction, call.Type, take => Visit([], take));
    }
}
