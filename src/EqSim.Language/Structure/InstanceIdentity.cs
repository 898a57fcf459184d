using EqSim.Equations;
using EqSim.Externals;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// Gives <c>getInstanceName()</c> and <c>randomKey()</c>. In a member they follow from its serial number, which only
/// the run knows.
/// </summary>
internal sealed class InstanceIdentity(ExprPool pool, InstanceTree tree, Populations populations, CallNodes callNodes)
{
    private TypedFunction MemberName =>
        field ??= External(StreamLibrary.MemberNameSymbol, "getInstanceName", DataType.String);

    private TypedFunction MemberKey => field ??= External(StreamLibrary.MemberKeySymbol, "randomKey", DataType.Real);

    public Expr NameOf(Instance instance, SourceSpan span) =>
        WithSerials(
            instance,
            TextOf(tree.Top.Class.Name + (instance.Name == "" ? "" : "." + OpenName(instance)), instance.Domain, span),
            MemberName,
            span
        );

    /// <summary>The model's own name has no part in it, so a variant of a model draws the same numbers.</summary>
    public Expr KeyOf(Instance instance, SourceSpan span) =>
        instance.Domain.HasAxes
            ? throw new ElementsDifferException(instance.Domain.Iterators, "its elements draw random numbers")
            : WithSerials(instance, pool.Constant(StreamLibrary.KeyOf(OpenName(instance))), MemberKey, span);

    /// <summary>With <c>[:]</c> for the subscripts of members.</summary>
    public static string OpenName(Instance instance) =>
        MemberAround(instance) is not { Owner: { } population } member
            ? instance.Name
            : string.Concat(
                OpenName(population.Parent),
                population.Name[population.Parent.Name.Length..],
                FlatRoster.AnyRow,
                instance.Name[member.Name.Length..]
            );

    private static Instance? MemberAround(Instance? instance) =>
        instance?.Owner is not { } slot || instance.IsStatic ? null
        : slot.Component is { IsPopulation: true, IsInbox: false } ? instance
        : MemberAround(instance.Parent);

    private static TypedFunction External(string symbol, string name, DataType type)
    {
        Local[] inputs = [new("outer", type), new("serial", DataType.Real)];
        var result = new Local("result", type);
        var body = new FunctionBody(
            [.. inputs.Append(result).Select(local => new Declaration(local, [], null, default))],
            [],
            new ExternalCall(
                "C",
                symbol,
                [.. inputs.Select(local => new LocalExpression(local, default))],
                new LocalExpression(result, default),
                default
            )
        );
        return new TypedFunction(name, inputs, [result], () => body, default);
    }

    /// <summary>An <see cref="IndexedText"/> whose holes the run fills.</summary>
    private Expr TextOf(string name, Domain domain, SourceSpan span)
    {
        var (stretches, holes) = IndexedText.Parse(name);
        Expr text = pool.Text(stretches[0]);
        for (int i = 0; i < holes.Length; i++)
        {
            text = callNodes.Helper(
                "withSubscript",
                [
                    (text, DataType.String),
                    (pool.Variable(domain.Iterators[holes[i].Axis]), DataType.Integer),
                    (pool.Text(stretches[i + 1]), DataType.String),
                ],
                inputs => Join(Join(inputs[0], Digits(inputs[1])), inputs[2])
            );
        }

        return text;

        TypedExpression Join(TypedExpression first, TypedExpression second) =>
            Build.Operation(Op.Add, PrimitiveType.String, span, first, second);

        TypedExpression Digits(TypedExpression number) =>
            new BuiltinExpression(
                Builtin.String,
                [number, Build.Integer(0, span), Build.Boolean(true, span), Build.Integer(0, span)],
                DataType.String,
                span
            );
    }

    private Expr WithSerials(Instance instance, Expr open, TypedFunction fill, SourceSpan span) =>
        MemberAround(instance) is not { } member
            ? open
            : callNodes
                .Opaque(
                    fill,
                    [WithSerials(member.Parent!, open, fill, span), populations.SerialOf(member)],
                    [ValueShape.Scalar],
                    span
                )[0]
                .Scalar;
}
